import lz4 from "lz4js";
import { quote } from "../../../base/errors.ts";
import type { Codec } from "../../../text/codec.ts";
import { NumberDecoder, type NumberType, sizeOfNumber } from "../numbers.ts";

/** The bytes of an array as the file has them: its header, then its data. */
interface Stored {
  /** At least as many as are left. */
  readonly most: number;
  /** The next `count`, or fewer at the end. */
  take(count: number): Uint8Array;
}

export function rawStored(bytes: Uint8Array): Stored {
  let at = 0;
  return {
    most: bytes.length,
    take(count: number): Uint8Array {
      at += count;
      return bytes.subarray(at - count, at);
    },
  };
}

const EQUALS = 61;
/** Characters at a time: a string of the whole would double the memory, and may be beyond V8's limit. */
const TEXT_PIECE = 1 << 20;

/** Some writers encode the header apart from the data, so padding may come in the middle. */
export function base64Stored(given: Uint8Array, codec: Codec, mayHaveBlanks: boolean): Stored {
  let [start, end] = [0, given.length];
  while (given[start] <= 32) start++;
  while (end > start && given[end - 1] <= 32) end--;
  let text = given.subarray(start, end);
  if (mayHaveBlanks && [9, 10, 13, 32].some((blank) => codec.find(text, blank, 0) >= 0))
    text = text.filter((c) => c > 32);
  let at = 0;
  let ready: Uint8Array = new Uint8Array(0);
  const decodeMore = (count: number): void => {
    const piece = text.subarray(at, at + Math.min(4 * Math.ceil(count / 3), TEXT_PIECE));
    const padding = codec.find(piece, EQUALS, 0);
    const length = padding < 0 ? piece.length : padding + 4 - (padding % 4);
    ready = codec.fromBase64(piece.subarray(0, length));
    at += length;
  };
  return {
    most: Math.ceil(0.75 * text.length),
    take(count: number): Uint8Array {
      const bytes = new Uint8Array(count);
      let filled = 0;
      while (filled < count && (ready.length > 0 || at < text.length)) {
        if (ready.length === 0) decodeMore(count - filled);
        const piece = ready.subarray(0, count - filled);
        bytes.set(piece, filled);
        filled += piece.length;
        ready = ready.subarray(piece.length);
      }
      return bytes.subarray(0, filled);
    },
  };
}

type Expander = (
  blocks: readonly Uint8Array[],
  blockSize: number,
  take: (bytes: Uint8Array) => void,
  codec: Codec,
) => void;

/** `ratio` is the most that one stored byte can stand for. */
const COMPRESSORS = new Map<string, { ratio: number; expand: Expander }>([
  ["vtkZLibDataCompressor", { ratio: 1040, expand: (blocks, size, take, codec) => codec.inflate(blocks, size, take) }],
  [
    "vtkLZ4DataCompressor",
    {
      ratio: 256,
      expand(blocks, size, take) {
        const out = new Uint8Array(size);
        for (const block of blocks) {
          const length = lz4.decompressBlock(block, out, 0, block.length, 0);
          if (length > size) throw new Error("a block is longer than its header says");
          take(out.subarray(0, length));
        }
      },
    },
  ],
  [
    "vtkLZMADataCompressor",
    {
      ratio: 8000,
      expand(blocks, _, take, { unxz }) {
        if (!unxz) throw new Error("LZMA can be read under Node.js only");
        for (const block of blocks) take(unxz(block));
      },
    },
  ],
]);

export interface Encoding {
  readonly codec: Codec;
  readonly isBigEndian: boolean;
  readonly headerType: NumberType;
  readonly compressor?: string;
}

/** Data whose header is read, and found to be within what the file can hold. */
export interface Payload {
  readonly length: number;
  pour(take: (bytes: Uint8Array) => void): void;
}

export function payloadOf(
  stored: Stored,
  { codec, isBigEndian, headerType, compressor }: Encoding,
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
    const [length] = sizes(1);
    if (length > stored.most) fail("ends before the size that its header gives");
    const pour = (use: (bytes: Uint8Array) => void): void => {
      for (let left = length; left > 0; left -= TEXT_PIECE) use(take(Math.min(left, TEXT_PIECE)));
    };
    return { length, pour };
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
    const packed = rawStored(take(packedLength));
    let total = 0;
    try {
      const counted = (bytes: Uint8Array): void => {
        total += bytes.length;
        use(bytes);
      };
      if (length > 0)
        expand(Array.from(lengths, packed.take), Math.min(Math.max(blockSize, lastSize), length), counted, codec);
    } catch (error) {
      fail(`is damaged: ${(error as Error).message}`);
    }
    if (total !== length) fail(`is damaged: it holds ${total} bytes, and its header gives ${length}`);
  };
  return { length, pour };
}
