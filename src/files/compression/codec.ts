import { createRequire } from "node:module";
import { once } from "../../base/lazy.ts";
import { type Codec, packedRoom } from "../../text/codec.ts";
import { builtin } from "../system/builtin.ts";
import { blockConverter } from "./zlib-blocks.ts";
import { convertOnTwoThreads } from "./zlib-thread.ts";

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** A thread takes 12 MB and a twentieth of a second to start. Less than this to pack or unpack does not repay that. */
const THREAD_BYTES = 1 << 23;
let isThreadWanted = false;

/** For a job that knows beforehand that it will unpack about so many bytes. The thread then starts with the first array. */
export function expectToInflate(bytes: number): void {
  isThreadWanted ||= bytes >= 2 * THREAD_BYTES;
}

const converter = once(() => blockConverter(builtin("node:zlib")));
let packed = new Uint8Array(0);

export const codec: Codec = {
  deflate(bytes, effort = "search") {
    if (packed.length < packedRoom(bytes.length)) packed = new Uint8Array(packedRoom(bytes.length));
    return packed.subarray(0, converter()(effort, bytes, packed));
  },
  inflate: (bytes, into) => converter()("inflate", bytes, into),
  convertAll(blocks, sizes) {
    isThreadWanted ||= sizes.total >= THREAD_BYTES;
    return isThreadWanted && sizes.total > 2 * sizes.input
      ? convertOnTwoThreads(blocks, sizes, converter())
      : undefined;
  },
  unxz(bytes) {
    const { xz }: typeof import("@napi-rs/lzma") = createRequire(import.meta.url)("@napi-rs/lzma");
    return xz.decompressSync(bytes);
  },
  base64: (bytes) => asBuffer(bytes).toString("base64"),
  fromBase64: (text, into) => asBuffer(into).write(asBuffer(text).toString("latin1"), "base64"),
  find: (bytes, byte, from) => asBuffer(bytes).indexOf(byte, from),
  areEqual: (a, b) => Buffer.compare(a, b) === 0,
};
