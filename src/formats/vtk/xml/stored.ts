import { grown } from "../../../base/arrays.ts";
import { decodeBase64 } from "../../../text/base64.ts";
import type { ByteStore } from "../../../text/byte-store.ts";
import type { Codec } from "../../../text/codec.ts";

/** The bytes of an array as the file has them: its header, then its data. */
export interface Stored {
  /** At least as many as are left. */
  readonly most: number;
  /** The next `count`, or fewer at the end. They are good until the next call. */
  take(count: number): Uint8Array;
}

export function rawStored(store: ByteStore, start: number): Stored {
  let at = start;
  return {
    most: store.length - start,
    take(count: number): Uint8Array {
      at += count;
      return store.slice(at - count, count);
    },
  };
}

const EQUALS = 61;
/** Characters at a time, which stay in the processor's cache. */
const TEXT_PIECE = 1 << 16;

/** Some writers encode the header apart from the data, so padding may come in the middle. */
export function base64Stored(store: ByteStore, start: number, codec: Codec): Stored {
  let at = start;
  let buffer = new Uint8Array(0);
  let [taken, filled] = [0, 0];
  return {
    most: Math.ceil(0.75 * (store.length - start)),
    take(count: number): Uint8Array {
      buffer.copyWithin(0, taken, filled);
      filled -= taken;
      if (buffer.length < count + 3) buffer = grown(buffer, count + 3);
      while (filled < count && at < store.length) {
        const piece = store.slice(at, Math.min(4 * Math.ceil((count - filled) / 3), TEXT_PIECE));
        const padding = codec.find(piece, EQUALS, 0);
        const length = padding < 0 ? piece.length : padding + 4 - (padding % 4);
        filled += decodeBase64(piece.subarray(0, length), buffer.subarray(filled), codec);
        at += length || store.length;
      }
      taken = Math.min(count, filled);
      return buffer.subarray(0, taken);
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
