import type { Deflate, Inflate, ZlibOptions } from "node:zlib";
import { builtin } from "./builtin.ts";

/** The engine inside one of Node's zlib streams. It is not documented, but is the same from Node 10 to 24. */
interface Internals {
  _handle?: {
    writeSync?(
      flush: number,
      input: Uint8Array,
      start: number,
      count: number,
      output: Uint8Array,
      at: number,
      room: number,
    ): void;
  } | null;
  /** What is left of the output, then of the input. */
  _writeState?: Uint32Array;
}

/**
 * Packs or unpacks one block after another into the caller's memory. `inflateSync` makes a stream and a buffer for
 * each block, which for thousands of them costs more time and memory than the work itself. It is still what runs
 * if the engine is not as expected, and what tells the fault of a damaged block.
 */
export class ZlibBlocks {
  private stream?: (Deflate | Inflate) & Internals;

  /** With `options` it packs. */
  constructor(private readonly options?: ZlibOptions) {}

  run(input: Uint8Array, into: Uint8Array): number {
    const { options } = this;
    const zlib = builtin("node:zlib");
    this.stream ??= (options ? zlib.createDeflate(options) : zlib.createInflate()).on("error", () => {});
    const { stream } = this;
    if (stream._handle?.writeSync && stream._writeState instanceof Uint32Array) {
      stream.reset();
      stream._handle.writeSync(zlib.constants.Z_FINISH, input, 0, input.length, into, 0, into.length);
      if (!stream.destroyed && stream._writeState[0] > 0) return into.length - stream._writeState[0];
      this.stream = undefined;
    }
    const bytes = options
      ? zlib.deflateSync(input, options)
      : zlib.inflateSync(input, { maxOutputLength: into.length });
    into.set(bytes);
    return bytes.length;
  }
}
