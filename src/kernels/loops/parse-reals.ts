// These parse plain numbers, and stop before any other, which is for the scanner's general code. The text ends with
// eight zeros. `cursor` holds the position, which they move, then a count of line ends, which they add to.
import {
  countDigits,
  digitBits,
  type f64,
  greatest,
  HAS_VECTORS,
  type i32,
  lowestBit,
  valueBefore,
  valueOfDigits,
} from "../dialect.ts";
import { afterGap, afterLineEnd, afterLines, endsNumber } from "./blanks.ts";
import { LOWER_E, MINUS, PLUS, POINT, ZERO } from "./characters.ts";
import { parseWhole } from "./parse-wholes.ts";
import { MAX_POWER, powerOfTen, scalingError } from "./powers.ts";

/** Setting these bits turns E, D and d into e. */
const TO_LOWER_E = 33;
/** 2^53 */
const EXACT_LIMIT: f64 = 9007199254740992;
const MOST_DIGITS = 30;
/** As a count of decimals: more than any number has digits. */
const NO_POINT = 64;

/** 1 or 0. */
function signLength(c: i32): i32 {
  return ((c - PLUS) & ~(MINUS - PLUS)) === 0 ? 1 : 0;
}

function afterDigits(bytes: Uint8Array, start: i32): i32 {
  let p = start;
  while (bytes[p] >= ZERO && bytes[p] <= ZERO + 9) p++;
  return p;
}

/** `valueBefore` times 10^exponent, in twice the precision. Returns -1 where even that leaves the rounding in doubt. */
function scaledWithCare(
  bytes: Uint8Array,
  end: i32,
  count: i32,
  decimals: i32,
  exponent: i32,
  powers: Float64Array,
): f64 {
  const tailLength = greatest(count - 15, 0);
  if (exponent < -MAX_POWER || exponent + tailLength > MAX_POWER) return -1;
  const head =
    decimals < tailLength
      ? valueBefore(bytes, end - tailLength - 1, count - tailLength, NO_POINT)
      : valueBefore(bytes, end - tailLength, count - tailLength, decimals - tailLength);
  const tail = valueBefore(bytes, end, tailLength, decimals) * powerOfTen(powers, exponent);
  const large = head * powerOfTen(powers, exponent + tailLength);
  const rest = scalingError(powers, head, exponent + tailLength) + tail;
  const doubt = large * 1e-27 + tail * 1e-15;
  const value = large + (rest + doubt);
  return value === large + (rest - doubt) ? value : -1;
}

/** The same, correctly rounded in the quickest way. */
function scaled(bytes: Uint8Array, end: i32, written: i32, decimals: i32, exponent: i32, powers: Float64Array): f64 {
  let count = written;
  while (count > 16) {
    if (bytes[end - count - (count > decimals ? 1 : 0)] !== ZERO)
      return scaledWithCare(bytes, end, count, decimals, exponent, powers);
    count--;
  }
  const digits = valueBefore(bytes, end, count, decimals);
  if (digits < EXACT_LIMIT) {
    // Both operands are exact, so the one operation rounds correctly.
    if ((-exponent | (22 + exponent)) >= 0) return digits / powerOfTen(powers, -exponent);
    if ((exponent | (22 - exponent)) >= 0) return digits * powerOfTen(powers, exponent);
  }
  return scaledWithCare(bytes, end, count, decimals, exponent, powers);
}

/** Sets `out[index]` to the real at `position`. Returns the position after it, or -1. */
function parseReal(bytes: Uint8Array, position: i32, out: Float64Array, index: i32, powers: Float64Array): i32 {
  const first = bytes[position];
  const start = position + signLength(first);
  // One look at 32 bytes finds both the point and the end. A longer number then seems to end before a digit, and is refused.
  const stops = HAS_VECTORS ? ~digitBits(bytes, position) ^ signLength(first) : 0;
  const point = HAS_VECTORS ? position + lowestBit(stops) : afterDigits(bytes, start);
  let end = point;
  let decimals = NO_POINT;
  let exponent = 0;
  if (bytes[point] === POINT) {
    end = HAS_VECTORS ? position + lowestBit(stops & (stops - 1)) : afterDigits(bytes, point + 1);
    decimals = end - point - 1;
    exponent = -decimals;
  }
  const count = point - start - exponent;
  if (((count - 1) | (MOST_DIGITS - count)) < 0) return -1;
  let p = end;
  if (!endsNumber(bytes[p])) {
    if ((bytes[p] | TO_LOWER_E) !== LOWER_E) return -1;
    const sign = bytes[++p];
    p += signLength(sign);
    const length = countDigits(bytes, p);
    if (((length - 1) | (4 - length)) < 0) return -1;
    const size = valueOfDigits(bytes, p, length);
    exponent += sign === MINUS ? -size : size;
    p += length;
    if (!endsNumber(bytes[p])) return -1;
  }
  const value = scaled(bytes, end, count, decimals, exponent, powers);
  if (value < 0) return -1;
  out[index] = value * (first === MINUS ? -1 : 1);
  return p;
}

/** Fills `out` from `from` to `to`, and returns the index that it reached. */
export function parseReals(
  bytes: Uint8Array,
  cursor: Int32Array,
  out: Float64Array,
  from: i32,
  to: i32,
  powers: Float64Array,
): i32 {
  let position = cursor[0];
  let index = from;
  for (; index < to; index++) {
    position = afterLines(bytes, position, cursor);
    const end = parseReal(bytes, position, out, index, powers);
    if (end < 0) break;
    position = end;
  }
  cursor[0] = position;
  return index;
}

/** As `parseRows`, for lines of `width` reals and one whole number, which is in the column `labelColumn`. */
export function parseLabelledRows(
  bytes: Uint8Array,
  cursor: Int32Array,
  reals: Float64Array,
  labels: Int32Array,
  count: i32,
  width: i32,
  labelColumn: i32,
  powers: Float64Array,
): i32 {
  let position = cursor[0];
  let row = 0;
  for (let p = afterLineEnd(bytes, position); row < count && p >= 0; row++) {
    let index = row * width;
    for (let column = 0; column <= width && p >= 0; column++) {
      if (column === labelColumn) p = parseWhole(bytes, p, labels, row);
      else p = parseReal(bytes, p, reals, index++, powers);
      if (p >= 0 && column < width) p = afterGap(bytes, p);
    }
    const next = p < 0 ? p : afterLineEnd(bytes, p);
    if (next < 0) break;
    position = p;
    p = next;
  }
  cursor[0] = position;
  cursor[1] += row;
  return row;
}
