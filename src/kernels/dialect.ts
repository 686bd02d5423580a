// What the files of loops/ may use besides arithmetic, `Math` on reals, and the items of typed arrays. They run as they
// are, and AssemblyScript compiles them to WebAssembly, with scripts/kernels/dialect.ts in place of this file. So a loop
// is told the lengths of its arrays, allocates nothing, and writes a quotient of integers as `(a / b) | 0`.
// The index in `items[index] += x` is computed twice there, so it must not change anything.

export type i32 = number;
export type f64 = number;

/** Towards zero, of a real that 32 bits can hold. */
export const toInt = (x: f64): i32 => x | 0;

/** The low 32 bits of the product. */
export const times: (a: i32, b: i32) => i32 = Math.imul;

export const least: (a: i32, b: i32) => i32 = Math.min;
export const greatest: (a: i32, b: i32) => i32 = Math.max;

export const wordAt = (bytes: Uint8Array, at: i32): i32 =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

export function setWord(bytes: Uint8Array, at: i32, word: i32): void {
  bytes[at] = word;
  bytes[at + 1] = word >> 8;
  bytes[at + 2] = word >> 16;
  bytes[at + 3] = word >> 24;
}

// WebAssembly takes eight or sixteen bytes of digits at once, so it may read or write that many.

/** How many digits stand in a row from `at` on: at most 8. */
export function countDigits(bytes: Uint8Array, at: i32): i32 {
  let count = 0;
  while (count < 8 && bytes[at + count] >= 48 && bytes[at + count] <= 57) count++;
  return count;
}

/** Of 0 to 8 digits. */
export function valueOfDigits(bytes: Uint8Array, at: i32, count: i32): i32 {
  let value = 0;
  for (let i = 0; i < count; i++) value = 10 * value + bytes[at + i] - 48;
  return value;
}

/**
 * Of the `count` digits that end at `end`, at most sixteen. A point before the last `decimals` of them is passed over. The value
 * is exact below 2^53. WebAssembly reads the 17 bytes before `end`.
 */
export function valueBefore(bytes: Uint8Array, end: i32, count: i32, decimals: i32): f64 {
  let value = 0;
  for (let left = count; left > 0; left--) value = 10 * value + (bytes[end - left - (left > decimals ? 1 : 0)] - 48);
  return value;
}

function writeDigits(out: Uint8Array, at: i32, n: i32, count: i32): i32 {
  for (let i = count - 1, rest = n; i >= 0; i--, rest = (rest / 10) | 0) out[at + i] = 48 + (rest % 10);
  return at + count;
}

/** Writes n < 10^8 with leading zeros, and returns the position after it. */
export const writeEightDigits = (out: Uint8Array, at: i32, n: i32): i32 => writeDigits(out, at, n, 8);

/** The same without them. */
export function writeShortest(out: Uint8Array, at: i32, n: i32): i32 {
  let count = 1;
  for (let power = 10; power <= n; power *= 10) count++;
  return writeDigits(out, at, n, count);
}

/**
 * Writes a 0 and the fifteen digits of `figures`, and then moves the first `moved` of those one place back, which leaves
 * room for a point. Returns the position after the last digit that was not 0.
 */
export function writeFifteen(out: Uint8Array, at: i32, figures: f64, moved: i32): i32 {
  const upper = Math.floor(figures / 1e8);
  let end = writeEightDigits(out, writeEightDigits(out, at, upper | 0), (figures - upper * 1e8) | 0);
  while (out[end - 1] === 48) end--;
  for (let i = at; i < at + moved; i++) out[i] = out[i + 1];
  return end;
}

/** Sets four items to the low words of the four numbers of 64 bits from `from` on. False unless their high words are 0. */
export function narrowFour(bytes: Uint8Array, from: i32, out: Int32Array, to: i32): boolean {
  let high = 0;
  for (let i = 0; i < 4; i++) {
    out[to + i] = wordAt(bytes, from + 8 * i);
    high |= wordAt(bytes, from + 8 * i + 4);
  }
  return high === 0;
}

export function copySixteen(source: Uint8Array, from: i32, out: Uint8Array, to: i32): void {
  out.set(source.subarray(from, from + 16), to);
}

// Each of these has a bit for each of the 32 bytes from `at` on, the first in the lowest. WebAssembly tests sixteen at once.

function bitsBetween(bytes: Uint8Array, at: i32, low: i32, high: i32): i32 {
  let mask = 0;
  for (let i = 0; i < 32; i++) if (bytes[at + i] >= low && bytes[at + i] <= high) mask |= 1 << i;
  return mask;
}

export const digitBits = (bytes: Uint8Array, at: i32): i32 => bitsBetween(bytes, at, 48, 57);
/** Spaces and tabs. */
export const blankBits = (bytes: Uint8Array, at: i32): i32 =>
  bitsBetween(bytes, at, 32, 32) | bitsBetween(bytes, at, 9, 9);
export const lineFeedBits = (bytes: Uint8Array, at: i32): i32 => bitsBetween(bytes, at, 10, 10);

/**
 * Sets four items to the numbers of up to eight digits, each after a blank, that end before the lowest four bits of `ends`.
 * Where there are fewer bits, the items get anything. Returns the bits that are left.
 */
export function takeFour(bytes: Uint8Array, at: i32, ends: i32, out: Int32Array, to: i32): i32 {
  let left = ends;
  for (let i = to; i < to + 4 && left !== 0; i++, left &= left - 1) {
    const end = at + lowestBit(left);
    let start = end;
    while (bytes[start - 1] >= 48) start--;
    out[i] = valueOfDigits(bytes, start, end - start);
  }
  return left;
}

export const areFourBelow = (items: Int32Array, at: i32, limit: i32): boolean =>
  items.subarray(at, at + 4).every((item) => item < limit);

/** 32 if there is none. */
export const lowestBit = (mask: i32): i32 => (mask === 0 ? 32 : 31 - Math.clz32(mask & -mask));

export const highestBit = (mask: i32): i32 => 31 - Math.clz32(mask);

export function countBits(mask: i32): i32 {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** Whether those are quick. */
export const HAS_VECTORS: boolean = false;

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Sixteen letters of base64 give twelve bytes, and WebAssembly writes four more. False if one is no such letter. */
export function decodeSixteen(text: Uint8Array, from: i32, out: Uint8Array, to: i32): boolean {
  for (let i = 0, word = 0; i < 16; i++) {
    const value = LETTERS.indexOf(String.fromCharCode(text[from + i]));
    if (value < 0) return false;
    word = (word << 6) | value;
    if (i % 4 > 0) out[to + i - 1 - (i >> 2)] = word >> (6 - 2 * (i % 4));
  }
  return true;
}

const bits = new DataView(new ArrayBuffer(8));

/** The sign, the exponent and the first twenty bits of the fraction. */
export function highWord(x: f64): i32 {
  bits.setFloat64(0, x);
  return bits.getInt32(0);
}

export function lowWord(x: f64): i32 {
  bits.setFloat64(0, x);
  return bits.getInt32(4);
}

// A pack is as many reals as the machine takes at once: one here, and two in WebAssembly.

export type pack = number;
export const PACK: i32 = 1;

export const packAt = (items: Float64Array, at: i32): pack => items[at];
export function setPack(items: Float64Array, at: i32, value: pack): void {
  items[at] = value;
}
export const spread = (x: f64): pack => x;
export const packSum = (a: pack, b: pack): pack => a + b;
export const packDifference = (a: pack, b: pack): pack => a - b;
export const packProduct = (a: pack, b: pack): pack => a * b;
export const packQuotient = (a: pack, b: pack): pack => a / b;
export const packRoot = (a: pack): pack => Math.sqrt(a);
export const packMagnitude = (a: pack): pack => Math.abs(a);

// Comparisons give 1 or 0.
export const packLess = (a: pack, b: pack): pack => (a < b ? 1 : 0);
export const packAtMost = (a: pack, b: pack): pack => (a <= b ? 1 : 0);
export const packEqual = (a: pack, b: pack): pack => (a === b ? 1 : 0);
/** The first where the test is neither 0 nor nan. */
export const packChoice = (test: pack, a: pack, b: pack): pack => (test ? a : b);

/** Of a whole number from -1022 to 1023. */
export function packPowerOfTwo(exponent: pack): pack {
  bits.setInt32(0, (exponent + 1023) << 20);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
}
