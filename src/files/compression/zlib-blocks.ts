import type { Deflate, Inflate } from "node:zlib";
import type { Effort } from "../../text/codec.ts";
import { builtin } from "../system/builtin.ts";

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

type Conversion = Effort | "inflate";

const streams = new Map<Conversion, (Deflate | Inflate) & Internals>();
/** A shorter block would leave some of the one before in zlib's window, which could change how it is packed. */
const WINDOWS_BYTES = 1 << 17;
const [FINISH, RUNS_ONLY] = [4, 3];
const SETTINGS = { store: { level: 0 }, runs: { level: 1, strategy: RUNS_ONLY }, search: { level: 1 } };

/**
 * Packs or unpacks a block into the caller's memory, and returns how many bytes it gave. It throws if the block is damaged
 * or does not fit. `inflateSync` makes a stream and a buffer for each block, which for thousands of them costs more time and
 * memory than the work itself. It is still what runs if the engine is not as expected, and what tells a block's fault.
 */
export function convertBlock(conversion: Conversion, input: Uint8Array, into: Uint8Array): number {
  const options = conversion === "inflate" ? undefined : SETTINGS[conversion];
  if (!options || input.length >= WINDOWS_BYTES) {
    const stream = streams.get(conversion) ?? newStream(conversion);
    if (stream._handle?.writeSync && stream._writeState instanceof Uint32Array) {
      stream.reset();
      stream._handle.writeSync(FINISH, input, 0, input.length, into, 0, into.length);
      if (!stream.destroyed && stream._writeState[0] > 0) return into.length - stream._writeState[0];
      streams.delete(conversion);
    }
  }
  const zlib = builtin("node:zlib");
  const bytes = options ? zlib.deflateSync(input, options) : zlib.inflateSync(input, { maxOutputLength: into.length });
  into.set(bytes);
  return bytes.length;
}

function newStream(conversion: Conversion): (Deflate | Inflate) & Internals {
  const zlib = builtin("node:zlib");
  const stream = conversion === "inflate" ? zlib.createInflate() : zlib.createDeflate(SETTINGS[conversion]);
  streams.set(
    conversion,
    stream.on("error", () => {}),
  );
  return stream;
}
