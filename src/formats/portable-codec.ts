import { unzlibSync, zlibSync } from "fflate";
import { sameItems } from "../base/arrays.ts";
import type { Codec } from "../text/codec.ts";
import { decodeText } from "../text/encoding.ts";

/** Characters at a time, so that a list of arguments stays short. */
const PIECE = 0x3000;

const deflate: Codec["deflate"] = (bytes, effort) => zlibSync(bytes, { level: effort === "store" ? 0 : 2 });

/** For where there is no Node. It cannot read LZMA. */
export const portableCodec: Codec = {
  deflate,
  deflateAll: (parcels) =>
    parcels.map(({ effort, length, fill }) => {
      const bytes = new Uint8Array(length);
      fill(bytes);
      return deflate(bytes, effort);
    }),
  inflate(stream, into) {
    const { length } = unzlibSync(stream, { out: into });
    if (length >= into.length) throw new Error("a block is longer than its header says");
    return length;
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
