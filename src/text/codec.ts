import type { Sink } from "./sink.ts";

/** Whether to store bytes as they are, to pack only runs of one byte, or to search for any repeats. */
export type Effort = "store" | "runs" | "search";

/** Bytes that are to become a zlib stream. */
export interface Parcel {
  readonly effort: Effort;
  readonly length: number;
  /** Puts them into an array of just their length. */
  fill(into: Uint8Array): void;
}

/** About how long zlib takes to unpack so many bytes of a file. */
export const inflatingTime = (packedBytes: number): number => packedBytes / 2.5e5;

/** zlib adds at most a few bytes to each block of its own. */
export const packedRoom = (bytes: number): number => Math.ceil(1.01 * bytes) + 256;

/** What the platform supplies. */
export interface Codec {
  /** A zlib stream, which is good until the next call. */
  deflate(bytes: Uint8Array, effort?: Effort): Uint8Array;
  /** The same for many, each in an array of its own. */
  deflateAll(parcels: readonly Parcel[]): Uint8Array[];
  /** Returns how many bytes it gave. Throws if the stream is damaged, or leaves no byte of `into` free. */
  inflate(stream: Uint8Array, into: Uint8Array): number;
  /** Of an xz stream, where the platform can. */
  unxz?(bytes: Uint8Array): Uint8Array;
  base64(bytes: Uint8Array): string;
  /** Padding comes at the end only, and the two may be one array. Returns how many bytes it gave. */
  fromBase64(text: Uint8Array, into: Uint8Array): number;
  /** The same as `indexOf`. For this and the next, a platform may have a faster way than a loop. */
  find(bytes: Uint8Array, byte: number, from: number): number;
  areEqual(a: Uint8Array, b: Uint8Array): boolean;
}

/** A multiple of three, so that only the last piece is padded. */
const PIECE_BYTES = 3 << 13;

/** Writes bytes that come in pieces as one text. */
export function writeBase64(sink: Sink, pieces: Iterable<Uint8Array>, codec: Codec): void {
  const stage = new Uint8Array(PIECE_BYTES);
  let staged = 0;
  for (const bytes of pieces) {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + PIECE_BYTES - staged);
      stage.set(part, staged);
      at += part.length;
      staged = (staged + part.length) % PIECE_BYTES;
      if (staged === 0) sink.text(codec.base64(stage));
    }
  }
  sink.text(codec.base64(stage.subarray(0, staged)));
}
