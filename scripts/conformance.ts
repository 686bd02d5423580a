// Runs the conformance cases and the corpus of real files, which are kept beside the checkout in ../shared.
import { spawnSync } from "node:child_process";

/** Cases whose stored answer repeats a fault of Rheolef's. See docs/differences.md; our own tests hold the right answers. */
const WRONG_ANSWERS = ["[export] field square-P1-vector -gmsh", "[msh] msh2geo wedgep1.msh"];

for (const args of [[], ["--corpus", "../shared/wild"]]) {
  const { stdout } = spawnSync(process.execPath, ["../shared/conformance/run.mjs", "--most", "10000", ...args], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const failures = [...stdout.matchAll(/^FAIL (.*)\n.*/gm)];
  const unexpected = failures.filter(([, name]) => !WRONG_ANSWERS.includes(name));
  const passed = Number(/^(\d+) passed/m.exec(stdout)?.[1] ?? 0);
  for (const [lines, name] of failures)
    console.log(WRONG_ANSWERS.includes(name) ? `differs on purpose: ${name}` : lines);
  console.log(`${passed} passed, ${unexpected.length} failed`);
  if (passed === 0 || unexpected.length > 0) process.exitCode = 1;
}
