// AssemblyScript's side of src/kernels/dialect.ts.
// biome-ignore-all lint/correctness/noPrecisionLoss: the literals are 64-bit integers

import {
  byHundreds,
  byTens,
  byTenThousands,
  byTwelveBits,
  bytesOfWords,
  classesOfColumns,
  classesOfRows,
  digitBound,
  digitOffset,
  distancesFromEnd,
  distancesOfRows,
  hundreds,
  lineFeeds,
  lowHalves,
  overHundred,
  overTen,
  places,
  slashes,
  spaces,
  tabs,
  tensToOnes,
  zeroDigits,
} from "./vectors";

/** An array is only the address of its first item. */
@unmanaged
export class Items<Stored, Value> {
  @inline @operator("[]") get(index: i32): Value {
    return load<Stored>(changetype<usize>(this) + usize(index) * sizeof<Stored>()) as Value;
  }

  @inline @operator("[]=") set(index: i32, value: Value): void {
    store<Stored>(changetype<usize>(this) + usize(index) * sizeof<Stored>(), value);
  }
}

export function toInt(x: f64): i32 {
  return i32(x);
}

export function times(a: i32, b: i32): i32 {
  return a * b;
}

export function least(a: i32, b: i32): i32 {
  return min(a, b);
}

export function greatest(a: i32, b: i32): i32 {
  return max(a, b);
}

const ZEROS: u64 = 0x30303030_30303030;

/** Eight bytes, the first in the low bits, with each digit as its value. */
function digitsAt(bytes: Items<u8, i32>, at: i32): u64 {
  return load<u64>(changetype<usize>(bytes) + usize(at)) ^ ZEROS;
}

export function countDigits(bytes: Items<u8, i32>, at: i32): i32 {
  const digits = digitsAt(bytes, at);
  // Adding 118 sets the high bit of a byte that is above 9.
  return i32(ctz(((digits + 0x76767676_76767676) | digits) & 0x80808080_80808080)) >> 3;
}

export function valueOfDigits(bytes: Items<u8, i32>, at: i32, count: i32): i32 {
  // In two steps, since a shift by 64 would do nothing.
  const half = u64(32 - 4 * count);
  const digits = (digitsAt(bytes, at) << half) << half;
  const pairs = ((digits * (1 + (10 << 8))) >> 8) & 0x00ff00ff_00ff00ff;
  const fours = ((pairs * (1 + (100 << 16))) >> 16) & 0x0000ffff_0000ffff;
  return i32((fours * (1 + (u64(10000) << 32))) >> 32);
}

/** The reverse of that. Each product and shift is a division by 10000, 100 or 10. */
function digitsOf(n: i32): u64 {
  const fours = foursIn(u64(u32(n)));
  const pairs = (fours << 16) - (((fours * 5243) >> 19) & 0x0000007f_0000007f) * ((100 << 16) - 1);
  return (pairs << 8) - (((pairs * 103) >> 10) & 0x000f000f_000f000f) * ((10 << 8) - 1);
}

export function writeEightDigits(out: Items<u8, i32>, at: i32, n: i32): i32 {
  store<u64>(changetype<usize>(out) + usize(at), digitsOf(n) | ZEROS);
  return at + 8;
}

export function writeShortest(out: Items<u8, i32>, at: i32, n: i32): i32 {
  const digits = digitsOf(n);
  const leadingBits = ctz(digits | (u64(1) << 56)) & 56;
  store<u64>(changetype<usize>(out) + usize(at), (digits | ZEROS) >> leadingBits);
  return at + 8 - (i32(leadingBits) >> 3);
}

/** Of a whole number below 10^8: its first four digits in the low word, and its last four in the high one. */
function foursIn(n: u64): u64 {
  return (n << 32) - ((n * 109951163) >> 40) * ((u64(10000) << 32) - 1);
}

export function writeFifteen(out: Items<u8, i32>, at: i32, figures: f64, moved: i32): i32 {
  const whole = wholeOf(figures);
  const upper = wholeOf(floor(figures / 1e8));
  const digits = digitsOfFours(i64x2(foursIn(upper), foursIn(whole - upper * 100000000)));
  const text = v128.or(digits, zeroDigits);
  const start = changetype<usize>(out) + usize(at);
  const next = i8x16.shuffle(text, text, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0);
  v128.store(start, v128.bitselect(next, text, i8x16.gt_s(i8x16.splat(i8(moved)), places)));
  return at + 32 - clz(i8x16.bitmask(i8x16.gt_s(text, zeroDigits)));
}

/** Adding 2^52 leaves a whole number in the low bits. */
function wholeOf(x: f64): u64 {
  return (reinterpret<u64>(x + 4503599627370496) << 12) >> 12;
}

function digitsOfFours(fours: v128): v128 {
  const upper = i32x4.shr_u(i32x4.dot_i16x8_s(fours, overHundred), 19);
  const pairs = v128.or(upper, i32x4.shl(i16x8.sub(fours, i16x8.mul(upper, hundreds)), 16));
  const tens = i16x8.shr_u(i16x8.mul(pairs, overTen), 10);
  return i16x8.sub(i16x8.shl(pairs, 8), i16x8.mul(tens, tensToOnes));
}

export const HAS_VECTORS = true;

export function narrowFour(bytes: Items<u8, i32>, from: i32, out: Items<i32, i32>, to: i32): boolean {
  const first = v128.load(changetype<usize>(bytes) + usize(from));
  const second = v128.load(changetype<usize>(bytes) + usize(from), 16);
  v128.store(changetype<usize>(out) + 4 * usize(to), i32x4.shuffle(first, second, 0, 2, 4, 6));
  return !v128.any_true(i64x2.shr_u(v128.or(first, second), 32));
}

export function copySixteen(source: Items<u8, i32>, from: i32, out: Items<u8, i32>, to: i32): void {
  v128.store(changetype<usize>(out) + usize(to), v128.load(changetype<usize>(source) + usize(from)));
}

function bitsOf(first: v128, second: v128): i32 {
  return i8x16.bitmask(first) | (i8x16.bitmask(second) << 16);
}

export function digitBits(bytes: Items<u8, i32>, at: i32): i32 {
  const start = changetype<usize>(bytes) + usize(at);
  const offset = digitOffset;
  const bound = digitBound;
  return bitsOf(
    i8x16.gt_s(bound, i8x16.add(v128.load(start), offset)),
    i8x16.gt_s(bound, i8x16.add(v128.load(start, 16), offset)),
  );
}

function areBlank(text: v128): v128 {
  return v128.or(i8x16.eq(text, spaces), i8x16.eq(text, tabs));
}

export function blankBits(bytes: Items<u8, i32>, at: i32): i32 {
  const start = changetype<usize>(bytes) + usize(at);
  return bitsOf(areBlank(v128.load(start)), areBlank(v128.load(start, 16)));
}

export function lineFeedBits(bytes: Items<u8, i32>, at: i32): i32 {
  const start = changetype<usize>(bytes) + usize(at);
  return bitsOf(i8x16.eq(v128.load(start), lineFeeds), i8x16.eq(v128.load(start, 16), lineFeeds));
}

/** Sixteen digits as four numbers of four. */
function foursOf(digits: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, byTens), 8), byHundreds);
}

function eightsOf(first: v128, second: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(first, second), byTenThousands);
}

/** The digits that end eight bytes at each address, after zeros. A byte below the digits comes before them, unless they are eight. */
function lastDigits(first: usize, second: usize): v128 {
  const text = v128.load_lane<u64>(second, v128.load_zero<u64>(first), 1);
  const zeros = zeroDigits;
  let before = i8x16.gt_s(zeros, text);
  before = v128.or(before, i64x2.shr_u(before, 8));
  before = v128.or(before, i64x2.shr_u(before, 16));
  before = v128.or(before, i64x2.shr_u(before, 32));
  return v128.andnot(v128.xor(text, zeros), before);
}

export function takeFour(bytes: Items<u8, i32>, at: i32, ends: i32, out: Items<i32, i32>, to: i32): i32 {
  const start = changetype<usize>(bytes) + usize(at) - 8;
  const second = ends & (ends - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  const values = eightsOf(
    foursOf(lastDigits(start + usize(ctz(ends)), start + usize(ctz(second)))),
    foursOf(lastDigits(start + usize(ctz(third)), start + usize(ctz(fourth)))),
  );
  v128.store(changetype<usize>(out) + 4 * usize(to), values);
  return fourth & (fourth - 1);
}

export function areFourBelow(items: Items<i32, i32>, at: i32, limit: i32): boolean {
  return i32x4.bitmask(i32x4.lt_s(v128.load(changetype<usize>(items) + 4 * usize(at)), i32x4.splat(limit))) === 15;
}

export function valueBefore(bytes: Items<u8, i32>, end: i32, count: i32, decimals: i32): f64 {
  const start = changetype<usize>(bytes) + usize(end) - 17;
  const distances = distancesFromEnd;
  const text = v128.bitselect(v128.load(start), v128.load(start, 1), i8x16.gt_s(distances, i8x16.splat(i8(decimals))));
  const fours = foursOf(v128.andnot(v128.xor(text, zeroDigits), i8x16.gt_s(distances, i8x16.splat(i8(count)))));
  const eights = i64x2.extract_lane(eightsOf(fours, fours), 0);
  return f64((eights & 0xffffffff) * 100000000 + (eights >>> 32));
}

export function lowestBit(mask: i32): i32 {
  return ctz(mask);
}

export function highestBit(mask: i32): i32 {
  return 31 - clz(mask);
}

export function countBits(mask: i32): i32 {
  return popcnt(mask);
}

export function wordAt(bytes: Items<u8, i32>, at: i32): i32 {
  return load<i32>(changetype<usize>(bytes) + usize(at));
}

export function setWord(bytes: Items<u8, i32>, at: i32, word: i32): void {
  store<i32>(changetype<usize>(bytes) + usize(at), word);
}

/** Each half of a letter picks a set of classes from a table. A letter of base64 has no class in both. */
export function decodeSixteen(text: Items<u8, i32>, from: i32, out: Items<u8, i32>, to: i32): boolean {
  const letters = v128.load(changetype<usize>(text) + usize(from));
  const high = v128.and(i16x8.shr_u(letters, 4), lowHalves);
  const ofColumn = i8x16.swizzle(classesOfColumns, v128.and(letters, lowHalves));
  if (v128.any_true(v128.and(i8x16.swizzle(classesOfRows, high), ofColumn))) return false;
  const values = i8x16.add(letters, i8x16.swizzle(distancesOfRows, i8x16.add(high, i8x16.eq(letters, slashes))));
  const pairs = v128.or(i16x8.shr_u(i16x8.shl(values, 8), 2), i16x8.shr_u(values, 8));
  v128.store(changetype<usize>(out) + usize(to), i8x16.swizzle(i32x4.dot_i16x8_s(pairs, byTwelveBits), bytesOfWords));
  return true;
}

export function highWord(x: f64): i32 {
  return i32(reinterpret<i64>(x) >> 32);
}

export function lowWord(x: f64): i32 {
  return i32(reinterpret<i64>(x));
}

export type pack = v128;
export const PACK: i32 = 2;

export function packAt(items: Items<f64, f64>, at: i32): v128 {
  return v128.load(changetype<usize>(items) + (usize(at) << 3));
}

export function setPack(items: Items<f64, f64>, at: i32, value: v128): void {
  v128.store(changetype<usize>(items) + (usize(at) << 3), value);
}

export function spread(x: f64): v128 {
  return f64x2.splat(x);
}

export function packSum(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function packDifference(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function packProduct(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function packQuotient(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function packRoot(a: v128): v128 {
  return f64x2.sqrt(a);
}

export function packMagnitude(a: v128): v128 {
  return f64x2.abs(a);
}

export function packLess(a: v128, b: v128): v128 {
  return v128.and(f64x2.lt(a, b), f64x2.splat(1));
}

export function packAtMost(a: v128, b: v128): v128 {
  return v128.and(f64x2.le(a, b), f64x2.splat(1));
}

export function packEqual(a: v128, b: v128): v128 {
  return v128.and(f64x2.eq(a, b), f64x2.splat(1));
}

export function packChoice(test: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, f64x2.gt(f64x2.abs(test), f64x2.splat(0)));
}

/** Adding 2^52 leaves a small whole number in the low bits. */
export function packPowerOfTwo(exponent: v128): v128 {
  return i64x2.shl(f64x2.add(exponent, f64x2.splat(4503599627370496 + 1023)), 52);
}
