import { EXACT_POWERS, MAX_POWER, product, timesPowerOfTen } from "./powers-of-ten.ts";

const [ZERO, PLUS, MINUS, POINT, LOWER_D, LOWER_E] = [48, 43, 45, 46, 100, 101];

/**
 * Parses reals in place, correctly rounded, into `out` from `from` to `to`, while each is plain: blanks before
 * it and one after it. `bytes` must end with four zeros. Moves the cursor and returns the index it reached.
 */
export function parsePlainReals(cursor: Cursor, out: Float64Array, from: number, to: number): number {
  const { bytes, words } = cursor;
  let { position, line } = cursor;
  let index = from;
  for (; index < to; index++) {
    let c = bytes[position];
    while (c === 32 || c === 10 || c === 9 || (c === 13 && bytes[position + 1] === 10)) {
      if (c === 10) line++;
      c = bytes[++position];
    }
    let p = position;
    const negative = c === MINUS;
    if (negative || c === PLUS) c = bytes[++p];
    const start = p;
    let mantissa = 0;
    for (; c >= ZERO && c <= ZERO + 9; c = bytes[++p]) mantissa = mantissa * 10 + (c - ZERO);
    let exponent = 0;
    if (c === POINT) {
      const fraction = ++p;
      for (let word = words.getInt32(p, true); areDigits(word); word = words.getInt32(p, true)) {
        mantissa = mantissa * 10000 + valueOfDigits(word);
        p += 4;
      }
      for (c = bytes[p]; c >= ZERO && c <= ZERO + 9; c = bytes[++p]) mantissa = mantissa * 10 + (c - ZERO);
      exponent = fraction - p;
      if (p === start + 1) break;
    }
    if (p === start) break;
    const digitsEnd = p;
    if ((c | 32) === LOWER_E || (c | 32) === LOWER_D) {
      c = bytes[++p];
      const sign = c === MINUS ? -1 : 1;
      if (c === MINUS || c === PLUS) c = bytes[++p];
      const first = p;
      let written = 0;
      for (; c >= ZERO && c <= ZERO + 9; c = bytes[++p]) written = written * 10 + (c - ZERO);
      if (p === first || p > first + 4) break;
      exponent += sign * written;
    }
    if (c !== 10 && c !== 32 && c !== 13 && c !== 9) break;
    let value: number;
    if (mantissa < 2 ** 53 && exponent >= -22 && exponent <= 22) {
      // Both operands are exact, so the one operation rounds correctly.
      value = exponent < 0 ? mantissa / EXACT_POWERS[-exponent] : mantissa * EXACT_POWERS[exponent];
    } else {
      value = parseLongDigits(bytes, start, digitsEnd, exponent);
      if (value < 0) break;
    }
    out[index] = negative ? -value : value;
    position = p;
  }
  cursor.position = position;
  cursor.line = line;
  return index;
}

export interface Cursor {
  readonly bytes: Uint8Array;
  readonly words: DataView;
  position: number;
  line: number;
}

/** Of four bytes, the first in the low bits. */
export function areDigits(word: number): boolean {
  return ((word & 0xf0f0f0f0) | ((((word + 0x06060606) | 0) & 0xf0f0f0f0) >>> 4)) === 0x33333333;
}

export function valueOfDigits(word: number): number {
  const digits = word & 0x0f0f0f0f;
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >>> 16);
}

/** Works in twice the precision. Returns -1 where even that leaves the rounding in doubt. */
function parseLongDigits(bytes: Uint8Array, start: number, end: number, exponent: number): number {
  let head = 0;
  let tail = 0;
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
  timesPowerOfTen(tail, exponent);
  const small = product[0];
  timesPowerOfTen(head, exponent + tailLength);
  const rest = product[1] + small;
  const doubt = product[0] * 1e-27;
  const value = product[0] + (rest + doubt);
  return value === product[0] + (rest - doubt) ? value : -1;
}

/** Any spelling of a real, `nan` and `inf` included. Undefined if the token is none. */
export function parseRealToken(token: string): number | undefined {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i.test(token)) return Number(token.replace(/d/i, "e"));
  // Fortran leaves out the letter when the exponent has three digits.
  if (/^[-+]?\d*\.\d+[-+]\d{3}$/.test(token)) return Number(`${token.slice(0, -4)}e${token.slice(-4)}`);
  if (/^[-+]?nan(\(\w*\))?$/i.test(token)) return NaN;
  if (/^[-+]?inf(inity)?$/i.test(token)) return token[0] === "-" ? -Infinity : Infinity;
  return undefined;
}
