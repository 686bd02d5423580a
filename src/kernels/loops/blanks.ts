// What stands between the numbers of a text. V8 makes slow code of `&&` and `||`, so the commonest tests do without them.
import type { i32 } from "../dialect.ts";
import { CR, LF, SPACE, TAB } from "./characters.ts";

const ENDING_BITS = (1 << (TAB - 1)) | (1 << (LF - 1)) | (1 << (CR - 1)) | (1 << (SPACE - 1));

export function endsNumber(c: i32): boolean {
  if (((c - 1) & ~31) !== 0) return false;
  return ((ENDING_BITS >> (c - 1)) & 1) !== 0;
}

function afterBlanks(bytes: Uint8Array, position: i32): i32 {
  let p = position;
  while (bytes[p] === SPACE || bytes[p] === TAB) p++;
  return p;
}

/** The start of the next word of the line, or -1 if no blank comes first. */
export function afterGap(bytes: Uint8Array, position: i32): i32 {
  return bytes[position] === SPACE || bytes[position] === TAB ? afterBlanks(bytes, position + 1) : -1;
}

/** The start of the first word of the next line, if this one has no more words. Otherwise -1. */
export function afterLineEnd(bytes: Uint8Array, position: i32): i32 {
  const p = afterBlanks(bytes, position);
  if (bytes[p] !== LF && bytes[p] !== CR) return -1;
  return afterBlanks(bytes, bytes[p] === CR && bytes[p + 1] === LF ? p + 2 : p + 1);
}

/** The start of the next word, on whichever line. It adds the line ends to `cursor[1]`. */
export function afterLines(bytes: Uint8Array, start: i32, cursor: Int32Array): i32 {
  let position = start;
  for (let c = bytes[position]; c <= SPACE; c = bytes[++position]) {
    if (c === LF) cursor[1]++;
    else if (c === SPACE) continue;
    else if (c !== TAB && (c !== CR || bytes[position + 1] !== LF)) break;
  }
  return position;
}
