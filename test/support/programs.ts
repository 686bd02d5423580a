import { describe, it } from "vitest";
import { findProgram } from "../../src/files/system/programs.ts";

/** Skips the suite where a program is missing, but fails it in CI, which installs them all. */
export function describeWith(programs, name, suite, isThere = (program) => findProgram([program])) {
  const missing = programs.filter((program) => !isThere(program));
  if (missing.length === 0) describe(name, suite);
  else if (!process.env.CI) describe.skip(`${name} (needs ${missing.join(", ")})`, suite);
  else {
    it(name, () => {
      throw new Error(`missing: ${missing.join(", ")}`);
    });
  }
}
