import { unzlibSync, zlibSync } from "fflate";
import type { Codec } from "../text/codec.ts";
import { decodeText } from "../text/encoding.ts";

/** Characters at a time, so that a list of arguments stays short. */
const PIECE = 0x3000;

/** For where there is no Node. It cannot read LZMA. */
export const portableCodec: Codec = {
  deflate: (blocks) => blocks.map((block) => zlibSync(block, { level: 2 })),
  inflate(blocks, most, take) {
    // One byte to spare shows a block that is too long.
    for (const block of blocks) take(unzlibSync(block, { out: new Uint8Array(most + 1) }));
  },
  base64: (bytes) =>
    Array.from({ length: Math.ceil(bytes.length / PIECE) }, (_, i) =>
      btoa(String.fromCharCode(...bytes.subarray(i * PIECE, (i + 1) * PIECE))),
    ).join(""),
  fromBase64(text) {
    const clean = decodeText(text).replace(/[^A-Za-z0-9+/]/g, "");
    const binary = atob(clean.length % 4 === 1 ? clean.slice(0, -1) : clean);
    return new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
  },
  find: (bytes, byte, from) => bytes.indexOf(byte, from),
};
