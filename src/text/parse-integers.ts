import { areDigits, type Cursor, valueOfDigits } from "./parse-real.ts";

/** What every line of a table of whole numbers looks like. */
export interface RowLayout {
  /** The code of the letter that starts it, or 0. */
  readonly letter: number;
  readonly width: number;
  /** Every number is below this. */
  readonly limit: number;
}

/**
 * Parses up to `count` lines into `out` from `at`, while each is plain: a line feed, then the numbers with one blank
 * between them. Moves the cursor and returns how many it took; the next line is for the caller's general code.
 */
export function parsePlainRows(
  cursor: Cursor,
  { letter, width, limit }: RowLayout,
  out: Int32Array,
  at: number,
  count: number,
): number {
  const { bytes, words } = cursor;
  let { position } = cursor;
  let row = 0;
  rows: for (let i = at; row < count; row++) {
    let p = bytes[position] === 13 ? position + 1 : position;
    if (bytes[p] !== 10 || (letter !== 0 && (bytes[++p] !== letter || (bytes[++p] !== 9 && bytes[p] !== 32)))) break;
    for (let left = width; left > 0; left--) {
      const start = ++p;
      const word = words.getInt32(p, true);
      let value = 0;
      if (areDigits(word)) {
        value = valueOfDigits(word);
        p += 4;
      }
      let c = bytes[p];
      for (; c >= 48 && c <= 57; c = bytes[++p]) value = (Math.imul(value, 10) + c - 48) | 0;
      if (p === start || p - start > 9 || value >= limit || (left > 1 ? c !== 32 : c !== 10 && c !== 13)) break rows;
      out[i++] = value;
    }
    position = p;
  }
  cursor.position = position;
  cursor.line += row;
  return row;
}
