import { Workspace } from "../../../kernels/workspace.ts";
import type { ByteStore } from "../../../text/byte-store.ts";
import type { Codec } from "../../../text/codec.ts";

/** Where bytes are in a store, as plain data. */
export interface Place {
  readonly isBase64: boolean;
  readonly start: number;
  /** Bytes from there on that come before them. */
  readonly skipped: number;
}

export const distanceBetween = (from: Place, to: Place): number =>
  (from.isBase64 ? 0.75 : 1) * (to.start - from.start) + to.skipped - from.skipped;

/** The bytes of an array as the file has them: its header, then its data. */
export interface Stored {
  readonly store: ByteStore;
  /** At least as many as are left. */
  readonly most: number;
  /** Fills the array with the next bytes. Returns how many there were, which is fewer at the end. */
  fill(into: Uint8Array): number;
  /** Of the next byte, unless padding or blanks lie just before it. */
  place(): Place;
}

/** Base64 with padding or blanks on the way gives other bytes than it would have given in turn. */
export function storedAt(store: ByteStore, { isBase64, start, skipped }: Place, codec: Codec): Stored {
  if (!isBase64) return rawStored(store, start + skipped);
  const stored = base64Stored(store, start + 4 * Math.floor(skipped / 3), codec);
  stored.fill(new Uint8Array(skipped % 3));
  return stored;
}

function rawStored(store: ByteStore, start: number): Stored {
  let at = start;
  return {
    store,
    most: store.length - start,
    fill(into: Uint8Array): number {
      const count = Math.max(Math.min(into.length, store.length - at), 0);
      store.fill(at, into.subarray(0, count));
      at += count;
      return count;
    },
    place: () => ({ isBase64: false, start: at, skipped: 0 }),
  };
}

const EQUALS = 61;
const BLANKS = [9, 10, 13, 32];
/** Letters at a time, which stay in the processor's cache. */
const TEXT_PIECE = 1 << 18;
/** The platform decodes as quickly, but by way of strings. Megabytes of those make V8 take more memory. */
const LETTERS_WORTH_AN_ITEM = 8;

/** Some writers encode the header apart from the data, so padding may come in the middle. Others break the text into lines. */
function base64Stored(store: ByteStore, start: number, codec: Codec): Stored {
  let [at, hasBlanks] = [start, false];
  /** Of the last group of letters. */
  let left: Uint8Array = new Uint8Array(0);
  /** Returns how many bytes it gave: none if they are few, or the next letters are not plain. */
  const decodeInBulk = (into: Uint8Array): number => {
    const groups = Math.floor(Math.min((into.length - 4) / 12, (store.length - at) / 16, TEXT_PIECE / 16));
    if (groups <= 0 || hasBlanks) return 0;
    return Workspace.borrow((16 * groups) / LETTERS_WORTH_AN_ITEM, 0, (space) => {
      if (space === Workspace.plain) return 0;
      const text = space.room(Uint8Array, 16 * groups);
      store.fill(at, text);
      const room = into.subarray(0, 12 * groups + 4);
      const done = space.into(room, 12, (out) => space.loops.decodeLetters(text, groups, out));
      at += 16 * done;
      return 12 * done;
    });
  };
  /** Up to `count` letters, which is a multiple of four, and no further than padding. */
  const nextLetters = (count: number): Uint8Array => {
    const letters = new Uint8Array(count);
    let filled = 0;
    while (filled < count && at < store.length) {
      const piece = letters.subarray(filled, Math.min(count, filled + store.length - at));
      store.fill(at, piece);
      const padding = codec.find(piece, EQUALS, 0);
      const read = padding < 0 ? piece : piece.subarray(0, padding + 1);
      at += read.length;
      const isPlain = !BLANKS.some((blank) => codec.find(read, blank, 0) >= 0);
      hasBlanks ||= !isPlain;
      filled += isPlain ? read.length : dropBlanks(read);
      if (padding >= 0) count = 4 * Math.ceil(filled / 4);
    }
    return letters.subarray(0, filled);
  };
  return {
    store,
    most: Math.ceil(0.75 * (store.length - start)),
    fill(into: Uint8Array): number {
      for (let filled = 0; ; ) {
        const used = left.subarray(0, into.length - filled);
        into.set(used, filled);
        filled += used.length;
        left = left.subarray(used.length);
        if (filled === into.length || at >= store.length) return filled;
        const count = decodeInBulk(into.subarray(filled));
        filled += count;
        if (count > 0) continue;
        const letters = nextLetters(Math.min(4 * Math.ceil((into.length - filled) / 3), TEXT_PIECE / 8));
        left = letters.subarray(0, codec.fromBase64(letters, letters));
      }
    },
    place: () => ({ isBase64: true, start: left.length > 0 ? at - 4 : at, skipped: (3 - left.length) % 3 }),
  };
}

/** In place. Returns how many bytes are left. */
function dropBlanks(text: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < text.length; i++) if (text[i] > 32) text[count++] = text[i];
  return count;
}
