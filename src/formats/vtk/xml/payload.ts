import lz4 from "lz4js";
import { quote, RheokitError } from "../../../base/errors.ts";
import { mapLazily } from "../../../base/lazy.ts";
import { NumberDecoder, type NumberType, sizeOfNumber } from "../../../text/binary-numbers.ts";
import type { BlockSizes, Codec, ZlibBlock } from "../../../text/codec.ts";
import type { Stored } from "./stored.ts";
import { xzLength } from "./xz-length.ts";

/** Of data that is not compressed: bytes at a time. */
const PIECE_BYTES = 1 << 18;

/** Gives the bytes of each block, which are good until the next is asked for. */
type Expander = (blocks: Iterable<Uint8Array>, sizes: BlockSizes, codec: Codec) => Iterable<Uint8Array>;

function expandZlib(packed: Iterable<Uint8Array>, sizes: BlockSizes, codec: Codec): Iterable<Uint8Array> {
  const blocks = mapLazily(packed, (bytes): ZlibBlock => ({ conversion: "inflate", bytes }));
  const room = new Uint8Array(sizes.output);
  return (
    codec.convertAll?.(blocks, sizes) ?? mapLazily(packed, (block) => room.subarray(0, codec.inflate(block, room)))
  );
}

function expandLz4(blocks: Iterable<Uint8Array>, sizes: BlockSizes): Iterable<Uint8Array> {
  const room = new Uint8Array(sizes.output);
  return mapLazily(blocks, (block) => {
    const length = lz4.decompressBlock(block, room, 0, block.length, 0);
    if (length > room.length) throw new Error("a block is longer than its header says");
    return room.subarray(0, length);
  });
}

function expandLzma(blocks: Iterable<Uint8Array>, sizes: BlockSizes, { unxz }: Codec): Iterable<Uint8Array> {
  return mapLazily(blocks, (block) => {
    if (!unxz) throw new Error("LZMA can be read from files under Node.js only");
    if (xzLength(block) > sizes.output) throw new Error("a block is longer than its header says");
    return unxz(block);
  });
}

/** `ratio` is the most that one stored byte can stand for. */
const COMPRESSORS = new Map<string, { ratio: number; expand: Expander }>([
  ["vtkZLibDataCompressor", { ratio: 1040, expand: expandZlib }],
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
}

export function payloadOf(
  stored: Stored,
  { codec, isBigEndian, headerType, compressor, isInline }: Encoding,
  fail: (reason: string) => never,
): Payload {
  const take = (count: number): Uint8Array => {
    const bytes = count <= stored.most ? stored.take(count) : undefined;
    return bytes?.length === count ? bytes : fail("ends before the size that its header gives");
  };
  const sizes = (count: number): Float64Array => {
    const bytes = take(count * sizeOfNumber(headerType));
    const decoder = new NumberDecoder(headerType, isBigEndian, new Float64Array(count));
    decoder.add(bytes);
    return decoder.out as Float64Array;
  };
  if (!compressor) {
    // GetFEM gives sizes that are too large, and VTK forgives them.
    const [announced] = sizes(1);
    const length = isInline ? Math.min(announced, stored.most) : announced;
    if (length > stored.most) fail("ends before the size that its header gives");
    const pour = (use: (bytes: Uint8Array) => void): void => {
      for (let left = length; left > 0; left -= PIECE_BYTES) use(stored.take(Math.min(left, PIECE_BYTES)));
    };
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
  function* expanded(): Generator<Uint8Array> {
    const input = lengths.reduce((a, b) => Math.max(a, b), 0);
    const output = Math.min(Math.max(blockSize, lastSize), length) + 1;
    try {
      yield* expand(mapLazily(length > 0 ? lengths : [], take), { input, output, total: packedLength }, codec);
    } catch (error) {
      if (error instanceof RheokitError) throw error;
      fail(`is damaged: ${(error as Error).message}`);
    }
  }
  const pour = (use: (bytes: Uint8Array) => void): void => {
    let total = 0;
    for (const bytes of expanded()) {
      total += bytes.length;
      use(bytes);
    }
    if (total !== length) fail(`is damaged: it holds ${total} bytes, and its header gives ${length}`);
  };
  return { length, storedLength: (3 + blockCount) * sizeOfNumber(headerType) + packedLength, pour };
}
