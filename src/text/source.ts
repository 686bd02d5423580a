import type { StoredFile } from "./byte-store.ts";

/** Bytes that arrive in pieces. */
export interface ByteSource {
  /** As messages show it. */
  readonly name: string;
  /** The total number of bytes, if it is known beforehand. */
  readonly size?: number;
  readonly stored?: StoredFile;
  /** Whether only its start will be read in turn, and the rest from `stored`. */
  readonly isSkimmed?: boolean;
  /** Fills the start of `into` and returns how many bytes it gave: 0 only at the end. */
  read(into: Uint8Array): number;
}

/** Gives `bytes`, then whatever `rest` has. */
export function sourceOf(name: string, bytes: Uint8Array, rest?: ByteSource): ByteSource {
  let position = 0;
  return {
    name,
    size: rest ? rest.size : bytes.length,
    read(into: Uint8Array): number {
      if (position === bytes.length) return rest?.read(into) ?? 0;
      const piece = bytes.subarray(position, position + into.length);
      into.set(piece);
      position += piece.length;
      return piece.length;
    },
  };
}

/** Asks `next` for a piece only once the one before is used up. Undefined ends it. */
export function sourceOfPieces(name: string, next: () => Uint8Array | undefined): ByteSource {
  let piece = sourceOf(name, new Uint8Array(0));
  return {
    name,
    read(into: Uint8Array): number {
      for (;;) {
        const got = piece.read(into);
        if (got > 0) return got;
        const bytes = next();
        if (!bytes) return 0;
        piece = sourceOf(name, bytes);
      }
    },
  };
}

/** The next `count` bytes, or fewer at the end. */
export function takeBytes(source: ByteSource, count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  let filled = 0;
  while (filled < count) {
    const got = source.read(bytes.subarray(filled));
    if (got === 0) break;
    filled += got;
  }
  return bytes.subarray(0, filled);
}
