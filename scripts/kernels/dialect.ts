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

export function wordAt(bytes: Items<u8, i32>, at: i32): i32 {
  return load<i32>(changetype<usize>(bytes) + usize(at));
}

export function setWord(bytes: Items<u8, i32>, at: i32, word: i32): void {
  store<i32>(changetype<usize>(bytes) + usize(at), word);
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
