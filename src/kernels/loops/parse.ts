// These parse plain numbers, and stop before any other, which is for the scanner's general code. The text ends with
// eight zeros. `cursor` holds the position, which they move, then a count of line ends, which they add to.
import {
  bytesBetween,
  bytesEqual,
  countBits,
  countDigits,
  type f64,
  HAS_VECTORS,
  highestBit,
  type i32,
  lowestBit,
  valueOfDigits,
} from "../dialect.ts";
import { MAX_POWER, powerOfTen, scalingError } from "./powers.ts";

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_D = 100;
const LOWER_E = 101;
/** 2^53 */
const EXACT_LIMIT: f64 = 9007199254740992;

function endsNumber(c: i32): boolean {
  return c === LF || c === SPACE || c === CR || c === TAB;
}

/** Works in twice the precision. Returns -1 where even that leaves the rounding in doubt. */
function parseLongDigits(bytes: Uint8Array, start: i32, end: i32, exponent: i32, powers: Float64Array): f64 {
  let head: f64 = 0;
  let tail: f64 = 0;
  let tailLength = 0;
  for (let p = start; p < end; p++) {
    if (bytes[p] === POINT) continue;
    if (head < 1e14) head = head * 10 + (bytes[p] - ZERO);
    else {
      tail = tail * 10 + (bytes[p] - ZERO);
      tailLength++;
    }
  }
  if (tailLength > 15 || Math.abs(exponent) + tailLength > MAX_POWER) return -1;
  const large = head * powerOfTen(powers, exponent + tailLength);
  const rest = scalingError(powers, head, exponent + tailLength) + tail * powerOfTen(powers, exponent);
  const doubt = large * 1e-27;
  const value = large + (rest + doubt);
  return value === large + (rest - doubt) ? value : -1;
}

/** Sets `out[index]` to the real at `position`, correctly rounded. Returns the position after it, or -1. */
function parseReal(bytes: Uint8Array, position: i32, out: Float64Array, index: i32, powers: Float64Array): i32 {
  const isNegative = bytes[position] === MINUS;
  const start = isNegative || bytes[position] === PLUS ? position + 1 : position;
  let count = countDigits(bytes, start);
  let mantissa: f64 = valueOfDigits(bytes, start, count);
  let p = start + count;
  while (count === 8) {
    count = countDigits(bytes, p);
    mantissa = mantissa * powerOfTen(powers, count) + valueOfDigits(bytes, p, count);
    p += count;
  }
  let exponent = 0;
  if (bytes[p] === POINT) {
    const fraction = ++p;
    do {
      count = countDigits(bytes, p);
      mantissa = mantissa * powerOfTen(powers, count) + valueOfDigits(bytes, p, count);
      p += count;
    } while (count === 8);
    exponent = fraction - p;
    if (p === start + 1) return -1;
  }
  if (p === start) return -1;
  const digitsEnd = p;
  if (!endsNumber(bytes[p])) {
    if ((bytes[p] | 32) !== LOWER_E && (bytes[p] | 32) !== LOWER_D) return -1;
    const sign = bytes[++p];
    if (sign === MINUS || sign === PLUS) p++;
    count = countDigits(bytes, p);
    if (count === 0 || count > 4 || !endsNumber(bytes[p + count])) return -1;
    exponent += sign === MINUS ? -valueOfDigits(bytes, p, count) : valueOfDigits(bytes, p, count);
    p += count;
  }
  let value: f64 = 0;
  if (mantissa < EXACT_LIMIT && exponent >= -22 && exponent <= 22) {
    // Both operands are exact, so the one operation rounds correctly.
    value = exponent < 0 ? mantissa / powerOfTen(powers, -exponent) : mantissa * powerOfTen(powers, exponent);
  } else {
    value = parseLongDigits(bytes, start, digitsEnd, exponent, powers);
    if (value < 0) return -1;
  }
  out[index] = isNegative ? -value : value;
  return p;
}

/** The same for the first digits of a whole number: at most eight, whatever follows them. */
function parseWhole(bytes: Uint8Array, position: i32, out: Int32Array, index: i32): i32 {
  const count = countDigits(bytes, position);
  out[index] = valueOfDigits(bytes, position, count);
  return count === 0 ? -1 : position + count;
}

function afterBlanks(bytes: Uint8Array, position: i32): i32 {
  let p = position;
  while (bytes[p] === SPACE || bytes[p] === TAB) p++;
  return p;
}

/** The start of the next word of the line, or -1 if no blank comes first. */
function afterGap(bytes: Uint8Array, position: i32): i32 {
  return bytes[position] === SPACE || bytes[position] === TAB ? afterBlanks(bytes, position + 1) : -1;
}

/** The start of the first word of the next line, if this one has no more words. Otherwise -1. */
function afterLineEnd(bytes: Uint8Array, position: i32): i32 {
  const p = afterBlanks(bytes, position);
  if (bytes[p] !== LF && bytes[p] !== CR) return -1;
  return afterBlanks(bytes, bytes[p] === CR && bytes[p + 1] === LF ? p + 2 : p + 1);
}

/** The start of the next word, on whichever line. */
function afterLines(bytes: Uint8Array, start: i32, cursor: Int32Array): i32 {
  let position = start;
  let c = bytes[position];
  while (c === SPACE || c === LF || c === TAB || (c === CR && bytes[position + 1] === LF)) {
    if (c === LF) cursor[1]++;
    c = bytes[++position];
  }
  return position;
}

/** The bits below that one. */
function bitsBelow(bit: i32): i32 {
  return bit < 32 ? ~(-1 << bit) : -1;
}

/** Takes the numbers that start and end at those bits of the 32 bytes from `at` on. False unless all are short, and below `limit`. */
function takeMarked(
  bytes: Uint8Array,
  at: i32,
  startBits: i32,
  endBits: i32,
  limit: i32,
  out: Int32Array,
  first: i32,
): boolean {
  let margins = 0;
  for (let starts = startBits, ends = endBits, i = first; ends !== 0; starts &= starts - 1, ends &= ends - 1) {
    const start = lowestBit(starts);
    const length = lowestBit(ends) - start;
    const value = valueOfDigits(bytes, at + start, length);
    margins |= (8 - length) | (limit - 1 - value);
    out[i++] = value;
  }
  return margins >= 0;
}

/** The same as `parseIndices`, 32 bytes at a time, while all is plain. Where a number ends then does not wait for the one before. */
function parseManyIndices(bytes: Uint8Array, cursor: Int32Array, out: Int32Array, count: i32): i32 {
  let position = cursor[0];
  let index = 0;
  let lines = 0;
  while (index + 16 < count) {
    const digits = bytesBetween(bytes, position, ZERO, ZERO + 9);
    const breaks = bytesEqual(bytes, position, LF);
    const blanks = breaks | bytesEqual(bytes, position, SPACE) | bytesEqual(bytes, position, TAB);
    const ends = (digits << 1) & ~digits;
    if ((digits | blanks) !== -1 || ends === 0) break;
    if (!takeMarked(bytes, position, digits & ~(digits << 1), ends, 1 << 30, out, index)) break;
    index += countBits(ends);
    lines += countBits(breaks);
    position += highestBit(blanks) + 1;
  }
  cursor[0] = position;
  cursor[1] += lines;
  return index;
}

/** Up to `count` whole numbers with no sign, and any blanks between them. Returns how many it took. */
export function parseIndices(bytes: Uint8Array, cursor: Int32Array, out: Int32Array, count: i32): i32 {
  let index = HAS_VECTORS ? parseManyIndices(bytes, cursor, out, count) : 0;
  let position = cursor[0];
  for (; index < count; index++) {
    position = afterLines(bytes, position, cursor);
    const end = parseWhole(bytes, position, out, index);
    if (end < 0 || !endsNumber(bytes[end])) break;
    position = end;
  }
  cursor[0] = position;
  return index;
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

/** A line of just `width` plain numbers below `limit`, 32 bytes at a time. Returns where its LF is, or else -1. */
function parsePlainLine(bytes: Uint8Array, start: i32, out: Int32Array, first: i32, width: i32, limit: i32): i32 {
  let position = start;
  let left = width;
  let stop = 32;
  while (stop === 32) {
    stop = lowestBit(bytesEqual(bytes, position, LF));
    const line = bitsBelow(stop);
    const digits = bytesBetween(bytes, position, ZERO, ZERO + 9) & line;
    const blanks = (bytesEqual(bytes, position, SPACE) | bytesEqual(bytes, position, TAB)) & line;
    const ends = (digits << 1) & ~digits;
    const index = first + width - left;
    left -= countBits(ends);
    if ((digits | blanks) !== line || left < 0 || (stop === 32 && blanks === 0)) return -1;
    if (!takeMarked(bytes, position, digits & ~(digits << 1), ends, limit, out, index)) return -1;
    position += stop === 32 ? highestBit(blanks) + 1 : stop;
  }
  return left === 0 ? position : -1;
}

/**
 * Up to `count` lines, each of `width` whole numbers below `limit`, after `letter` unless
 * that is 0. The cursor is at the end of the line before. Returns how many it took.
 */
export function parseRows(
  bytes: Uint8Array,
  cursor: Int32Array,
  out: Int32Array,
  count: i32,
  letter: i32,
  width: i32,
  limit: i32,
): i32 {
  let position = cursor[0];
  let row = 0;
  for (let p = afterLineEnd(bytes, position); row < count && p >= 0; row++) {
    if (letter !== 0) p = bytes[p] === letter ? afterGap(bytes, p + 1) : -1;
    const end = HAS_VECTORS && p >= 0 ? parsePlainLine(bytes, p, out, row * width, width, limit) : -1;
    if (end >= 0) {
      position = end;
      p = afterBlanks(bytes, end + 1);
      continue;
    }
    const last = (row + 1) * width - 1;
    for (let i = row * width; i <= last && p >= 0; i++) {
      p = parseWhole(bytes, p, out, i);
      if (out[i] >= limit) p = -1;
      if (p >= 0 && i < last) p = afterGap(bytes, p);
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

/** The same for lines of `width` reals and one whole number, which is in the column `labelColumn`. */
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
