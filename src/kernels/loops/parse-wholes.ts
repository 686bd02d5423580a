// Whole numbers with no sign. The text and the cursor are as in parse-reals.ts.
import {
  areFourBelow,
  blankBits,
  countBits,
  countDigits,
  digitBits,
  HAS_VECTORS,
  highestBit,
  type i32,
  lineFeedBits,
  lowestBit,
  takeFour,
  valueOfDigits,
  wordAt,
} from "../dialect.ts";
import { afterGap, afterLineEnd, afterLines, endsNumber } from "./blanks.ts";
import { LF, SPACE, TAB } from "./characters.ts";

/** So many numbers fit in 32 bytes. */
const MOST_IN_VIEW = 16;

/** Sets `out[index]` from at most eight digits, whatever follows them. Returns the position after them, or -1. */
export function parseWhole(bytes: Uint8Array, position: i32, out: Int32Array, index: i32): i32 {
  const count = countDigits(bytes, position);
  out[index] = valueOfDigits(bytes, position, count);
  return count === 0 ? -1 : position + count;
}

/** Not 0 if nine digits stand in a row. */
function longRuns(digits: i32): i32 {
  let runs = digits & (digits >>> 1);
  runs &= runs >>> 2;
  runs &= runs >>> 4;
  return runs & (digits >>> 8);
}

/** Takes the numbers that end at those bits of the 32 bytes from `at` on. It may spoil the items after them. */
function takeMarked(bytes: Uint8Array, at: i32, ends: i32, out: Int32Array, first: i32): void {
  let left = takeFour(bytes, at, ends, out, first);
  for (let i = first + 4; left !== 0; i += 4) left = takeFour(bytes, at, left, out, i);
}

/** As `parseIndices` from a blank on, 32 bytes at a time, while all is plain. Where a number ends then does not wait for the one before. */
function parseManyIndices(bytes: Uint8Array, cursor: Int32Array, out: Int32Array, from: i32, count: i32): i32 {
  let position = cursor[0];
  let index = from;
  let lines = 0;
  while (index + MOST_IN_VIEW < count) {
    const digits = digitBits(bytes, position);
    const breaks = lineFeedBits(bytes, position);
    const blanks = breaks | blankBits(bytes, position);
    const ends = (digits << 1) & ~digits;
    if ((~(digits | blanks) | longRuns(digits)) !== 0) break;
    takeMarked(bytes, position, ends, out, index);
    index += countBits(ends);
    lines += countBits(breaks);
    position += highestBit(blanks) + 1;
  }
  cursor[0] = position;
  cursor[1] += lines;
  return index;
}

/** The same a number at a time. */
function parseEachIndex(bytes: Uint8Array, cursor: Int32Array, out: Int32Array, from: i32, count: i32): i32 {
  let position = cursor[0];
  let index = from;
  for (; index < count; index++) {
    position = afterLines(bytes, position, cursor);
    const end = parseWhole(bytes, position, out, index);
    if (end < 0 || !endsNumber(bytes[end])) break;
    position = end;
  }
  cursor[0] = position;
  return index;
}

/** Up to `count` whole numbers, with any blanks between them. Returns how many it took. */
export function parseIndices(bytes: Uint8Array, cursor: Int32Array, out: Int32Array, count: i32): i32 {
  let index = 0;
  // The first goes alone, since what lies before the text may be digits.
  if (HAS_VECTORS && count > 0 && parseEachIndex(bytes, cursor, out, 0, 1) === 1)
    index = parseManyIndices(bytes, cursor, out, 1, count);
  return parseEachIndex(bytes, cursor, out, index, count);
}

/** Takes a line of just `width` plain numbers, 32 bytes at a time. Returns where its LF is, or else -1. */
function parsePlainLine(bytes: Uint8Array, start: i32, out: Int32Array, first: i32, width: i32): i32 {
  let position = start;
  let index = first;
  while (index <= first + width) {
    const digits = digitBits(bytes, position);
    if (longRuns(digits) !== 0) break;
    const others = ~(digits | blankBits(bytes, position));
    const ends = (digits << 1) & ~digits & (others ^ (others - 1));
    takeMarked(bytes, position, ends, out, index);
    index += countBits(ends);
    if (others !== 0) {
      position += lowestBit(others);
      if (((index - first - width) | (bytes[position] - LF)) !== 0) break;
      return position;
    }
    position += highestBit(~digits) + 1;
  }
  return -1;
}

/** As `parseRows`, for plain lines that start as the first does. It leaves the last few, and all if a number is too great. */
function parseManyRows(
  bytes: Uint8Array,
  cursor: Int32Array,
  out: Int32Array,
  count: i32,
  letter: i32,
  width: i32,
  limit: i32,
): i32 {
  let position = cursor[0];
  const headLength = letter === 0 ? 1 : 3;
  const headBits = (1 << (8 * headLength)) - 1;
  const head = (LF | (letter << 8) | ((bytes[position + 2] === TAB ? TAB : SPACE) << 16)) & headBits;
  const last = count * width - width - MOST_IN_VIEW;
  let taken = 0;
  for (; taken <= last; taken += width) {
    if ((wordAt(bytes, position) & headBits) !== head) break;
    const end = parsePlainLine(bytes, position + headLength, out, taken, width);
    if (end < 0) break;
    position = end;
  }
  let checked = 0;
  for (; checked + 4 <= taken; checked += 4) if (!areFourBelow(out, checked, limit)) return 0;
  for (; checked < taken; checked++) if (out[checked] >= limit) return 0;
  cursor[0] = position;
  return (taken / width) | 0;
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
  let row = HAS_VECTORS ? parseManyRows(bytes, cursor, out, count, letter, width, limit) : 0;
  let position = cursor[0];
  for (let p = afterLineEnd(bytes, position); row < count && p >= 0; row++) {
    if (letter !== 0) p = bytes[p] === letter ? afterGap(bytes, p + 1) : -1;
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
