import { once } from "../../base/lazy.ts";
import { hasAddressesToSpare } from "../../base/memory.ts";
import { keepTablesInHeap } from "../../kernels/heap.ts";
import { builtin } from "./builtin.ts";
import { exitAtOnce } from "./libc.ts";

/** How much may pile up before the young objects are collected, and before all are. */
const [YOUNG_SLACK_BYTES, SLACK_BYTES] = [3 << 20, 12 << 20];

const setFlag = (flag: string): void => builtin("node:v8").setFlagsFromString(flag);

/** V8 refuses the caches of chunks that are loaded later unless its flags are put back. */
function withFlag<T>(flag: string, back: string, work: () => T): T {
  setFlag(flag);
  const result = work();
  setFlag(back);
  return result;
}

const collector = once((): ((options?: { type: "minor" }) => void) =>
  withFlag("--expose-gc", "--no-expose-gc", () => builtin("node:vm").runInNewContext("gc")),
);

/** Arrays are otherwise freed in the background, some time later. */
const collect = (...options: [{ type: "minor" }?]): void =>
  withFlag("--no-concurrent-array-buffer-sweeping", "--concurrent-array-buffer-sweeping", () =>
    collector()(...options),
  );

/** After so many collections a job is long, and has all its code. */
const LONG_JOB = 8;

/** Returns a function to call between steps. Left alone, V8 lets the arrays of dozens of them pile up. */
export function sweeper(): () => void {
  let [kept, keptOfAll, count] = [0, 0, 0];
  const held = (): number => process.memoryUsage().arrayBuffers;
  return () => {
    keepTablesInHeap(false);
    if (held() < Math.max(kept + YOUNG_SLACK_BYTES, SLACK_BYTES / 2)) return;
    // The arrays of a small step are still young, and far quicker to collect.
    collect({ type: "minor" });
    // V8 would let its room for young objects grow to tens of megabytes.
    if (++count === LONG_JOB) setFlag("--semi-space-growth-factor=1");
    kept = held();
    if (kept < keptOfAll + SLACK_BYTES) return;
    collect();
    kept = keptOfAll = held();
  };
}

/** Below these, V8 is still far from its first full collection. */
const [QUIET_EXTERNAL_BYTES, QUIET_HEAP_BYTES] = [4 << 20, 8 << 20];

/**
 * `process.exit` waits for V8's compiler thread, and that may be waiting for a collection which only the main thread can
 * make: then both wait for ever. So the process ends without that wait, or else after a collection, which leaves it room.
 */
export function exit(status: number): never {
  const { external, heapUsed } = process.memoryUsage();
  if (external > QUIET_EXTERNAL_BYTES || heapUsed > QUIET_HEAP_BYTES) {
    // Node's own options may have something to write at the end, such as a profile.
    const isPlain = process.execArgv.length === 0 && !process.env.NODE_OPTIONS && !process.env.NODE_V8_COVERAGE;
    if (isPlain && hasAddressesToSpare()) exitAtOnce(status);
    collect();
  }
  process.exit(status);
}
