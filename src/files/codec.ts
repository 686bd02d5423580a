import { createRequire } from "node:module";
import type { Codec, Effort } from "../text/codec.ts";
import { ZlibBlocks } from "./zlib-blocks.ts";

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** zlib's number for packing runs alone. */
const RUN_LENGTHS = 3;
const deflaters: Record<Effort, ZlibBlocks> = {
  store: new ZlibBlocks({ level: 0 }),
  runs: new ZlibBlocks({ level: 1, strategy: RUN_LENGTHS }),
  search: new ZlibBlocks({ level: 1 }),
};
const inflater = new ZlibBlocks();
let packed = new Uint8Array(0);

export const codec: Codec = {
  deflate(bytes, effort = "search") {
    // zlib adds at most a few bytes to each block of its own.
    const room = Math.ceil(1.01 * bytes.length) + 256;
    if (packed.length < room) packed = new Uint8Array(room);
    return packed.subarray(0, deflaters[effort].run(bytes, packed));
  },
  inflate: (bytes, into) => inflater.run(bytes, into),
  unxz(bytes) {
    const { xz }: typeof import("@napi-rs/lzma") = createRequire(import.meta.url)("@napi-rs/lzma");
    return xz.decompressSync(bytes);
  },
  base64: (bytes) => asBuffer(bytes).toString("base64"),
  fromBase64: (text, into) => asBuffer(into).write(asBuffer(text).toString("latin1"), "base64"),
  find: (bytes, byte, from) => asBuffer(bytes).indexOf(byte, from),
};
