// A large file without the long runs of numbers between its tags, which stay on the disk.

import { concatenate } from "../../base/arrays.ts";
import type { ByteStore } from "../../text/byte-store.ts";
import type { Codec } from "../../text/codec.ts";
import { decodeText } from "../../text/encoding.ts";

const [LESS, WINDOW_BYTES] = [60, 1 << 16];

export class Skeleton {
  constructor(
    readonly bytes: Uint8Array,
    /** Where in `bytes` something was left out, and how much. */
    private readonly gaps: readonly { at: number; length: number }[] = [],
  ) {}

  /** Leaves out each window that lies in the text of a VTK array. */
  static of(store: ByteStore, codec: Codec): Skeleton {
    const [parts, gaps] = [[] as Uint8Array[], [] as { at: number; length: number }[]];
    let [kept, isInArray] = [0, false];
    for (let start = 0; start < store.length; start += WINDOW_BYTES) {
      const window = store.slice(start, WINDOW_BYTES);
      const last = gaps.at(-1);
      if (isInArray && codec.find(window, LESS, 0) < 0) {
        if (last?.at === kept) last.length += window.length;
        else gaps.push({ at: kept, length: window.length });
        continue;
      }
      parts.push(window.slice());
      kept += window.length;
      const tail = concatenate(parts.slice(-2));
      const tag = tail.lastIndexOf(LESS);
      isInArray =
        tag >= 0 && /^<DataArray\s[^<]*>/.test(decodeText(tail.subarray(tag, Math.min(tag + 4096, tail.length - 1))));
    }
    return new Skeleton(concatenate(parts), gaps);
  }

  /** A position in the file. A gap comes before the byte at its place. */
  inFile(position: number): number {
    return this.gaps.reduce((sum, { at, length }) => (at <= position ? sum + length : sum), position);
  }
}
