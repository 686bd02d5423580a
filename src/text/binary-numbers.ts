import { rawBytes } from "../base/arrays.ts";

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

/** Fills an array from bytes that arrive in pieces of any length. Every machine that Node runs on is taken as little-endian. */
export class NumberDecoder {
  /** How many numbers are done. */
  count = 0;
  /** The start of a number that the last piece cut short. */
  private readonly stage = new Uint8Array(8);
  private staged = 0;

  constructor(
    private readonly type: NumberType,
    private readonly isBigEndian: boolean,
    public out: Numbers,
    /** If given, it takes `out` each time that is full, and the decoder starts over. */
    private readonly onFull?: () => void,
  ) {}

  /** Bytes beyond the end of `out` are left alone. */
  add(bytes: Uint8Array): void {
    const { stage } = this;
    const size = sizeOfNumber(this.type);
    for (let at = 0; at < bytes.length && this.count < this.out.length; ) {
      const count = Math.min(Math.floor((bytes.length - at) / size), this.out.length - this.count);
      if (this.staged === 0 && count > 0) {
        this.convert(bytes.subarray(at, at + count * size), count);
        at += count * size;
        continue;
      }
      stage[this.staged++] = bytes[at++];
      if (this.staged < size) continue;
      this.staged = 0;
      this.convert(stage.subarray(0, size), 1);
    }
  }

  private convert(bytes: Uint8Array, count: number): void {
    const { type, isBigEndian } = this;
    const out = this.out.subarray(this.count, this.count + count);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (type === "Int64" || type === "UInt64") {
      if (out instanceof Int32Array) narrow(view, !isBigEndian, out);
      else widen(view, !isBigEndian, type === "Int64", out);
    } else if (out instanceof NUMBER_TYPES[type]) copyInOrder(view, sizeOfNumber(type), isBigEndian, out);
    else {
      if (scratch.byteLength < bytes.length) scratch = new ArrayBuffer(bytes.length);
      const own = new NUMBER_TYPES[type](scratch as ArrayBuffer, 0, count);
      copyInOrder(view, sizeOfNumber(type), isBigEndian, own);
      (out as Numbers).set(own);
    }
    this.count += count;
    if (!this.onFull || this.count < this.out.length) return;
    this.onFull();
    this.count = 0;
  }
}

let scratch = new ArrayBuffer(0);

/** An index that 32 bits cannot hold becomes -1, which no check lets through. */
function narrow(view: DataView, isLittle: boolean, out: Int32Array): void {
  const { length } = out;
  if (isLittle)
    for (let i = 0; i < length; i++) out[i] = view.getInt32(8 * i + 4, true) === 0 ? view.getInt32(8 * i, true) : -1;
  else for (let i = 0; i < length; i++) out[i] = view.getInt32(8 * i) === 0 ? view.getInt32(8 * i + 4) : -1;
}

function widen(view: DataView, isLittle: boolean, isSigned: boolean, out: Float64Array): void {
  const [low, high] = isLittle ? [0, 4] : [4, 0];
  for (let i = 0; i < out.length; i++) {
    const upper = view.getInt32(8 * i + high, isLittle);
    out[i] = (isSigned ? upper : upper >>> 0) * 2 ** 32 + view.getUint32(8 * i + low, isLittle);
  }
}

/** Numbers of `size` bytes, in the order of this machine. */
function copyInOrder(view: DataView, size: number, isBigEndian: boolean, out: ArrayBufferView): void {
  if (!isBigEndian || size === 1) rawBytes(out).set(rawBytes(view));
  else if (size === 2)
    new Int16Array(out.buffer, out.byteOffset, out.byteLength / 2).forEach((_, i, own) => {
      own[i] = view.getInt16(2 * i);
    });
  else {
    const [words, other] = [new Int32Array(out.buffer, out.byteOffset, out.byteLength / 4), size / 4 - 1];
    for (let i = 0; i < words.length; i++) words[i ^ other] = view.getInt32(4 * i);
  }
}

/** Bits are packed from the high end of each byte. */
export function unpackBits(bytes: ArrayLike<number>, count: number): Float64Array {
  return new Float64Array(count).map((_, i) => (bytes[i >> 3] >> (7 - (i & 7))) & 1);
}

/** Numbers that are no index become -1. */
export function asIndices(numbers: Numbers, room?: Int32Array): Int32Array {
  if (numbers instanceof Int32Array) return numbers;
  const indices = room ?? new Int32Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) indices[i] = (numbers[i] | 0) === numbers[i] ? numbers[i] : -1;
  return indices;
}
