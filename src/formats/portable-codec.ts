import { unzlibSync, zlibSync } from "fflate";
import { sameItems } from "../base/arrays.ts";
import type { Codec } from "../text/codec.ts";
import { decodeText } from "../text/encoding.ts";

/** Characters at a time, so that a list of arguments stays short. */
const PIECE = 0x3000;

/** For where there is no Node. It cannot read LZMA. */
export const portableCodec: Codec = {
  deflate: (bytes, effort) => zlibSync(bytes, { level: effort === "store" ? 0 : 2 }),
  inflate(packed, into) {
    // One byte to spare shows a block that is too long.
    const bytes = unzlibSync(packed, { out: new Uint8Array(into.length + 1) });
    into.set(bytes);
    return bytes.length;
  },
  base64: (bytes) =>
    Array.from({ length: Math.ceil(bytes.length / PIECE) }, (_, i) =>
      btoa(String.fromCharCode(...bytes.subarray(i * PIECE, (i + 1) * PIECE))),
    ).join(""),
  fromBase64(text, into) {
    const clean = decodeText(text).replace(/[^A-Za-z0-9+/]/g, "");
    const binary = atob(clean.length % 4 === 1 ? clean.slice(0, -1) : clean);
    for (let i = 0; i < binary.length; i++) into[i] = binary.charCodeAt(i);
    return binary.length;
  },
  find: (bytes, byte, from) => bytes.indexOf(byte, from),
  areEqual: sameItems,
};
