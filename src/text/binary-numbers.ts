import { mapRows } from "../kernels/tables.ts";

/** How a binary file stores a number. The names are those of VTK's XML. */
export const NUMBER_TYPES = {
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  Int64: BigInt64Array,
  UInt64: BigUint64Array,
  Float32: Float32Array,
  Float64: Float64Array,
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;
export type Numbers = Float64Array | Int32Array;

export const sizeOfNumber = (type: NumberType): number => NUMBER_TYPES[type].BYTES_PER_ELEMENT;

export function kindOfNumbers(type: NumberType): "bytes" | "integers" | "reals" {
  if (type.startsWith("Float")) return "reals";
  return sizeOfNumber(type) === 1 ? "bytes" : "integers";
}

const STAGE_BYTES = 1 << 16;

/** Fills an array from bytes that arrive in pieces of any length. Every machine that Node runs on is taken as little-endian. */
export class NumberDecoder {
  /** How many numbers are done. */
  count = 0;
  private readonly stage: Uint8Array<ArrayBuffer>;
  private staged = 0;

  constructor(
    private readonly type: NumberType,
    private readonly isBigEndian: boolean,
    public out: Numbers,
    /** If given, it takes `out` each time that is full, and the decoder starts over. */
    private readonly onFull?: () => void,
  ) {
    this.stage = new Uint8Array(Math.min(STAGE_BYTES, 8 * out.length + 8));
  }

  /** Bytes beyond the end of `out` are left alone. */
  add(bytes: Uint8Array): void {
    const { stage } = this;
    const size = sizeOfNumber(this.type);
    for (let at = 0; (at < bytes.length || this.staged >= size) && this.count < this.out.length; ) {
      const piece = bytes.subarray(at, at + stage.length - this.staged);
      stage.set(piece, this.staged);
      at += piece.length;
      this.staged += piece.length;
      const count = Math.min(Math.floor(this.staged / size), this.out.length - this.count);
      if (this.isBigEndian) swapBytes(stage, count, size);
      this.convert(count);
      stage.copyWithin(0, count * size, this.staged);
      this.staged -= count * size;
      this.count += count;
      if (!this.onFull || this.count < this.out.length) continue;
      this.onFull();
      this.count = 0;
    }
  }

  private convert(count: number): void {
    const {
      type,
      out,
      stage: { buffer },
    } = this;
    if (type !== "Int64" && type !== "UInt64") out.set(new NUMBER_TYPES[type](buffer, 0, count), this.count);
    else if (out instanceof Int32Array) narrow(new Int32Array(buffer, 0, 2 * count), out.subarray(this.count));
    else widen(new Int32Array(buffer), count, type === "Int64", out, this.count);
  }
}

/** An index that 32 bits cannot hold becomes -1, which no check lets through. */
function narrow(words: Int32Array, out: Int32Array): void {
  mapRows(words, 2, out, 1, (space, rows, count, room) => space.loops.narrow(rows, count, room));
}

function widen(words: Int32Array, count: number, isSigned: boolean, out: Float64Array, at: number): void {
  for (let i = 0; i < count; i++)
    out[at + i] = (isSigned ? words[2 * i + 1] : words[2 * i + 1] >>> 0) * 2 ** 32 + (words[2 * i] >>> 0);
}

function swapBytes({ buffer }: Uint8Array, count: number, size: number): void {
  if (size === 2) {
    const view = new DataView(buffer);
    for (let at = 0; at < 2 * count; at += 2) view.setInt16(at, view.getInt16(at), true);
  } else if (size > 2) {
    const each = size / 4;
    const words = new Int32Array(buffer, 0, count * each);
    mapRows(words, each, words, each, (space, rows, length, room) =>
      space.loops.reverseBytes(rows, length, each, room),
    );
  }
}

/** Bits are packed from the high end of each byte. */
export function unpackBits(bytes: ArrayLike<number>, count: number): Float64Array {
  return new Float64Array(count).map((_, i) => (bytes[i >> 3] >> (7 - (i & 7))) & 1);
}

/** Numbers that are no index become -1. */
export function asIndices(numbers: Numbers): Int32Array {
  if (numbers instanceof Int32Array) return numbers;
  const indices = new Int32Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) indices[i] = (numbers[i] | 0) === numbers[i] ? numbers[i] : -1;
  return indices;
}
