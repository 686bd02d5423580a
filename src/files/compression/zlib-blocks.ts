import type { Deflate, Inflate } from "node:zlib";
import type { Conversion } from "../../text/codec.ts";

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

/** Returns how many bytes it gave, and throws if the block is damaged or does not fit. */
export type BlockConverter = (conversion: Conversion, input: Uint8Array, into: Uint8Array) => number;

/**
 * Packs or unpacks one block after another into the caller's memory. `inflateSync` makes a stream and a buffer for
 * each block, which for thousands of them costs more time and memory than the work itself. It is still what runs
 * if the engine is not as expected, and what tells the fault of a damaged block.
 */
export function blockConverter(zlib: typeof import("node:zlib")): BlockConverter {
  const settings = { store: { level: 0 }, runs: { level: 1, strategy: zlib.constants.Z_RLE }, search: { level: 1 } };
  const streams = new Map<Conversion, (Deflate | Inflate) & Internals>();
  // A shorter block would leave some of the one before in zlib's window, which could change how it is packed.
  const WINDOWS_BYTES = 1 << 17;
  return (conversion, input, into) => {
    const options = conversion === "inflate" ? undefined : settings[conversion];
    if (!options || input.length >= WINDOWS_BYTES) {
      const stream: (Deflate | Inflate) & Internals =
        streams.get(conversion) ?? (options ? zlib.createDeflate(options) : zlib.createInflate()).on("error", () => {});
      streams.set(conversion, stream);
      if (stream._handle?.writeSync && stream._writeState instanceof Uint32Array) {
        stream.reset();
        stream._handle.writeSync(zlib.constants.Z_FINISH, input, 0, input.length, into, 0, into.length);
        if (!stream.destroyed && stream._writeState[0] > 0) return into.length - stream._writeState[0];
        streams.delete(conversion);
      }
    }
    const bytes = options
      ? zlib.deflateSync(input, options)
      : zlib.inflateSync(input, { maxOutputLength: into.length });
    into.set(bytes);
    return bytes.length;
  };
}
