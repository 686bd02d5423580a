import { once } from "../../base/lazy.ts";
import { keepTablesInHeap } from "../../kernels/heap.ts";
import { builtin } from "./builtin.ts";
import { exitAtOnce } from "./libc.ts";

const SLACK_BYTES = 12 << 20;

const collector = once((): ((options?: { type: "minor" }) => void) => {
  // In a long run V8 would also let its room for young objects grow to tens of megabytes.
  for (const flag of ["--expose-gc", "--semi-space-growth-factor=1", "--no-concurrent-array-buffer-sweeping"])
    builtin("node:v8").setFlagsFromString(flag);
  return builtin("node:vm").runInNewContext("gc");
});

/** Returns a function to call between steps. Left alone, V8 lets the arrays of dozens of them pile up. */
export function sweeper(): () => void {
  let kept = 0;
  return () => {
    keepTablesInHeap(false);
    if (process.memoryUsage().arrayBuffers < kept + SLACK_BYTES) return;
    // Those of a small step are still young, and far quicker to collect.
    collector()({ type: "minor" });
    if (process.memoryUsage().arrayBuffers < kept + SLACK_BYTES / 2) return;
    collector()();
    kept = process.memoryUsage().arrayBuffers;
  };
}

/** Below these, V8 is still far from its first full collection. */
const [QUIET_EXTERNAL_BYTES, QUIET_HEAP_BYTES] = [4 << 20, 8 << 20];

/**
 * `process.exit` waits for V8's compiler thread, and that may be waiting for a collection which only the main thread can
 * make: then both wait for ever. After a collection it has the room that it needs.
 */
export function exit(status: number): never {
  // Node's own options may have something to write at the end, such as a profile.
  if (process.execArgv.length === 0 && !process.env.NODE_OPTIONS && !process.env.NODE_V8_COVERAGE) exitAtOnce(status);
  const { external, heapUsed } = process.memoryUsage();
  if (external > QUIET_EXTERNAL_BYTES || heapUsed > QUIET_HEAP_BYTES) collector()();
  process.exit(status);
}
