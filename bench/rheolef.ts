import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findProgram } from "../src/files/system/programs.ts";
import { makeInputs } from "./inputs.ts";
import { measure, ours, type Run, type Settings } from "./measure.ts";
import { gainRow, heading, meanRow, row } from "./table.ts";

export const RHEOLEF_JOBS = [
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

export async function againstRheolef({ repeats, chosen }: Settings): Promise<void> {
  // bamg comes with Rheolef, and we have no command of that name.
  const bamg = findProgram(["bamg"]);
  if (!bamg) throw new Error("the benchmark needs Debian's rheolef package");
  const folder = await makeInputs(1);
  heading("job", "Rheolef s", "MB", "rheokit s", "MB", "times as fast", "share of memory");
  const gains = chosen(RHEOLEF_JOBS).map((job) => {
    const [name, ...args] = job.split(" ");
    // Rheolef's runs are long enough to even out by themselves.
    const [theirs] = measure([{ argv: [join(dirname(bamg), name), ...args], output: "theirs.out" }], folder, 1);
    const [mine] = measure([ours(job)], folder, repeats);
    checkAgreement(job, folder);
    return gainRow(job, mine, theirs);
  });
  meanRow(gains);

  heading("job", "s", "against", "s");
  const versus = (job: string, peerName: string, peer: Run, count: number): void => {
    if (chosen([job]).length === 0) return;
    const [mine, theirs] = measure([ours(job), peer], folder, count);
    row(`\`${job}\``, mine.seconds.toFixed(3), `\`${peerName}\``, theirs.seconds.toFixed(3));
  };
  const gmsh = "gmsh block.msh -save -o out.vtk";
  if (findProgram(["gmsh"]))
    versus("msh2geo block.msh", gmsh, { argv: gmsh.split(" "), output: "theirs.out" }, repeats);
  versus("field plate-P1 -image-format png", "geo plate -geo", ours("geo plate -geo"), repeats);
}
