import { createRequire } from "node:module";
import { type Codec, packedRoom } from "../../text/codec.ts";
import { convertBlock } from "./zlib-blocks.ts";
import { deflateParcels } from "./zlib-parcels.ts";

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

let packed = new Uint8Array(0);

type QuickInflater = (stream: Uint8Array, into: Uint8Array) => number | undefined;

let quickly: QuickInflater | undefined;

/** For the commands. What it leaves undone goes to Node's zlib, which also tells what is wrong. */
export function inflateFirstWith(given: QuickInflater): void {
  quickly = given;
}

export const codec: Codec = {
  deflate(bytes, effort = "search") {
    if (packed.length < packedRoom(bytes.length)) packed = new Uint8Array(packedRoom(bytes.length));
    return packed.subarray(0, convertBlock(effort, bytes, packed));
  },
  deflateAll: deflateParcels,
  inflate: (stream, into) => quickly?.(stream, into) ?? convertBlock("inflate", stream, into),
  unxz(bytes) {
    const { xz }: typeof import("@napi-rs/lzma") = createRequire(import.meta.url)("@napi-rs/lzma");
    return xz.decompressSync(bytes);
  },
  base64: (bytes) => asBuffer(bytes).toString("base64"),
  fromBase64: (text, into) => asBuffer(into).write(asBuffer(text).toString("latin1"), "base64"),
  find: (bytes, byte, from) => asBuffer(bytes).indexOf(byte, from),
  areEqual: (a, b) => Buffer.compare(a, b) === 0,
};
