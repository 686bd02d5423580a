import { exitAtOnce, slowsExit } from "./libc.ts";
import { collect } from "./sweeper.ts";

/** Below these, V8 is still far from its first full collection. */
const [QUIET_EXTERNAL_BYTES, QUIET_HEAP_BYTES] = [4 << 20, 8 << 20];

/** A job this long may have a helper or a compiler at work, which it would wait for. */
const BRIEF_SECONDS = 0.2;

/** At its own exit Node writes profiles, and gives the streams that it has opened their modes back. */
const hasNothingToTidy = (): boolean =>
  process.execArgv.length === 0 &&
  !process.env.NODE_OPTIONS &&
  !process.env.NODE_V8_COVERAGE &&
  !process.getActiveResourcesInfo().some((kind) => /Pipe|TTY|TCP/.test(kind));

/**
 * `process.exit` waits for V8's compiler thread, and that may be waiting for a collection which only the main thread can
 * make: then both wait for ever. So the process ends without that wait, or else after a collection, which leaves it room.
 */
export function exit(status: number): never {
  const { external, heapUsed } = process.memoryUsage();
  const mayBeBusy = external > QUIET_EXTERNAL_BYTES || heapUsed > QUIET_HEAP_BYTES || process.uptime() > BRIEF_SECONDS;
  if ((mayBeBusy || slowsExit()) && hasNothingToTidy()) exitAtOnce(status);
  if (mayBeBusy) collect();
  process.exit(status);
}
