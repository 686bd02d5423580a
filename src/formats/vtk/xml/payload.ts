import lz4 from "lz4js";
import { quote, RheokitError } from "../../../base/errors.ts";
import { Workspace } from "../../../kernels/workspace.ts";
import { NumberDecoder, type NumberType, sizeOfNumber } from "../../../text/binary-numbers.ts";
import type { Codec } from "../../../text/codec.ts";
import type { Stored } from "./stored.ts";
import { xzLength } from "./xz-length.ts";
import type { Blocks, Destination } from "./zlib-array.ts";
import { inflateBlocks, inflatesOnThreads } from "./zlib-array.ts";

/** Of data that is not compressed: bytes at a time. */
const PIECE_BYTES = 1 << 18;

/** Gives `use` the bytes in pieces, each good until it returns. */
type Expander = (blocks: Blocks, codec: Codec, use: (bytes: Uint8Array) => void) => void;

const expandLz4: Expander = ({ lengths, size, fill }, _, use) => {
  const room = new Uint8Array(size);
  for (const stored of lengths) {
    const length = lz4.decompressBlock(fill(new Uint8Array(stored)), room, 0, stored, 0);
    if (length > size) throw new Error("a block is longer than its header says");
    use(room.subarray(0, length));
  }
};

const expandLzma: Expander = ({ lengths, size, fill }, { unxz }, use) => {
  if (!unxz) throw new Error("LZMA can be read from files under Node.js only");
  for (const stored of lengths) {
    const block = fill(new Uint8Array(stored));
    if (xzLength(block) > size) throw new Error("a block is longer than its header says");
    use(unxz(block));
  }
};

/** `ratio` is the most that one stored byte can stand for. */
const COMPRESSORS = new Map<string, { ratio: number; expand: Expander }>([
  ["vtkZLibDataCompressor", { ratio: 1040, expand: inflateBlocks }],
  ["vtkLZ4DataCompressor", { ratio: 256, expand: expandLz4 }],
  ["vtkLZMADataCompressor", { ratio: 8000, expand: expandLzma }],
]);

export interface Encoding {
  readonly codec: Codec;
  readonly isBigEndian: boolean;
  readonly headerType: NumberType;
  readonly compressor?: string;
  /** Whether the data is the text of its own element, which then bounds it. */
  readonly isInline: boolean;
}

/** Data whose header is read, and found to be within what the file can hold. */
export interface Payload {
  readonly length: number;
  /** In the file, with the header. */
  readonly storedLength: number;
  pour(take: (bytes: Uint8Array) => void): void;
  /** Does the same into a table and returns true, if threads can share that. */
  fillsOnThreads?(destination: Destination): boolean;
}

export function payloadOf(
  stored: Stored,
  { codec, isBigEndian, headerType, compressor, isInline }: Encoding,
  fail: (reason: string) => never,
): Payload {
  const failShort = (): never => fail("ends before the size that its header gives");
  const fill = (into: Uint8Array): Uint8Array => (stored.fill(into) === into.length ? into : failShort());
  const sizes = (count: number): Float64Array => {
    if (count * sizeOfNumber(headerType) > stored.most) failShort();
    const bytes = fill(new Uint8Array(count * sizeOfNumber(headerType)));
    const decoder = new NumberDecoder(headerType, isBigEndian, new Float64Array(count));
    decoder.add(bytes);
    return decoder.out as Float64Array;
  };
  if (!compressor) {
    // GetFEM gives sizes that are too large, and VTK forgives them.
    const [announced] = sizes(1);
    const length = isInline ? Math.min(announced, stored.most) : announced;
    if (length > stored.most) failShort();
    const pour = (use: (bytes: Uint8Array) => void): void =>
      Workspace.borrow(length / 64, 0, (space) => {
        const room = space.room(Uint8Array, Math.min(length, PIECE_BYTES));
        for (let left = length; left > 0; left -= PIECE_BYTES)
          use(room.subarray(0, stored.fill(room.subarray(0, left))));
      });
    return { length, storedLength: sizeOfNumber(headerType) + length, pour };
  }
  const { ratio, expand } =
    COMPRESSORS.get(compressor) ?? fail(`has the compressor ${quote(compressor)}, which is not supported`);
  const [blockCount, blockSize, lastSize] = sizes(3);
  const lengths = sizes(blockCount);
  const length = blockCount === 0 ? 0 : (blockCount - 1) * blockSize + (lastSize || blockSize);
  const packedLength = lengths.reduce((a, b) => a + b, 0);
  if (packedLength > stored.most || length > ratio * packedLength)
    fail("has a header with sizes that the file cannot hold");
  const pour = (use: (bytes: Uint8Array) => void): void => {
    const size = Math.min(Math.max(blockSize, lastSize), length);
    let [total, isInUse] = [0, false];
    try {
      if (length > 0)
        expand({ lengths, size, fill }, codec, (bytes) => {
          total += bytes.length;
          isInUse = true;
          use(bytes);
          isInUse = false;
        });
    } catch (error) {
      if (isInUse || error instanceof RheokitError) throw error;
      fail(`is damaged: ${(error as Error).message}`);
    }
    if (total !== length) fail(`is damaged: it holds ${total} bytes, and its header gives ${length}`);
  };
  const fillsOnThreads = (destination: Destination): boolean =>
    expand === inflateBlocks &&
    length === destination.out.length * sizeOfNumber(destination.type) &&
    lastSize <= blockSize &&
    inflatesOnThreads(stored, { lengths, size: blockSize }, destination, codec);
  return { length, storedLength: (3 + blockCount) * sizeOfNumber(headerType) + packedLength, pour, fillsOnThreads };
}
