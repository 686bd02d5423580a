import { rawBytes } from "../base/arrays.ts";
import type { Loops } from "../kernels/webassembly.ts";
import { Workspace } from "../kernels/workspace.ts";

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
    readonly onFull?: () => void,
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
    const size = sizeOfNumber(type);
    if (type === "Int64" || type === "UInt64") {
      if (out instanceof Int32Array) narrow(bytes, isBigEndian, out);
      else widen(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), !isBigEndian, type === "Int64", out);
    } else if (type === "UInt8" && out instanceof Int32Array)
      mapWords(bytes, 1, out, (loops, ...rest) => loops.widenBytes(...rest));
    else if (out instanceof NUMBER_TYPES[type]) copyInOrder(bytes, size, isBigEndian, out);
    else {
      if (scratch.byteLength < bytes.length) scratch = new ArrayBuffer(bytes.length);
      const own = new NUMBER_TYPES[type](scratch as ArrayBuffer, 0, count);
      copyInOrder(bytes, size, isBigEndian, own);
      (out as Numbers).set(own);
    }
    this.count += count;
    if (!this.onFull || this.count < this.out.length) return;
    this.onFull();
    this.count = 0;
  }
}

/** Numbers in a piece of a scan. */
export const SCANNED_NUMBERS = 1 << 15;

/** Gives `visit` the first `count` indices a piece at a time. `pour` adds all the bytes to a decoder. */
export function scanIndices(
  { type, isBigEndian, count }: { type: NumberType; isBigEndian: boolean; count: number },
  pour: (decoder: NumberDecoder) => void,
  visit: (indices: Int32Array) => void,
): void {
  Workspace.borrow(count, 0, (space) => {
    const piece = space.room(Int32Array, Math.min(count, SCANNED_NUMBERS));
    let left = count;
    const flush = (): void => {
      if (left > 0) visit(piece.subarray(0, left));
      left -= piece.length;
    };
    pour(new NumberDecoder(type, isBigEndian, piece, flush));
    flush();
  });
}

let scratch = new ArrayBuffer(0);

/** Words of four bytes at a time, which stay in the processor's cache. */
const PIECE_WORDS = 1 << 15;

/** Fills `out` with a word for each `bytesEach` of the bytes. */
function mapWords(
  bytes: Uint8Array,
  bytesEach: number,
  out: Int32Array,
  loop: (loops: Loops, piece: Uint8Array, count: number, room: Int32Array) => number,
): void {
  Workspace.borrow(out.length, 0, (space) => {
    for (let first = 0; first < out.length; first += PIECE_WORDS) {
      const piece = bytes.subarray(first * bytesEach, (first + PIECE_WORDS) * bytesEach);
      space.into(out.subarray(first, first + PIECE_WORDS), 1, (room) =>
        loop(space.loops, space.input(piece), room.length, room),
      );
    }
  });
}

function narrow(bytes: Uint8Array, isBigEndian: boolean, out: Int32Array): void {
  mapWords(bytes, 8, out, (loops, ...rest) => (isBigEndian ? loops.narrowReversed : loops.narrowWords)(...rest));
}

function widen(view: DataView, isLittle: boolean, isSigned: boolean, out: Float64Array): void {
  const [low, high] = isLittle ? [0, 4] : [4, 0];
  for (let i = 0; i < out.length; i++) {
    const upper = view.getInt32(8 * i + high, isLittle);
    out[i] = (isSigned ? upper : upper >>> 0) * 2 ** 32 + view.getUint32(8 * i + low, isLittle);
  }
}

/** Numbers of `size` bytes, in the order of this machine. */
function copyInOrder(bytes: Uint8Array, size: number, isBigEndian: boolean, out: ArrayBufferView): void {
  const own = rawBytes(out);
  if (!isBigEndian || size === 1) own.set(bytes);
  else if (size === 2) for (let i = 0; i < own.length; i++) own[i] = bytes[i ^ 1];
  else
    mapWords(bytes, 4, new Int32Array(own.buffer, own.byteOffset, own.length / 4), (loops, piece, count, room) =>
      loops.reverseWords(piece, count, size / 4 - 1, room),
    );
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
