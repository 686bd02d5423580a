import { once } from "../../base/lazy.ts";
import type { BlockSizes, Conversion, ZlibBlock } from "../../text/codec.ts";
import { builtin } from "../system/builtin.ts";
import { memoryGauge } from "../system/free-memory.ts";
import { type BlockConverter, blockConverter } from "./zlib-blocks.ts";

const RING_BYTES = 5 << 20;
const [LEAST_SLOTS, MOST_SLOTS] = [3, 32];
/** A block takes milliseconds. A thread that holds one for this long is given up. */
const PATIENCE_MS = 5000;

/** What both threads see. */
interface Shared {
  readonly ring: Uint8Array;
  /** How many blocks have been offered, and how many of them taken up. */
  readonly offered: Int32Array;
  readonly taken: Int32Array;
  /** Five for each slot: its conversion, the start of its input, the start and end of its room, and its input's length. */
  readonly orders: Int32Array;
  /** For each slot: 0 until it is done, then one more than the length of its result, or -1 if it failed. */
  readonly results: Int32Array;
  readonly conversions: readonly Conversion[];
}

/** Converts the next block that nobody has taken up. False if there is none. Its text runs in the thread too. */
function convertNext({ ring, offered, taken, orders, results, conversions }: Shared, convert: BlockConverter): boolean {
  const next = Atomics.load(taken, 0);
  if (next === Atomics.load(offered, 0)) return false;
  if (Atomics.compareExchange(taken, 0, next, next + 1) !== next) return true;
  const slot = next % results.length;
  const [conversion, start, room, end, length] = orders.subarray(5 * slot, 5 * slot + 5);
  let result = -1;
  try {
    result = 1 + convert(conversions[conversion], ring.subarray(start, start + length), ring.subarray(room, end));
  } catch {
    // The main thread tries again, and so gets the error.
  }
  Atomics.store(results, slot, result);
  Atomics.notify(results, slot);
  return true;
}

/** `__name` is what esbuild calls where it keeps the names of functions. */
const PROGRAM = `
const __name = (named) => named;
const shared = require("node:worker_threads").workerData;
const convert = (${blockConverter})(require("node:zlib"));
const convertNext = ${convertNext};
for (;;) {
  const seen = Atomics.load(shared.offered, 0);
  if (!convertNext(shared, convert)) Atomics.wait(shared.offered, 0, seen);
}`;

/**
 * A second thread for zlib. Blocks wait in a ring of shared slots, and whichever thread is free takes the next. So
 * nothing waits for the thread to start, and the work is done even if it never does.
 */
class ZlibThread {
  isFree = true;
  private readonly shared: Shared;

  constructor() {
    const ints = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));
    this.shared = {
      ring: new Uint8Array(new SharedArrayBuffer(RING_BYTES)),
      offered: ints(1),
      taken: ints(1),
      orders: ints(5 * MOST_SLOTS),
      results: ints(MOST_SLOTS),
      conversions: ["inflate", "store", "runs", "search"],
    };
    const { Worker } = builtin("node:worker_threads");
    const resourceLimits = { codeRangeSizeMb: 16, maxYoungGenerationSizeMb: 1 };
    new Worker(PROGRAM, {
      eval: true,
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
      workerData: this.shared,
      resourceLimits,
    })
      .on("error", () => {})
      .unref();
  }

  *convertAll(
    blocks: Iterable<ZlibBlock>,
    { input, output }: BlockSizes,
    convert: BlockConverter,
  ): Generator<Uint8Array> {
    const { ring, offered, orders, results, conversions } = this.shared;
    const slotCount = Math.min(MOST_SLOTS, Math.floor(RING_BYTES / (input + output)));
    let [oldest, isSound] = [offered[0], true];
    const finishOldest = (): Uint8Array => {
      const slot = oldest % MOST_SLOTS;
      isSound &&= this.waitFor(slot, convert);
      oldest++;
      const [conversion, start, room, , length] = orders.subarray(5 * slot, 5 * slot + 5);
      if (isSound && results[slot] > 0) return ring.subarray(room, room + results[slot] - 1);
      const own = new Uint8Array(output);
      return own.subarray(0, convert(conversions[conversion], ring.subarray(start, start + length), own));
    };
    this.isFree = false;
    try {
      for (const { conversion, bytes } of blocks) {
        if (offered[0] - oldest === slotCount) yield finishOldest();
        const next = offered[0];
        const start = (next % slotCount) * (input + output);
        ring.set(bytes, start);
        orders.set(
          [conversions.indexOf(conversion), start, start + input, start + input + output, bytes.length],
          5 * (next % MOST_SLOTS),
        );
        results[next % MOST_SLOTS] = 0;
        Atomics.store(offered, 0, next + 1);
        // To wake the thread costs as much as a small block.
        if (next % Math.ceil(slotCount / 4) === 0) Atomics.notify(offered, 0);
      }
      while (oldest < offered[0]) yield finishOldest();
    } finally {
      for (; oldest < offered[0]; oldest++) isSound &&= this.waitFor(oldest % MOST_SLOTS, convert);
      this.isFree = isSound;
    }
  }

  /** Works on other blocks meanwhile. False if the thread has stalled. */
  private waitFor(slot: number, convert: BlockConverter): boolean {
    const { shared } = this;
    while (Atomics.load(shared.results, slot) === 0) {
      if (!convertNext(shared, convert) && Atomics.wait(shared.results, slot, 0, PATIENCE_MS) === "timed-out")
        return false;
    }
    return true;
  }
}

const thread = once((): ZlibThread | undefined => {
  // Under a limit on addresses, V8 ends the whole process if a thread does not fit.
  if (builtin("node:os").availableParallelism() < 2 || memoryGauge.limitsAddresses()) return undefined;
  try {
    return new ZlibThread();
  } catch {
    return undefined;
  }
});

/** Undefined if there is no second core or thread for it, or the blocks are too large for the ring. */
export function convertOnTwoThreads(
  blocks: Iterable<ZlibBlock>,
  sizes: BlockSizes,
  convert: BlockConverter,
): Iterable<Uint8Array> | undefined {
  if (LEAST_SLOTS * (sizes.input + sizes.output) > RING_BYTES || !thread()?.isFree) return undefined;
  return thread()?.convertAll(blocks, sizes, convert);
}
