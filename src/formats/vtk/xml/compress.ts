import { rawBytes } from "../../../base/arrays.ts";
import { mapLazily } from "../../../base/lazy.ts";
import { type Codec, type Effort, type Parcel, writeBase64 } from "../../../text/codec.ts";
import type { Sink } from "../../../text/sink.ts";
import type { GridArray } from "../grid-array.ts";

const BLOCK_BYTES = 3 << 18;

/** How much of a block is tried with each effort. */
const SAMPLE_BYTES = 3 << 12;
/** An array of up to this size is simply packed. */
const SMALL_BYTES = 1 << 17;
/** A lesser effort is taken if the result is at most this many times as large. */
const WORTH = 1.1;

/** Searching the digits of measured reals for repeats takes most of the time of a job, and finds next to none. */
function effortFor(sample: Uint8Array, codec: Codec): Effort {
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
  const bytesBetween = (start: number, end: number): Uint8Array => {
    // A block need not start or end with a row.
    const first = start - (start % width);
    array.fill(first, room.subarray(0, Math.ceil(end / width) * width - first));
    return rawBytes(room.subarray(start - first, end - first));
  };
  const endOf = (b: number): number => Math.min((b + 1) * each, length);
  const blockAt = (b: number): Uint8Array => bytesBetween(b * each, endOf(b));
  const sampleAt = (b: number): Uint8Array => {
    const middle = Math.floor((b * each + endOf(b)) / 2);
    return bytesBetween(middle, Math.min(middle + SAMPLE_BYTES / size, endOf(b)));
  };
  const count = Math.ceil(length / each);
  const efforts = Array.from({ length: count }, (_, b) =>
    length * size > SMALL_BYTES ? effortFor(sampleAt(b), codec) : "search",
  );
  const toPack = [...efforts.keys()].filter((b) => efforts[b] !== "store");
  const parcels = toPack.map(
    (b): Parcel => ({
      effort: efforts[b],
      length: size * (endOf(b) - b * each),
      fill: (into) => into.set(blockAt(b)),
    }),
  );
  const kept = new Map(codec.deflateAll(parcels).map((bytes, i) => [toPack[i], bytes]));
  // A block that is only stored is made again when its turn comes, which is cheaper than holding it.
  const blockOf = (b: number): Uint8Array => kept.get(b) ?? codec.deflate(blockAt(b), "store");
  const header = Uint32Array.of(
    count,
    BLOCK_BYTES,
    (length * size) % BLOCK_BYTES,
    ...efforts.map((_, b) => blockOf(b).length),
  );
  writeBase64(sink, [rawBytes(header)], codec);
  writeBase64(sink, mapLazily(efforts.keys(), blockOf), codec);
}
