import { Workspace } from "../../../kernels/workspace.ts";
import type { ByteStore } from "../../../text/byte-store.ts";
import type { Codec } from "../../../text/codec.ts";

/** The bytes of an array as the file has them: its header, then its data. */
export interface Stored {
  /** At least as many as are left. */
  readonly most: number;
  /** Fills the array with the next bytes. Returns how many there were, which is fewer at the end. */
  fill(into: Uint8Array): number;
}

export function rawStored(store: ByteStore, start: number): Stored {
  let at = start;
  return {
    most: store.length - start,
    fill(into: Uint8Array): number {
      const count = Math.max(Math.min(into.length, store.length - at), 0);
      store.fill(at, into.subarray(0, count));
      at += count;
      return count;
    },
  };
}

const EQUALS = 61;
/** Letters at a time, which stay in the processor's cache. */
const TEXT_PIECE = 1 << 17;
/** The platform decodes as quickly, but by way of strings. Megabytes of those make V8 take more memory. */
const LETTERS_WORTH_AN_ITEM = 8;

/** Some writers encode the header apart from the data, so padding may come in the middle. */
export function base64Stored(store: ByteStore, start: number, codec: Codec): Stored {
  let at = start;
  /** Of the last group of letters. */
  let left = new Uint8Array(0);
  /** Returns how many bytes it gave: none if they are few, or the next letters are not plain. */
  const decodeInBulk = (into: Uint8Array): number => {
    const groups = Math.floor(Math.min((into.length - 4) / 12, (store.length - at) / 16, TEXT_PIECE / 16));
    return Workspace.borrow((16 * groups) / LETTERS_WORTH_AN_ITEM, 0, (space) => {
      if (space === Workspace.plain || groups <= 0) return 0;
      const text = space.room(Uint8Array, 16 * groups);
      store.fill(at, text);
      const room = into.subarray(0, 12 * groups + 4);
      const done = space.into(room, 12, (out) => space.loops.decodeLetters(text, groups, out));
      at += 16 * done;
      return 12 * done;
    });
  };
  const decodeUpToPadding = (count: number): Uint8Array<ArrayBuffer> => {
    const piece = new Uint8Array(Math.min(4 * Math.ceil(count / 3), TEXT_PIECE / 4, store.length - at));
    store.fill(at, piece);
    const padding = codec.find(piece, EQUALS, 0);
    const length = padding < 0 ? piece.length : padding + 4 - (padding % 4);
    at += length;
    return piece.subarray(0, codec.fromBase64(piece.subarray(0, length), piece));
  };
  return {
    most: Math.ceil(0.75 * (store.length - start)),
    fill(into: Uint8Array): number {
      for (let filled = 0; ; ) {
        const used = left.subarray(0, into.length - filled);
        into.set(used, filled);
        filled += used.length;
        left = left.subarray(used.length);
        if (filled === into.length || at >= store.length) return filled;
        const count = decodeInBulk(into.subarray(filled));
        if (count === 0) left = decodeUpToPadding(into.length - filled);
        filled += count;
      }
    },
  };
}

/** Text between tags may be indented, and broken into lines. */
export function withoutBlanks(given: Uint8Array, codec: Codec): Uint8Array {
  let [start, end] = [0, given.length];
  while (given[start] <= 32) start++;
  while (end > start && given[end - 1] <= 32) end--;
  const text = given.subarray(start, end);
  return [9, 10, 13, 32].some((blank) => codec.find(text, blank, 0) >= 0) ? text.filter((c) => c > 32) : text;
}
