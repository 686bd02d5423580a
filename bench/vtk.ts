import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { makeResults } from "./inputs.ts";
import { measure, ours, PYTHON, type Settings } from "./measure.ts";
import { costCells, gainRow, heading, meanRow, row } from "./table.ts";

const SCRIPT = resolve("bench", "vtk_jobs.py");

/** Each with its function in the script. */
export const VTK_JOBS: Record<string, string> = {
  "field block.vtu -mark u -max": "maximum",
  "field block.vtu -mark u -integral": "integral",
  "field block.vtu -mark u -at 0.3 0.4 0.6": "probe",
  "field block.vtu -mark u -cut -normal 1 2 3 -vtu": "section",
  "field block.vtu -mark u -iso 1 -vtu": "isosurface",
  "field block.vtu -mark u -on other-block.vtu -vtu": "transfer block",
  "field plate.vtu -mark u -on other-plate.vtu -vtu": "transfer plate",
  "field block.vtu -mark c -lumped-proj -vtu": "to_points",
  "field block.vtu -mark u -expr grad(u) -approx P0 -vtu": "gradient",
  "field plate.vtu -mark u -vtu": "rewrite",
};
export const COMPARISON = "fieldcmp block.vtu renumbered.vtu";

/** So that the inputs are stored as VTK stores them by default, and not as suits us. */
export function rewriteWithVtk(paths: string[]): void {
  execFileSync(PYTHON, [SCRIPT, "prepare", ...paths], { stdio: "inherit" });
}

/** Numbers must be equal. Of files, the measure of the mesh and the range of the values must be near. */
function checkAgreement(job: string, folder: string): void {
  const isFile = job.endsWith("-vtu");
  const [mine, theirs] = ["ours.out", "theirs.out"].map((name) => {
    const text = isFile
      ? execFileSync(PYTHON, [SCRIPT, "summary", join(folder, name)])
      : readFileSync(join(folder, name));
    return String(text).trim().split(/\s+/).map(Number);
  });
  // VTK's mean at a point gives every cell the same weight.
  const tolerance = job.includes("-lumped-proj") ? 2e-2 : 1e-6;
  if (!mine.every((x, i) => Math.abs(x - theirs[i]) <= tolerance * Math.max(1, Math.abs(x))))
    throw new Error(`${job}: we give ${mine}, and VTK ${theirs}`);
}

export async function againstVtk({ repeats, chosen }: Settings): Promise<void> {
  const folder = await makeResults(60, 1000, rewriteWithVtk);
  const sizeOf = (name: string): number => statSync(join(folder, name)).size;
  heading("job", "VTK s", "MB", "rheokit s", "MB", "times as fast", "share of memory", "share of file size");
  const gains = chosen(Object.keys(VTK_JOBS)).map((job) => {
    const peer = { argv: [PYTHON, SCRIPT, ...VTK_JOBS[job].split(" ")], output: "theirs.out" };
    const [mine, theirs] = measure([ours(job), peer], folder, repeats);
    checkAgreement(job, folder);
    const size = job.endsWith("-vtu") ? (sizeOf("ours.out") / sizeOf("theirs.out")).toFixed(2) : "";
    return gainRow(job, mine, theirs, size);
  });
  meanRow(gains, "");

  heading("job", "s", "MB", "against", "s", "MB");
  for (const [job, peer, count] of [
    [COMPARISON, "field block.vtu -integral", repeats],
    ["branch steps-100.pvd -mark u -integral", "branch steps-1.pvd -mark u -integral", 1],
  ] as const) {
    if (chosen([job]).length === 0) continue;
    const [mine, other] = measure([ours(job), ours(peer)], folder, count);
    row(`\`${job}\``, ...costCells(mine), `\`${peer}\``, ...costCells(other));
  }
}
