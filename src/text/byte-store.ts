/** A stretch of a file as plain data, from which another thread can make the same store. */
export interface StoreOrigin {
  /** Only the platform knows what this is. */
  readonly file: unknown;
  readonly start: number;
  readonly length: number;
}

/** A plain file, which can be read from any position even after its source is closed. */
export interface StoredFile {
  readonly identity: unknown;
  /** Fills `into` unless the file ends. */
  readAt(position: number, into: Uint8Array): number;
}

/** Bytes that can be read in any order. */
export interface ByteStore {
  readonly length: number;
  /** Fewer at the end. They are good until the next call. */
  slice(start: number, count: number): Uint8Array;
  /** Fills an array from there on, with no copy on the way. */
  fill(start: number, into: Uint8Array): void;
  /** A stretch as a store of its own. */
  part(start: number, length: number): ByteStore;
  /** Of a file: reading it a piece at a time saves memory. */
  readonly origin?: StoreOrigin;
}

export const memoryStore = (bytes: Uint8Array): ByteStore => ({
  length: bytes.length,
  slice: (start, count) => bytes.subarray(start, start + count),
  fill: (start, into) => into.set(bytes.subarray(start, start + into.length)),
  part: (start, length) => memoryStore(bytes.subarray(start, start + length)),
});

const BUFFER_BYTES = 1 << 18;

export function fileStore(file: StoredFile, offset: number, length: number): ByteStore {
  const readAt = (position: number, into: Uint8Array): number => file.readAt(offset + position, into);
  let buffer = new Uint8Array(0);
  let [first, filled] = [0, 0];
  return {
    length,
    origin: { file: file.identity, start: offset, length },
    part: (start, count) => fileStore(file, offset + start, count),
    fill(start: number, into: Uint8Array): void {
      for (let at = 0; at < into.length; at += 2 ** 30) readAt(start + at, into.subarray(at, at + 2 ** 30));
    },
    slice(start: number, wanted: number): Uint8Array {
      const count = Math.max(0, Math.min(wanted, length - start));
      if (start < first || start + count > first + filled) {
        if (buffer.length < Math.max(count, BUFFER_BYTES)) buffer = new Uint8Array(Math.max(count, BUFFER_BYTES));
        [first, filled] = [start, readAt(start, buffer)];
      }
      return buffer.subarray(start - first, Math.min(start - first + count, filled));
    },
  };
}
