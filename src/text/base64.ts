import { once } from "../base/lazy.ts";
import { Workspace } from "../kernels/workspace.ts";
import type { Codec } from "./codec.ts";

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** The tables of `decodeQuads`. The first of its three bytes is the lowest of a word. */
const codes = once((): Int32Array => {
  const table = new Int32Array(4 * 256).fill(-1);
  for (let place = 0; place < 4; place++)
    for (let value = 0; value < 64; value++) {
      const bits = value << (18 - 6 * place);
      table[256 * place + LETTERS.charCodeAt(value)] = (bits >> 16) | (bits & 0xff00) | ((bits & 255) << 16);
    }
  return table;
});

/** The platform is as quick, but goes by way of strings. Megabytes of those make V8 take more memory. */
const LETTERS_WORTH_AN_ITEM = 16;

/** Padding comes at the end only. Returns how many bytes it gave. */
export function decodeBase64(text: Uint8Array, into: Uint8Array, codec: Codec): number {
  const count = Math.min(text.length >> 2, Math.floor(into.length / 3));
  const done = Workspace.borrow(text.length / LETTERS_WORTH_AN_ITEM, 2 * text.length, (space) => {
    if (space === Workspace.plain) return 0;
    const room = space.roomLike(into, 3 * count + 1);
    const quads = space.loops.decodeQuads(space.input(text), count, space.input(codes()), room);
    into.set(room.subarray(0, 3 * quads));
    return quads;
  });
  return 3 * done + (4 * done < text.length ? codec.fromBase64(text.subarray(4 * done), into.subarray(3 * done)) : 0);
}
