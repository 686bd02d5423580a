import { rawBytes } from "../../../base/arrays.ts";
import { mapLazily } from "../../../base/lazy.ts";
import { type Codec, type Effort, writeBase64 } from "../../../text/codec.ts";
import type { Sink } from "../../../text/sink.ts";
import type { GridArray } from "../grid-array.ts";

const BLOCK_BYTES = 3 << 18;
/** How much of a block is tried with each effort. */
const SAMPLE_BYTES = 3 << 12;
/** A lesser effort is taken if the result is at most this many times as large. */
const WORTH = 1.1;

/** Searching the digits of measured reals for repeats takes most of the time of a job, and finds next to none. */
function effortFor(block: Uint8Array, codec: Codec): Effort {
  const start = 72 * Math.floor(block.length / 2 / 72);
  const sample = block.subarray(start, start + SAMPLE_BYTES);
  const best = codec.deflate(sample, "search").length;
  if (sample.length <= WORTH * best) return "store";
  return codec.deflate(sample, "runs").length <= WORTH * best ? "runs" : "search";
}

/** A header of sizes, then the blocks. The two are encoded apart. */
export function writeCompressed(sink: Sink, array: GridArray, codec: Codec): void {
  const { Type, width, length } = array;
  const { BYTES_PER_ELEMENT: size } = new Type(0);
  const each = BLOCK_BYTES / size;
  const room = new Type(Math.min(each + 2 * width, length));
  const blockAt = (b: number): Uint8Array => {
    // A block need not start or end with a row.
    const [start, end] = [b * each, Math.min((b + 1) * each, length)];
    const first = start - (start % width);
    array.fill(first, room.subarray(0, Math.ceil(end / width) * width - first));
    return rawBytes(room.subarray(start - first, end - first));
  };
  // A block that is only stored is made again when its turn comes, which is cheaper than holding it.
  const blocks = Array.from({ length: Math.ceil(length / each) }, (_, b) => {
    const block = blockAt(b);
    const effort = length > each ? effortFor(block, codec) : "search";
    const packed = codec.deflate(block, effort);
    return { length: packed.length, kept: effort === "store" ? undefined : packed.slice() };
  });
  const header = Uint32Array.of(
    blocks.length,
    BLOCK_BYTES,
    (length * size) % BLOCK_BYTES,
    ...blocks.map((block) => block.length),
  );
  writeBase64(sink, [rawBytes(header)], codec);
  writeBase64(
    sink,
    mapLazily(blocks.entries(), ([b, { kept }]) => kept ?? codec.deflate(blockAt(b), "store")),
    codec,
  );
}
