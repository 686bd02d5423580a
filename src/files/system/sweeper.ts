import { once } from "../../base/lazy.ts";
import { keepTablesInHeap } from "../../kernels/heap.ts";
import { builtin } from "./builtin.ts";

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
export const collect = (...options: [{ type: "minor" }?]): void =>
  withFlag("--no-concurrent-array-buffer-sweeping", "--concurrent-array-buffer-sweeping", () =>
    collector()(...options),
  );

/** After so many collections a job is long, and has all its code. */
const LONG_JOB = 8;

/** Looking takes a tenth of a millisecond, and little piles up in this time. */
const LEAST_SECONDS = 0.005;

/** Returns a function to call between steps. Left alone, V8 lets the arrays of dozens of them pile up. */
export function sweeper(): () => void {
  let [kept, keptOfAll, count, lastLook] = [0, 0, 0, -Infinity];
  const held = (): number => process.memoryUsage().arrayBuffers;
  return () => {
    keepTablesInHeap(false);
    if (process.uptime() < lastLook + LEAST_SECONDS) return;
    lastLook = process.uptime();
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
