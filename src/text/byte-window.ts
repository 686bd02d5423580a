import { grown } from "../base/arrays.ts";
import { InputError, TruncatedError } from "../base/errors.ts";
import { reportProgress } from "../base/progress.ts";
import type { ByteSource } from "./source.ts";

const WINDOW_BYTES = 1 << 18;
const PADDING = 8;

/**
 * The part of a source that is being read. Zeros follow the last byte, so a scanning loop needs no test for
 * the end: it meets a byte that it does not expect, and leaves the case to slower code.
 */
export class ByteWindow {
  readonly bytes = new Uint8Array(WINDOW_BYTES + PADDING);
  readonly words = new DataView(this.bytes.buffer);
  position = 0;
  line = 1;
  protected end = 0;
  private dropped = 0;
  private exhausted = false;

  constructor(private readonly source: ByteSource) {}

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
      const got = this.source.read(this.bytes.subarray(this.end, WINDOW_BYTES));
      this.end += got;
      this.bytes.fill(0, this.end, this.end + PADDING);
      this.exhausted = got === 0;
      reportProgress(`reading ${this.file}`, this.dropped / (this.source.size ?? NaN));
    }
    return true;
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
    return String.fromCharCode(...this.bytes.subarray(this.position, Math.min(this.end, this.position + count)));
  }

  /** Steps over one binary item and returns its offset in `words`. */
  take(size: number, what: string): number {
    if (this.end - this.position < size && !this.have(size)) this.failAtEnd(what);
    this.position += size;
    return this.position - size;
  }

  /** `count` binary items of `size` bytes, each decoded from its offset in `words`. */
  binaryArray(count: number, size: number, what: string, decode: (offset: number) => number): Float64Array {
    let items = new Float64Array(this.capacity(count, size));
    for (let i = 0; i < count; i++) {
      const offset = this.take(size, what);
      if (i === items.length) items = grown(items, i + 1, count);
      items[i] = decode(offset);
    }
    return items;
  }
}
