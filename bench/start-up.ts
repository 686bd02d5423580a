import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { measure, ours, type Settings } from "./measure.ts";
import { heading, row } from "./table.ts";

const SMALL_JOBS = [
  "field square-P1 -min",
  "field square-P1 -round 1e-7 -field",
  "geo square -size",
  "field square-P1 -integral",
  "msh2geo disc1.msh",
  "fieldcmp square-P1 square-P1",
  "field results/zlib.vtu -max",
];

export async function startUp({ repeats, chosen }: Settings): Promise<void> {
  const folder = join("bench", "inputs", "small");
  mkdirSync(folder, { recursive: true });
  cpSync("fixtures", folder, { recursive: true });
  heading("job", "ms", "`node -e 0`", "more");
  for (const job of chosen(SMALL_JOBS)) {
    const runs = [ours(job), { argv: [process.execPath, "-e", "0"], output: "theirs.out" }];
    const [mine, bare] = measure(runs, folder, 20 * repeats).map(({ seconds }) => 1000 * seconds);
    row(`\`${job}\``, ...[mine, bare, mine - bare].map((ms) => ms.toFixed(0)));
  }
}
