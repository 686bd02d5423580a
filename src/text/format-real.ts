import { EXACT_POWERS, product, timesPowerOfTen } from "./powers-of-ten.ts";

/** No real takes more room than this while it is written. */
export const MAX_REAL_BYTES = 48;

const [ZERO, PLUS, MINUS, POINT, LOWER_E] = [48, 43, 45, 46, 101];
const bits = new DataView(new ArrayBuffer(8));

const PAIRS = new Int32Array(100).map((_, n) => Math.floor(n / 10) | ((n % 10) << 8) | 0x3030);

/** The four ASCII digits of n < 10000, first digit in the low byte. */
export function fourDigits(n: number): number {
  const hundreds = Math.imul(n, 5243) >> 19;
  return PAIRS[hundreds] | (PAIRS[n - Math.imul(hundreds, 100)] << 16);
}

/** Writes `items[index]`, which as an argument would be boxed, as C's `%.{digits}g`, correctly rounded, and returns the position after it. */
export function writeReal(out: DataView, position: number, items: Float64Array, index: number, digits: number): number {
  const x = items[index];
  const size = Math.abs(x);
  if (x === 0 && 1 / x > 0) {
    out.setUint8(position, ZERO);
    return position + 1;
  }
  if (!(size > 1e-200 && size < 1e200) || digits > 15) return writeAscii(out, position, formatReal(x, digits));

  bits.setFloat64(0, size);
  // floor(binary exponent × log10 2): the decimal exponent, or one less.
  let exponent = (((bits.getUint16(0) >> 4) - 1023) * 78913) >> 18;
  timesPowerOfTen(size, digits - 1 - exponent);
  if (product[0] >= EXACT_POWERS[digits]) timesPowerOfTen(size, digits - 1 - ++exponent);
  let mantissa = Math.floor(product[0]);
  const excess = product[0] - mantissa + product[1] - 0.5;
  if (Math.abs(excess) < 1e-9) return writeAscii(out, position, formatReal(x, digits));
  if (excess > 0) mantissa++;
  if (mantissa === EXACT_POWERS[digits]) {
    mantissa /= 10;
    exponent++;
  }

  let at = position;
  if (x < 0) out.setUint8(at++, MINUS);
  const scientific = exponent < -4 || exponent >= digits;
  const leading = scientific ? 1 : exponent + 1;
  // Sixteen digits are written, the first always 0: it is the room for the point, or a zero after it.
  const start = leading > 0 ? at : at + 1 - leading;
  if (leading <= 0) out.setInt32(at, 0x30303030, true);
  const padded = mantissa * EXACT_POWERS[15 - digits];
  const upper = Math.floor(padded / 1e8) | 0;
  const lower = (padded - upper * 1e8) | 0;
  writeEightDigits(out, start, upper);
  writeEightDigits(out, start + 8, lower);
  for (let i = 0; i < leading; i++) out.setUint8(at + i, out.getUint8(at + i + 1));
  out.setUint8(at + Math.max(leading, 1), POINT);
  let end = start + (lower === 0 && leading < 8 ? 8 : 16);
  while (out.getUint8(end - 1) === ZERO) end--;
  if (out.getUint8(end - 1) === POINT) end--;
  return scientific ? writeExponent(out, end, exponent) : end;
}

function writeEightDigits(out: DataView, position: number, n: number): void {
  const upper = (n / 10000) | 0;
  out.setInt32(position, fourDigits(upper), true);
  out.setInt32(position + 4, fourDigits(n - upper * 10000), true);
}

function writeExponent(out: DataView, position: number, exponent: number): number {
  const size = Math.abs(exponent);
  const length = size < 100 ? 2 : 3;
  out.setUint8(position, LOWER_E);
  out.setUint8(position + 1, exponent < 0 ? MINUS : PLUS);
  out.setInt32(position + 2, fourDigits(size) >> (32 - 8 * length), true);
  return position + 2 + length;
}

function writeAscii(out: DataView, position: number, text: string): number {
  for (let i = 0; i < text.length; i++) out.setUint8(position + i, text.charCodeAt(i));
  return position + text.length;
}

/** `x` as C's `%.{digits}g`. Slow, and right for every double. */
export function formatReal(x: number, digits = 15): string {
  if (Number.isNaN(x)) return "nan";
  if (x < 0 || Object.is(x, -0)) return `-${formatReal(-x, digits)}`;
  if (x === Infinity) return "inf";
  let [mantissa, power] = x.toExponential(digits - 1).split("e");
  // JavaScript rounds an exact tie up, and C to even.
  const [exact, exactPower] = x.toExponential(100).split("e");
  if (/^[02468]50*$/.test(exact.replace(".", "").slice(digits - 1))) {
    [mantissa, power] = [exact.slice(0, digits + 1), exactPower];
  }
  const figures = mantissa.replace(".", "");
  const exponent = Number(power);
  const pointed = (text: string, leading: number): string =>
    `${text.slice(0, leading)}.${text.slice(leading)}`.replace(/\.?0*$/, "");
  if (exponent < -4 || exponent >= digits)
    return `${pointed(figures, 1)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  return exponent < 0 ? pointed("0".repeat(-exponent) + figures, 1) : pointed(figures, exponent + 1);
}

/** C's `%g`. */
export const formatShort = (x: number): string => formatReal(x, 6);

export const formatPoint = (point: ArrayLike<number>): string => `(${Array.from(point, formatShort).join(", ")})`;
