// Runs the stored cases and the corpora of real files, which are kept beside the checkout in ../shared.
import { spawnSync } from "node:child_process";

for (const corpus of ["conformance", "exact", "wild", "wild-results"]) {
  const args = ["../shared/conformance/run.mjs", "--corpus", `../shared/${corpus}`];
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
