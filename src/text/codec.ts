import type { Sink } from "./sink.ts";

/** What the platform supplies. */
export interface Codec {
  deflate(bytes: Uint8Array): Uint8Array;
  base64(bytes: Uint8Array): string;
}

/** A multiple of three, so that only the last piece is padded. */
const PIECE_BYTES = 3 << 18;

export function writeBase64(sink: Sink, bytes: Uint8Array, codec: Codec): void {
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) sink.text(codec.base64(bytes.subarray(at, at + PIECE_BYTES)));
}
