// AssemblyScript's side of src/kernels/dialect.ts.
// biome-ignore-all lint/correctness/noPrecisionLoss: the literals are 64-bit integers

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
  const upper = (u64(u32(n)) * 109951163) >> 40;
  const fours = upper | ((u64(u32(n)) - 10000 * upper) << 32);
  const hundreds = ((fours * 5243) >> 19) & 0x0000007f_0000007f;
  const pairs = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f_000f000f;
  return tens | ((pairs - 10 * tens) << 8);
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

export function countTrailingZeros(digits: Items<u8, i32>, at: i32): i32 {
  return i32(clz(digitsAt(digits, at))) >> 3;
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

export function bytesBetween(bytes: Items<u8, i32>, at: i32, low: i32, high: i32): i32 {
  const start = changetype<usize>(bytes) + usize(at);
  const offset = i8x16.splat(i8(128 - low));
  const bound = i8x16.splat(i8(high - low - 127));
  const first = i8x16.bitmask(i8x16.gt_s(bound, i8x16.add(v128.load(start), offset)));
  return first | (i8x16.bitmask(i8x16.gt_s(bound, i8x16.add(v128.load(start, 16), offset))) << 16);
}

export function bytesEqual(bytes: Items<u8, i32>, at: i32, byte: i32): i32 {
  const start = changetype<usize>(bytes) + usize(at);
  const all = i8x16.splat(i8(byte));
  return i8x16.bitmask(i8x16.eq(v128.load(start), all)) | (i8x16.bitmask(i8x16.eq(v128.load(start, 16), all)) << 16);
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
  const high = i8x16.shr_u(letters, 4);
  const low = v128.and(letters, i8x16.splat(15));
  // Rows 2 to 7 of ASCII have the classes 1, 2, 4, 8, 4 and 8, and the others 16. A column has those of the rows that lack it.
  const ofRow = i8x16.swizzle(i8x16(16, 16, 1, 2, 4, 8, 4, 8, 16, 16, 16, 16, 16, 16, 16, 16), high);
  const ofColumn = i8x16.swizzle(i8x16(21, 17, 17, 17, 17, 17, 17, 17, 17, 17, 19, 26, 27, 27, 27, 26), low);
  if (v128.any_true(v128.and(ofRow, ofColumn))) return false;
  // The letters of a row have one distance to their values, but for the slash, which takes that of row 1.
  const row = i8x16.add(high, i8x16.eq(letters, i8x16.splat(47)));
  const values = i8x16.add(
    letters,
    i8x16.swizzle(i8x16(0, 16, 19, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0), row),
  );
  const pairs = v128.or(i16x8.shr_u(i16x8.shl(values, 8), 2), i16x8.shr_u(values, 8));
  const words = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x1_1000));
  v128.store(
    changetype<usize>(out) + usize(to),
    i8x16.swizzle(words, i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0)),
  );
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
