import {
  copySixteen,
  type f64,
  greatest,
  HAS_VECTORS,
  highWord,
  type i32,
  lowWord,
  setWord,
  times,
  wordAt,
  writeEightDigits,
  writeFifteen,
  writeShortest,
} from "../dialect.ts";
import { LF, LOWER_E, MINUS, PLUS, POINT, SPACE, TAB, ZERO } from "./characters.ts";
import { powerOfTen, scalingError } from "./powers.ts";

const FOUR_ZEROS = 0x30303030;
/** About 1e200, which leaves room within the table of powers. */
const MOST_BINARY_EXPONENT = 664;

/** `n` is not negative. Like all that write here, it returns the position after it. */
export function writeInteger(out: Uint8Array, position: i32, n: i32): i32 {
  if (n < 100000000) return writeShortest(out, position, n);
  return writeEightDigits(out, writeShortest(out, position, (n / 100000000) | 0), n % 100000000);
}

function writeExponent(out: Uint8Array, position: i32, exponent: i32): i32 {
  const size = exponent < 0 ? -exponent : exponent;
  out[position] = LOWER_E;
  out[position + 1] = exponent < 0 ? MINUS : PLUS;
  out[position + 2] = ZERO;
  return writeShortest(out, size < 10 ? position + 3 : position + 2, size);
}

/** `figures` has fifteen digits, of which the first stands for 10^exponent. */
function writeFigures(out: Uint8Array, at: i32, figures: f64, exponent: i32, isScientific: boolean): i32 {
  const leading = isScientific ? 1 : exponent + 1;
  // The 0 that is written before the digits is the room for the point, or a zero after it.
  setWord(out, at, FOUR_ZEROS);
  const last = writeFifteen(out, at + greatest(1 - leading, 0), figures, leading);
  const point = at + greatest(leading, 1);
  out[point] = POINT;
  const end = last <= point + 1 ? point : last;
  return isScientific ? writeExponent(out, end, exponent) : end;
}

/** As C's `%.{digits}g`, correctly rounded. Returns -1 for a real that needs the slow, exact way. */
export function writeReal(out: Uint8Array, position: i32, x: f64, digits: i32, powers: Float64Array): i32 {
  const high = highWord(x);
  const at = high < 0 ? position + 1 : position;
  out[position] = MINUS;
  if (x === 0) {
    out[at] = ZERO;
    return at + 1;
  }
  const size = Math.abs(x);
  const binaryExponent = ((high >> 20) & 0x7ff) - 1023;
  if (((MOST_BINARY_EXPONENT - binaryExponent) | (MOST_BINARY_EXPONENT + binaryExponent) | (15 - digits)) < 0)
    return -1;
  // floor(binary exponent × log10 2) is the decimal exponent, or one less.
  let exponent = (binaryExponent * 78913) >> 18;
  const limit = powerOfTen(powers, digits);
  exponent += size * powerOfTen(powers, digits - 1 - exponent) >= limit ? 1 : 0;
  const scaled = size * powerOfTen(powers, digits - 1 - exponent);
  let mantissa = Math.floor(scaled);
  // The error decides only one rounding in four, but a branch that cannot be foreseen costs more than it does.
  const excess = scaled - mantissa - 0.5 + scalingError(powers, size, digits - 1 - exponent);
  if (Math.abs(excess) < 1e-9) return -1;
  mantissa += Math.ceil(excess);
  if (mantissa === limit) {
    mantissa /= 10;
    exponent++;
  }
  return writeFigures(
    out,
    at,
    mantissa * powerOfTen(powers, 15 - digits),
    exponent,
    ((exponent + 4) | (digits - 1 - exponent)) < 0,
  );
}

// A slot has the text of a real, then its length, which is 0 while it is free, and then the two words of the real.
export const SLOT_BYTES = 32;
const LENGTH_AT = 23;
export const SLOT_BITS = 13;

/** The same by way of slots with the latest reals, which is far quicker for one that has a slot. */
function writeKnown(out: Uint8Array, position: i32, x: f64, digits: i32, powers: Float64Array, slots: Uint8Array): i32 {
  const high = highWord(x);
  const low = lowWord(x);
  const slot = SLOT_BYTES * (times(high ^ times(low, 0x2545f491), 0x61c88647) >>> (32 - SLOT_BITS));
  const length = slots[slot + LENGTH_AT];
  if (length > 0 && ((wordAt(slots, slot + 24) ^ high) | (wordAt(slots, slot + 28) ^ low)) === 0) {
    copySixteen(slots, slot, out, position);
    copySixteen(slots, slot + 16, out, position + 16);
    return position + length;
  }
  const end = writeReal(out, position, x, digits, powers);
  if (end < 0) return end;
  copySixteen(out, position, slots, slot);
  copySixteen(out, position + 16, slots, slot + 16);
  slots[slot + LENGTH_AT] = end - position;
  setWord(slots, slot + 24, high);
  setWord(slots, slot + 28, low);
  return end;
}

/**
 * Writes the items from `from` to `to` of a table that is `width` wide, up to one that needs the slow way. `gaps` has
 * three numbers for each column: the length of the text that follows it, and two words of that text. Returns the index
 * that it reached, and leaves the length of all that it wrote in `written`. `slots` are used if there are any.
 */
export function formatReals(
  out: Uint8Array,
  written: Int32Array,
  items: Float64Array,
  from: i32,
  to: i32,
  gaps: Int32Array,
  width: i32,
  digits: i32,
  powers: Float64Array,
  slots: Uint8Array,
  slotCount: i32,
): i32 {
  let at = 0;
  let index = from;
  for (let column = from % width; index < to; index++) {
    const x = items[index];
    const end =
      HAS_VECTORS && slotCount > 0
        ? writeKnown(out, at, x, digits, powers, slots)
        : writeReal(out, at, x, digits, powers);
    if (end < 0) break;
    at = end + gaps[3 * column];
    setWord(out, end, gaps[3 * column + 1]);
    setWord(out, end + 4, gaps[3 * column + 2]);
    column = column + 1 < width ? column + 1 : 0;
  }
  written[0] = at;
  return index;
}

/** `count` lines of `width` integers, each after a letter and a tab. */
export function formatRows(out: Uint8Array, items: Int32Array, count: i32, width: i32, letter: i32): i32 {
  let at = 0;
  for (let start = 0; start < count * width; start += width) {
    setWord(out, at, letter | (TAB << 8));
    at += 2;
    for (let i = start; i < start + width; i++) {
      at = writeInteger(out, at, items[i]);
      out[at++] = SPACE;
    }
    out[at - 1] = LF;
  }
  return at;
}
