import type { Sink } from "./sink.ts";

/** What the platform supplies. */
export interface Codec {
  /** Each block as a zlib stream of its own. */
  deflate(blocks: readonly Uint8Array[]): Uint8Array[];
  /** Hands `take` each zlib stream in turn. None gives more than `most` bytes. Throws if one is damaged. */
  inflate(blocks: readonly Uint8Array[], most: number, take: (bytes: Uint8Array) => void): void;
  /** Of an xz stream, where the platform can. */
  unxz?(bytes: Uint8Array): Uint8Array;
  base64(bytes: Uint8Array): string;
  /** Blanks are skipped, and padding comes at the end only. */
  fromBase64(text: Uint8Array): Uint8Array;
  /** The same as `indexOf`, which a platform may have a faster way to. */
  find(bytes: Uint8Array, byte: number, from: number): number;
}

/** A multiple of three, so that only the last piece is padded. */
const PIECE_BYTES = 3 << 18;

export function writeBase64(sink: Sink, bytes: Uint8Array, codec: Codec): void {
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) sink.text(codec.base64(bytes.subarray(at, at + PIECE_BYTES)));
}
