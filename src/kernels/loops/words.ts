// From the bytes that a file stores numbers in to words of 32 bits. Each loop returns how many it has made.
import { decodeSixteen, type i32, narrowFour, wordAt } from "../dialect.ts";

function reversed(word: i32): i32 {
  const pairs = ((word & 0xff00ff) << 8) | ((word >> 8) & 0xff00ff);
  return (pairs << 16) | (pairs >>> 16);
}

/** Of indices of 64 bits. One that 32 bits cannot hold becomes -1, which no check lets through. */
export function narrowWords(bytes: Uint8Array, count: i32, out: Int32Array): i32 {
  let i = 0;
  // Four at a time, while all fit.
  while (i + 4 <= count && narrowFour(bytes, 8 * i, out, i)) i += 4;
  for (; i < count; i++) out[i] = wordAt(bytes, 8 * i + 4) === 0 ? wordAt(bytes, 8 * i) : -1;
  return count;
}

/** The same from big-endian ones. */
export function narrowReversed(bytes: Uint8Array, count: i32, out: Int32Array): i32 {
  for (let i = 0; i < count; i++) out[i] = wordAt(bytes, 8 * i) === 0 ? reversed(wordAt(bytes, 8 * i + 4)) : -1;
  return count;
}

/** Of big-endian numbers. `other` is 1 if each has two words, which then change places, and else 0. */
export function reverseWords(bytes: Uint8Array, count: i32, other: i32, out: Int32Array): i32 {
  for (let i = 0; i < count; i++) out[i ^ other] = reversed(wordAt(bytes, 4 * i));
  return count;
}

/** Of `count` groups of sixteen letters of base64, up to one that has anything else. It may write four bytes beyond them. */
export function decodeLetters(text: Uint8Array, count: i32, out: Uint8Array): i32 {
  for (let i = 0; i < count; i++) if (!decodeSixteen(text, 16 * i, out, 12 * i)) return i;
  return count;
}

export function widenBytes(bytes: Uint8Array, count: i32, out: Int32Array): i32 {
  for (let i = 0; i < count; i++) out[i] = bytes[i];
  return count;
}
