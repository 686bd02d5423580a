import { compileFrom } from "../../src/kernels/workspace.ts";

/** From how many items on the loops run as WebAssembly. */
export const ENGINES = { JavaScript: Infinity, WebAssembly: 0 };

export async function inEngine(engine, work) {
  const before = compileFrom(ENGINES[engine]);
  try {
    return await work();
  } finally {
    compileFrom(before);
  }
}

/** What the work gives in each. */
export async function inBothEngines(work) {
  return [await inEngine("JavaScript", work), await inEngine("WebAssembly", work)];
}
