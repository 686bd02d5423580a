import { createRequire } from "node:module";
import type { Codec } from "../text/codec.ts";
import { builtin } from "./builtin.ts";

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const codec: Codec = {
  deflate: (blocks) => blocks.map((block) => builtin("node:zlib").deflateSync(block, { level: 2 })),
  inflate(blocks, most, take) {
    const { inflateSync } = builtin("node:zlib");
    for (const block of blocks)
      take(inflateSync(block, { maxOutputLength: most, chunkSize: Math.min(most + 64, 1 << 22) }));
  },
  unxz(bytes) {
    const { xz }: typeof import("@napi-rs/lzma") = createRequire(import.meta.url)("@napi-rs/lzma");
    return xz.decompressSync(bytes);
  },
  base64: (bytes) => asBuffer(bytes).toString("base64"),
  fromBase64: (text) => Buffer.from(asBuffer(text).toString("latin1"), "base64"),
  find: (bytes, byte, from) => asBuffer(bytes).indexOf(byte, from),
};
