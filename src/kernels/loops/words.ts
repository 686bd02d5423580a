// From the bytes that a file stores numbers in to words of 32 bits. Each loop returns how many it has made.
import { type i32, setWord, wordAt } from "../dialect.ts";

function reversed(word: i32): i32 {
  const pairs = ((word & 0xff00ff) << 8) | ((word >> 8) & 0xff00ff);
  return (pairs << 16) | (pairs >>> 16);
}

/** Of indices of 64 bits. One that 32 bits cannot hold becomes -1, which no check lets through. */
export function narrowWords(bytes: Uint8Array, count: i32, out: Int32Array): i32 {
  for (let i = 0; i < count; i++) out[i] = wordAt(bytes, 8 * i + 4) === 0 ? wordAt(bytes, 8 * i) : -1;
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

/**
 * Of `count` groups of four letters of base64, up to one that has anything else. Returns how many it took, and may write a
 * byte more than their three each. `codes` has a table for each of the four places: the bits of a letter, or -1.
 */
export function decodeQuads(text: Uint8Array, count: i32, codes: Int32Array, out: Uint8Array): i32 {
  for (let i = 0; i < count; i++) {
    const quad = wordAt(text, 4 * i);
    const first = codes[quad & 255] | codes[256 + ((quad >> 8) & 255)];
    const word = first | codes[512 + ((quad >> 16) & 255)] | codes[768 + (quad >>> 24)];
    if (word < 0) return i;
    setWord(out, 3 * i, word);
  }
  return count;
}
