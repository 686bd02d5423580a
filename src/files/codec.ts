import type { Codec } from "../text/codec.ts";
import { builtin } from "./builtin.ts";

export const codec: Codec = {
  deflate: (bytes) => builtin("node:zlib").deflateSync(bytes, { level: 2 }),
  base64: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64"),
};
