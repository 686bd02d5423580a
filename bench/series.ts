import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { measure, ours, PYTHON, type Settings } from "./measure.ts";
import { costCells, gainRow, heading, row } from "./table.ts";

const SCRIPT = resolve("bench", "series_jobs.py");
/** Each file of 2 GB, with the library that it is timed beside. */
const PEERS = [
  ["long.e", "VTK"],
  ["long-hdf5.e", "VTK"],
  ["long-hdf5.e", "h5py"],
  ["long.xdmf", "h5py"],
];

/** Long series in Exodus and XDMF, of a million hexahedra. */
export async function longSeries({ repeats, chosen }: Settings): Promise<void> {
  const folder = resolve("bench", "inputs", "series");
  mkdirSync(folder, { recursive: true });
  if (!existsSync(join(folder, "long.xdmf"))) execFileSync(PYTHON, [SCRIPT, "make"], { cwd: folder, stdio: "inherit" });
  const files = chosen([...new Set(PEERS.map(([file]) => file))]);
  heading("job", "VTK or h5py s", "MB", "rheokit s", "MB", "times as fast", "share of memory", "beside");
  for (const [file, peer] of PEERS.filter(([name]) => files.includes(name))) {
    const job = `branch ${file} -mark T -max`;
    const [mine, theirs] = measure(
      [ours(job), { argv: [PYTHON, SCRIPT, `by_${peer.toLowerCase()}`, file], output: "theirs.out" }],
      folder,
      repeats,
    );
    const [a, b] = ["ours.out", "theirs.out"].map((name) =>
      readFileSync(join(folder, name), "utf8").trim().split(/\s+/).map(Number),
    );
    if (!b.every((x, i) => Math.abs(x - a[i]) < 1e-12)) throw new Error(`${job}: the answers differ`);
    gainRow(job, mine, theirs, peer);
  }
  heading("job", "s", "MB", "of one step: s", "MB");
  for (const file of files.filter((name) => !name.includes("hdf5"))) {
    const job = `branch ${file} -mark T -at 0.3 0.4 0.6`;
    row(`\`${job}\``, ...measure([ours(job), ours(job.replace("long", "short"))], folder, 1).flatMap(costCells));
  }
}
