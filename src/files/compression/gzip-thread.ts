import { builtin } from "../system/builtin.ts";

const [SLOTS, SLOT_BYTES] = [8, 1 << 18];
// Shared integers: slots filled so far, slots emptied so far, whether the thread runs, whether it should stop, then each slot's length.
const [FILLED, EMPTIED, STARTED, STOP, LENGTHS] = [0, 1, 2, 3, 4];
const START_SECONDS = 60;

/** Runs in the thread. It is text so that every bundle carries it. A length of 0 is the end; a negative one, a fault. */
const PROGRAM = `
const { start, fd, state, ring } = require("node:worker_threads").workerData;
const { closeSync, readSync } = require("node:fs");
Atomics.store(state, ${STARTED}, 1);
let filled = 0;
function finish() {
  if (fd > 0) closeSync(fd);
  process.exit();
}
function put(bytes, sign) {
  for (let emptied; filled - (emptied = Atomics.load(state, ${EMPTIED})) === ${SLOTS}; ) Atomics.wait(state, ${EMPTIED}, emptied);
  if (Atomics.load(state, ${STOP})) finish();
  ring.set(bytes, (filled % ${SLOTS}) * ${SLOT_BYTES});
  state[${LENGTHS} + (filled % ${SLOTS})] = sign * bytes.length;
  Atomics.store(state, ${FILLED}, ++filled);
  Atomics.notify(state, ${FILLED});
  if (sign * bytes.length <= 0) finish();
}
const gunzip = require("node:zlib").createGunzip({ chunkSize: ${SLOT_BYTES} });
gunzip.on("data", (bytes) => put(bytes, 1));
gunzip.on("end", () => put([], 1));
gunzip.on("error", (error) => put(Buffer.from(error.code + " " + error.message), -1));
const buffer = Buffer.alloc(${SLOT_BYTES});
function feed(failure) {
  if (failure) return;
  try {
    const got = readSync(fd, buffer);
    if (got > 0) gunzip.write(buffer.subarray(0, got), feed);
    else gunzip.end();
  } catch (error) {
    if (error.code === "EAGAIN") setTimeout(feed, 1);
    else gunzip.destroy(error);
  }
}
gunzip.write(start, feed);
`;

/** zlib streams only asynchronously, and readers are synchronous. So a thread inflates into a ring of shared slots. */
export class InflaterThread {
  private readonly state = new Int32Array(new SharedArrayBuffer(4 * (LENGTHS + SLOTS)));
  private readonly ring = new Uint8Array(new SharedArrayBuffer(SLOTS * SLOT_BYTES));
  private emptied = 0;
  private taken = 0;

  /** Inflates `start`, then the rest of `fd`. The thread closes it: were it closed here, a later read might hit another file. */
  constructor(
    start: Uint8Array,
    fd: number,
    private readonly fault: (code: string, message: string) => Error,
  ) {
    const { state, ring } = this;
    const { Worker } = builtin("node:worker_threads");
    const worker = new Worker(PROGRAM, {
      eval: true,
      trackUnmanagedFds: false,
      execArgv: [],
      workerData: { start, fd, state, ring },
      resourceLimits: { codeRangeSizeMb: 16 },
    });
    worker.unref();
  }

  read(into: Uint8Array): number {
    const { state, ring } = this;
    while (Atomics.load(state, FILLED) === this.emptied) {
      const outcome = Atomics.wait(state, FILLED, this.emptied, 1000 * START_SECONDS);
      if (outcome === "timed-out" && !Atomics.load(state, STARTED)) throw this.fault("", "no thread could be started");
    }
    const slot = this.emptied % SLOTS;
    const length = state[LENGTHS + slot];
    const bytes = ring.subarray(slot * SLOT_BYTES, slot * SLOT_BYTES + Math.abs(length));
    if (length < 0) {
      const [code, ...words] = new TextDecoder().decode(bytes.slice()).split(" ");
      throw this.fault(code, words.join(" "));
    }
    const piece = bytes.subarray(this.taken, this.taken + into.length);
    into.set(piece);
    this.taken += piece.length;
    if (length > 0 && this.taken === length) {
      this.taken = 0;
      Atomics.store(state, EMPTIED, ++this.emptied);
      Atomics.notify(state, EMPTIED);
    }
    return piece.length;
  }

  close(): void {
    Atomics.store(this.state, STOP, 1);
    Atomics.add(this.state, EMPTIED, 1);
    Atomics.notify(this.state, EMPTIED);
  }
}
