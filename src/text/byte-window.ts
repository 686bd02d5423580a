import { grown } from "../base/arrays.ts";
import { InputError, TruncatedError } from "../base/errors.ts";
import { reportProgress } from "../base/progress.ts";
import type { StoredFile } from "./byte-store.ts";
import { type ByteStore, fileStore, memoryStore } from "./byte-store.ts";
import type { ByteSource } from "./source.ts";

const WINDOW_BYTES = 1 << 18;
const LEAST_WINDOW_BYTES = 1 << 14;
const PADDING = 8;

/**
 * The part of a source that is being read. Zeros follow the last byte, so a scanning loop needs no test for
 * the end: it meets a byte that it does not expect, and leaves the case to slower code.
 */
export class ByteWindow {
  readonly bytes: Uint8Array;
  readonly words: DataView;
  position = 0;
  line = 1;
  protected end = 0;
  private dropped = 0;
  private exhausted = false;
  /** Reads the next bytes, which are at that place of the source. */
  private readOn: StoredFile["readAt"] = (_, into) => this.source.read(into);

  constructor(private readonly source: ByteSource) {
    // A file may hold thousands of small arrays, each with a scanner of its own.
    const held = source.isSkimmed ? 0 : (source.size ?? Infinity);
    this.bytes = new Uint8Array(Math.min(WINDOW_BYTES, held + LEAST_WINDOW_BYTES) + PADDING);
    this.words = new DataView(this.bytes.buffer);
  }

  get file(): string {
    return this.source.name;
  }

  fail(reason: string, line = this.line): never {
    throw new InputError(this.file, line, reason);
  }

  failAtEnd(expected: string): never {
    throw new TruncatedError(this.file, this.line, `the file ends early: expected ${expected}`);
  }

  /** Makes `count` bytes available from the position. False if the file ends first. */
  protected have(count: number): boolean {
    while (this.end - this.position < count) {
      if (this.exhausted) return false;
      this.bytes.copyWithin(0, this.position, this.end);
      this.dropped += this.position;
      this.end -= this.position;
      this.position = 0;
      this.bytes.fill(0, this.end, this.end + PADDING);
      const got = this.readOn(this.dropped + this.end, this.bytes.subarray(this.end, this.limitFor(count)));
      this.end += got;
      this.bytes.fill(0, this.end, this.end + PADDING);
      this.exhausted = got === 0;
      reportProgress(`reading ${this.file}`, this.dropped / (this.source.size ?? NaN));
    }
    return true;
  }

  /** Of many files only the start is read through the window, and memory that is not touched costs nothing. */
  private limitFor(count: number): number {
    const most = this.bytes.length - PADDING;
    return this.dropped + this.end === 0 ? Math.min(most, Math.max(count, LEAST_WINDOW_BYTES)) : most;
  }

  /** How many of `count` announced items, of at least `bytesEach`, to allocate now: no more than the file can fill. */
  capacity(count: number, bytesEach: number): number {
    const { size } = this.source;
    const left = size === undefined ? 4 * WINDOW_BYTES : size - this.dropped - this.position;
    return Math.max(0, Math.min(count, Math.ceil(left / bytesEach) + 1));
  }

  /** Whether the file ends right at the position, so that the last token may be cut short. */
  endsHere(): boolean {
    try {
      return !this.have(1);
    } catch (error) {
      if (error instanceof TruncatedError) return true;
      throw error;
    }
  }

  /** Up to `count` bytes from the position, one character a byte, without moving. */
  preview(count: number): string {
    try {
      this.have(count);
    } catch (error) {
      // It comes again when the missing bytes are really needed.
      if (!(error instanceof TruncatedError)) throw error;
    }
    const bytes = this.bytes.subarray(this.position, Math.min(this.end, this.position + count));
    // Spreading them would make an object of each.
    return Reflect.apply(String.fromCharCode, undefined, bytes);
  }

  /** Steps over one binary item and returns its offset in `words`. */
  take(size: number, what: string): number {
    if (this.end - this.position < size && !this.have(size)) this.failAtEnd(what);
    this.position += size;
    return this.position - size;
  }

  /** Up to `count` bytes from the position, and at least one. They are good until the next call. */
  takeSome(count: number, what: string): Uint8Array {
    if (!this.have(1)) this.failAtEnd(what);
    const piece = this.bytes.subarray(this.position, Math.min(this.end, this.position + count));
    this.position += piece.length;
    return piece;
  }

  /** Steps over many bytes, which stay on the disk. Undefined if they are few, or cannot all be read later. */
  leave(count: number): ByteStore | undefined {
    const { size = 0, stored } = this.source;
    const start = this.dropped + this.position;
    if (!stored || count < WINDOW_BYTES || start + count > size) return undefined;
    [this.dropped, this.position, this.end, this.readOn] = [start + count, 0, 0, stored.readAt];
    this.exhausted = false;
    this.bytes.fill(0, 0, PADDING);
    return fileStore(stored, start, count);
  }

  /** What is left, if the file is large and can be read in any order. */
  restOnDisk(): ByteStore | undefined {
    const { size = 0, stored } = this.source;
    if (!stored || size < 4 * WINDOW_BYTES) return undefined;
    const start = this.dropped + this.position;
    return fileStore(stored, start, size - start);
  }

  /** The same, to be read in any order. It stays on the disk if it can. */
  storeOfRest(): ByteStore {
    return this.restOnDisk() ?? memoryStore(this.takeRest());
  }

  /** All that is left of the file. */
  takeRest(): Uint8Array {
    const known = (this.source.size ?? 0) - this.dropped - this.position;
    let whole = new Uint8Array(Math.max(known, this.end - this.position) + 1);
    whole.set(this.bytes.subarray(this.position, this.end));
    let filled = this.end - this.position;
    while (!this.exhausted) {
      if (filled === whole.length) whole = grown(whole, filled + WINDOW_BYTES);
      const got = this.readOn(this.dropped + this.position + filled, whole.subarray(filled, filled + 2 ** 30));
      filled += got;
      this.exhausted = got === 0;
    }
    this.position = this.end;
    return whole.subarray(0, filled);
  }
}
