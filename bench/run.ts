// npm run bench [-- --runs N --match TEXT --growth]
import { copyFileSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { findProgram } from "../src/files/programs.ts";
import { makeGigabyte, makeInputs } from "./inputs.ts";
import { type Cost, measure, ours, type Run } from "./measure.ts";

const JOBS = [
  "field plate-P1 -min",
  "field plate-P1d -round 1e-6 -field",
  "field plate-P1 -gmsh-pos",
  "geo plate -geo",
  "geo -upgrade block_simple.geo",
  "bamg2geo plate.bamg plate.dmn",
  "msh2geo block.msh",
  "field plate-P1d -proj -field",
  "field block-P0 -proj -field",
  "field block-P0 -lumped-proj -field",
];
const OWN_JOBS = [
  "field plate-P1 -on other -field",
  "field block-P1 -cut -normal 1 2 3 -field",
  "field block-P1 -iso 1 -field",
  "fieldcmp plate-P1.field turned-P1.field",
];

const { values: options } = parseArgs({
  options: {
    runs: { type: "string", default: "3" },
    match: { type: "string", default: "" },
    growth: { type: "boolean", default: false },
  },
});
const repeats = Number(options.runs);
const chosen = (jobs: string[]): string[] => jobs.filter((job) => job.includes(options.match));
const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);
const costCells = ({ seconds, megabytes }: Cost): string[] => [seconds.toFixed(2), megabytes.toFixed(0)];
const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);

function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

/** Byte for byte, but for projections: Rheolef's solver stops at about 1e-7. */
function checkAgreement(job: string, folder: string): void {
  const [a, b] = ["ours.out", "theirs.out"].map((name) => readFileSync(join(folder, name)));
  if (a.equals(b)) return;
  const [mine, theirs] = [a, b].map((bytes) => bytes.toString().split(/\s+/));
  const isClose =
    mine.length === theirs.length &&
    mine.every((word, i) => word === theirs[i] || Math.abs(Number(word) - Number(theirs[i])) < 1e-5);
  if (!job.includes("proj") || !isClose)
    throw new Error(`${job}: the answers differ; see ours.out and theirs.out in ${folder}`);
}

async function againstRheolef(): Promise<void> {
  // bamg comes with Rheolef, and we have no command of that name.
  const bamg = findProgram(["bamg"]);
  if (!bamg) throw new Error("the benchmark needs Debian's rheolef package");
  const folder = await makeInputs(1);
  heading("job", "Rheolef s", "MB", "rheokit s", "MB", "times as fast", "share of memory");
  const ratios = chosen(JOBS).map((job) => {
    const [name, ...args] = job.split(" ");
    const [mine, theirs] = measure(
      [ours(job), { argv: [join(dirname(bamg), name), ...args], output: "theirs.out" }],
      folder,
      repeats,
    );
    checkAgreement(job, folder);
    const [speed, memory] = [theirs.seconds / mine.seconds, mine.megabytes / theirs.megabytes];
    row(`\`${job}\``, ...costCells(theirs), ...costCells(mine), speed.toFixed(1), memory.toFixed(2));
    return { speed, memory };
  });
  row(
    "geometric mean",
    "",
    "",
    "",
    "",
    geometricMean(ratios.map(({ speed }) => speed)).toFixed(1),
    geometricMean(ratios.map(({ memory }) => memory)).toFixed(2),
  );

  heading("job", "s", "against", "s");
  const versus = (job: string, peerName: string, peer: Run, count: number): void => {
    if (!job.includes(options.match)) return;
    const [mine, theirs] = measure([ours(job), peer], folder, count);
    row(`\`${job}\``, mine.seconds.toFixed(3), `\`${peerName}\``, theirs.seconds.toFixed(3));
  };
  const gmsh = "gmsh block.msh -save -o out.vtk";
  if (findProgram(["gmsh"]))
    versus("msh2geo block.msh", gmsh, { argv: gmsh.split(" "), output: "theirs.out" }, repeats);
  versus("field plate-P1 -image-format png", "geo plate -geo", ours("geo plate -geo"), repeats);
  copyFileSync(join("fixtures", "square-P1.field"), join(folder, "square-P1.field"));
  versus(
    "field square-P1.field -min",
    "node -e 0",
    { argv: [process.execPath, "-e", "0"], output: "theirs.out" },
    20 * repeats,
  );
}

async function growth(): Promise<void> {
  const folders = [await makeInputs(1), await makeInputs(10)];
  heading("job", "s", "MB", "s at ten times the size", "MB", "growth in time", "in memory");
  for (const job of chosen([...JOBS, ...OWN_JOBS])) {
    const [small, large] = folders.map((folder) => measure([ours(job)], folder, repeats)[0]);
    row(
      `\`${job}\``,
      ...costCells(small),
      ...costCells(large),
      (large.seconds / small.seconds).toFixed(1),
      (large.megabytes / small.megabytes).toFixed(1),
    );
  }
  const folder = await makeGigabyte();
  heading("job on 1 GB of text", "s", "MB");
  for (const job of chosen(["field plain -max", "field packed.field.gz -max", "field plain -round 1e-6 -field"])) {
    row(`\`${job}\``, ...costCells(measure([ours(job)], folder, repeats)[0]));
  }
}

console.log(`Node.js ${process.version}, ${cpus().length} cores of ${cpus()[0].model}; medians of ${repeats} runs`);
await (options.growth ? growth() : againstRheolef());
