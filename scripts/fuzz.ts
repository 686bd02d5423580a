// npm run fuzz [-- --runs N --seed S]: damages the fixtures and gives them to the built commands.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import { seededRandom } from "./random.ts";

const MESH_JOBS = [
  "geo -check -info",
  "geo -upgrade -add-boundary",
  "geo -subdivide 2 -msh",
  "geo -vtk",
  "geo -bamg",
  "field -expr x -approx P2 -norm h1 -on",
];
const FIELD_JOBS = [
  "field -min",
  "field -round -field",
  "field -comp 1 -field",
  "field -proj P2 -gmsh",
  "field -info",
  "field -iso -vtk",
  "field -at 0.3 0.4",
  "fieldcmp square-P1",
];
const MESHES =
  "step.geo tris_simple.geo ball2.geo both.geo wedges.geo plate.bamg disc2.msh disc1_v2bin.msh disc1_v4.msh disc1_v4bin.msh wedgep1.msh square_legacy.vtk binary.vtk freefem.msh";
const RESULTS =
  "ascii.vtu ascii.vtu raw.vtu zlib.vtu lz4.vtu lzma.vtu pyramids.vtu cubic.vtu three.vtu own.vtu turned.vti box.vts box.vtr skin.vtp parts.pvtu own.msh binary-view.msh medit.sol";
const OF_SOLVERS =
  "exodus/tri3.e exodus/hex8.e ccx/heat.frd ccx/hex20bin.frd dolfin/p1ascii.xdmf getfem/tri1.pos getdp/time.pos getfem/tri1.vtu openfoam/dual/dual_10/internal.vtu made/frac.vtu made/an710.vtu";
/** These name the files beside them. */
const INDEXES = "openfoam/hex/hex_5.vtm openfoam/hex/hex.vtm.series dolfinx/tagged.xdmf dolfin/p2chk.xdmf";
const ofSolvers = (names: string): string => names.replace(/\S+/g, "solvers/$&");
const inResults = (names: string): string => names.replace(/\S+/g, "results/$&");
const TARGETS: [files: string, jobs: string[]][] = [
  [MESHES, MESH_JOBS],
  [MESHES, MESH_JOBS],
  [
    "square-P1.field square-stokes.field square-P1-tensor.field square-v2vector.field square-v3mixed.field binary.vtk",
    FIELD_JOBS,
  ],
  ["square-flow.branch", ["branch -max", "branch -proj -branch", "branch -info", "fieldcmp square-flow"]],
  ["corners.dmn regions.dmn", ["bamg2geo halves"]],
  [inResults(RESULTS), FIELD_JOBS],
  [inResults(RESULTS), [...MESH_JOBS, "field -info", "field -csv"]],
  [inResults("run.pvd heat.msh"), ["branch -max", "branch -integral -csv", "branch -branch"]],
  [ofSolvers(OF_SOLVERS), ["field -max", "branch -integral", "geo -info", "field -csv"]],

  [ofSolvers(INDEXES), ["branch -integral", "geo -info"]],
  [ofSolvers("ccx/hex20.inp ccx/hex8.inp freefem/cubeb.meshb"), ["geo -info", "geo -msh"]],
  [inResults("gauges.csv"), ["field square-P1 -csv -points"]],
];
const WORDS = [
  "0",
  "1",
  "2",
  "3",
  "-1",
  "-0",
  "20",
  "99",
  "200000000",
  "2147483648",
  "1e308",
  "nan",
  "inf",
  "0.5",
  "",
  "#",
  "end",
  "constructor",
  "P9d",
  "T",
  '"',
  "$End",
];
const PATIENCE_MS = 10_000;

const { values: options } = parseArgs({
  options: { runs: { type: "string", default: "100000" }, seed: { type: "string", default: "1" } },
});
const random = seededRandom(Number(options.seed));
const below = (count: number): number => Math.floor(random() * count);
const pick = <T>(items: readonly T[]): T => items[below(items.length)];

/** One character a byte. Headers are short and matter most, so places near the start are favoured. */
function mutated(content: string): string {
  const at = Math.floor(content.length * random() ** pick([1, 1, 4]));
  const [head, tail] = [content.slice(0, at), content.slice(at)];
  const swapWord = (word: string): string => head.replace(/\S{0,40}$/, "") + tail.replace(/\S*/, () => word);
  return pick([
    () => head,
    () => head + tail.slice(1 + below(60)),
    () => head + tail.slice(0, below(200)) + tail,
    () => head + String.fromCharCode(below(256)) + tail.slice(1),
    () => head + tail.replace(/\d/, String(below(10))),
    () => head + tail.replace(/\n.*/, ""),
    () => swapWord(pick(WORDS)),
    () => swapWord(pick(WORDS)),
    () => swapWord(pick(content.split(/\s+/))),
  ])();
}

// A thread runs the commands, so that this one can notice a hang.
const worker = new Worker(
  `const { parentPort } = require("node:worker_threads");
  const { run } = require(${JSON.stringify(resolve("dist/cli/launcher.cjs"))});
  parentPort.on("message", async (args) => {
    let printed = 0, said = "";
    const status = await run("rheokit", args, { out: (bytes) => (printed += bytes.length), err: (text) => (said += text), isTerminal: () => false });
    parentPort.postMessage({ status, printed, said });
  });`,
  { eval: true, execArgv: [] },
);

function faultOf(args: string[]): Promise<string | undefined> {
  return new Promise((done) => {
    const timer = setTimeout(() => done("it hangs"), PATIENCE_MS);
    worker.once("message", ({ status, printed, said }) => {
      clearTimeout(timer);
      const isRefusal = status === (args[0] === "fieldcmp" ? 2 : 1);
      if (/internal error|not enough memory/.test(said)) done(said);
      else done(isRefusal && (printed > 0 || said === "") ? "it failed with output, or with no message" : undefined);
    });
    worker.postMessage(args);
  });
}

const folder = mkdtempSync(join(tmpdir(), "rheokit-fuzz-"));
const fixtures = resolve("fixtures");
// Some commands write side files.
process.chdir(folder);
// An index or a solution names the files beside it.
cpSync(join(fixtures, "results"), folder, { recursive: true });
for (const index of INDEXES.split(" ")) cpSync(join(fixtures, "solvers", dirname(index)), folder, { recursive: true });
let [passed, failed] = [0, 0];
while (passed + failed < Number(options.runs) && failed < 10) {
  const [files, jobs] = pick(TARGETS);
  const name = pick(files.split(" "));
  const isPacked = random() < 0.03;
  const clean = readFileSync(join(fixtures, name));
  let content = (isPacked ? gzipSync(clean) : clean).toString("latin1");
  for (let left = 1 + below(3); left > 0; left--) content = mutated(content);
  const path = join(folder, name.endsWith(".sol") ? basename(name) : `${passed + failed}-${basename(name)}`);
  writeFileSync(path, content, "latin1");
  const args = [...pick(jobs).split(" "), path, `-I${fixtures}`];
  const fault = await faultOf(args);
  if (fault) {
    console.log(`rheokit ${args.join(" ")}\n  ${fault.trim()}`);
    failed++;
    if (fault === "it hangs") break;
  } else {
    rmSync(path);
    passed++;
  }
}
if (failed === 0) rmSync(folder, { recursive: true });
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
