// Runs the stored cases and the corpora of real files, which are kept beside the checkout in ../shared.
import { spawnSync } from "node:child_process";

const CORPORA = [["conformance"], ["exact"], ["wild"], ["wild-results"], ["wild-formats"], ["solvers"]];

/** Cases whose stored answer is wrong, with the start of the fault that the right one gives. */
const WRONG_CASES = new Map([
  // v = (y, x, 0) and w = (y, 0, x) on the unit square, so this is the integral of y², a third.
  ["cd zeros && field ps.vtu -integrate 'dot(v, w)'", "word 1: expected 0.25, got 0.33333333333333"],
  // The case leaves out the strips of the top and the bottom where x > 1.999, which add 3.05e-5 to the flux at x = 2.
  [
    "cd dolfin && field p1.pvd -domain boundary -integrate 'x>1.999 ? dot(grad(T),n) : 0'",
    "word 1: expected -0.8074818416711562, got -0.80745134023756",
  ],
]);

for (const [corpus, ...groups] of CORPORA) {
  const args = ["../shared/conformance/run.mjs", "--corpus", `../shared/${corpus}`, "--most", "1000", ...groups];
  const { status, stdout } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.stdout.write(stdout);
  const faults = [...stdout.matchAll(/^FAIL \[.*?\] (.*)\n +(.*)/gm)];
  const known = faults.filter(([, line, fault]) => fault.startsWith(WRONG_CASES.get(line) ?? "\n"));
  if (known.length > 0) console.log(`${known.length} of these failures are cases whose stored answer is wrong`);
  if (status !== 0 && (known.length === 0 || known.length < faults.length)) process.exitCode = 1;
}
