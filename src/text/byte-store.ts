/** Bytes that can be read in any order. */
export interface ByteStore {
  readonly length: number;
  /** Fewer at the end. They are good until the next call. */
  slice(start: number, count: number): Uint8Array;
  /** Fills an array from there on, with no copy on the way. */
  fill(start: number, into: Uint8Array): void;
  /** Of a file: reading it a piece at a time saves memory. */
  readonly isOnDisk?: boolean;
}

export const memoryStore = (bytes: Uint8Array): ByteStore => ({
  length: bytes.length,
  slice: (start, count) => bytes.subarray(start, start + count),
  fill: (start, into) => into.set(bytes.subarray(start, start + into.length)),
});

const BUFFER_BYTES = 1 << 18;

export function fileStore(length: number, readAt: (position: number, into: Uint8Array) => number): ByteStore {
  let buffer = new Uint8Array(0);
  let [first, filled] = [0, 0];
  return {
    length,
    isOnDisk: true,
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
