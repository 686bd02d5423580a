import { concatenate } from "../base/arrays.ts";
import { fourDigits, MAX_REAL_BYTES, writeReal } from "./format-real.ts";

export const [TAB, NEWLINE, SPACE, COMMA] = [9, 10, 32, 44];
const CAPACITY = 1 << 17;
const encoder = new TextEncoder();

/** Takes the bytes before it returns: the buffer is used again. */
export type Drain = (bytes: Uint8Array) => void;
export type Writer = (sink: Sink) => void;

/** A buffer that text and numbers are written to. Each number is followed by one separator byte. */
export class Sink {
  /** Significant digits of reals. */
  digits = 15;
  private readonly buffer = new Uint8Array(CAPACITY + MAX_REAL_BYTES + 256);
  private readonly view = new DataView(this.buffer.buffer);
  private position = 0;

  constructor(private readonly drain: Drain) {}

  text(text: string): void {
    // A character takes at most three bytes.
    if (3 * text.length > CAPACITY) this.bytes(encoder.encode(text));
    else {
      if (this.position + 3 * text.length > CAPACITY) this.flush();
      this.position += encoder.encodeInto(text, this.buffer.subarray(this.position)).written;
    }
  }

  bytes(bytes: Uint8Array): void {
    if (this.position + bytes.length > CAPACITY) this.flush();
    if (bytes.length > CAPACITY) this.drain(bytes);
    else {
      this.buffer.set(bytes, this.position);
      this.position += bytes.length;
    }
  }

  byte(byte: number): void {
    if (this.position >= CAPACITY) this.flush();
    this.buffer[this.position++] = byte;
  }

  /** Up to 255 bytes of `source`, which goes on for seven more. */
  shortText(source: DataView, start: number, length: number, separator: number): void {
    if (this.position >= CAPACITY) this.flush();
    const { view, position } = this;
    // Eight ASCII bytes are never a NaN, so a double carries them unchanged.
    for (let i = 0; i < length; i += 8) view.setFloat64(position + i, source.getFloat64(start + i, true), true);
    this.buffer[position + length] = separator;
    this.position = position + length + 1;
  }

  /** `n` is a non-negative 32-bit integer. */
  integer(n: number, separator: number): void {
    if (this.position >= CAPACITY) this.flush();
    const end = writeInteger(this.view, this.position, n);
    this.buffer[end] = separator;
    this.position = end + 1;
  }

  /** `count` integers from `start`, each increased by `shift`, with spaces between and `end` after them. */
  integers(items: Int32Array, start: number, count: number, shift: number, end: number): void {
    const { buffer, view } = this;
    let at = this.position;
    for (let i = start; i < start + count; i++) {
      if (at >= CAPACITY) {
        this.position = at;
        this.flush();
        at = 0;
      }
      at = writeInteger(view, at, items[i] + shift);
      buffer[at++] = SPACE;
    }
    buffer[at - 1] = end;
    this.position = at;
  }

  /** A table of integers, one row a line, each after a letter and a tab. */
  letteredRows(letter: number, items: Int32Array, width: number): void {
    for (let start = 0; start < items.length; ) {
      this.flush();
      const end = Math.min(items.length, start + width * Math.floor(CAPACITY / (2 + 11 * width)));
      this.position = writeLetteredRows(this.view, letter, items.subarray(start, end), width);
      start = end;
    }
  }

  /** `count` reals from `start`, with `separator` between and `end` after them. */
  reals(items: Float64Array, start: number, count: number, separator: number, end: number): void {
    for (let i = start; i < start + count; i++) {
      if (this.position >= CAPACITY) this.flush();
      const at = writeReal(this.view, this.position, items, i, this.digits);
      this.buffer[at] = i + 1 < start + count ? separator : end;
      this.position = at + 1;
    }
  }

  /** A table of reals, one row a line. */
  rows(items: Float64Array, width: number): void {
    for (let start = 0; start < items.length; start += width) this.reals(items, start, width, SPACE, NEWLINE);
  }

  flush(): void {
    if (this.position > 0) this.drain(this.buffer.subarray(0, this.position));
    this.position = 0;
  }
}

function writeLetteredRows(out: DataView, letter: number, items: Int32Array, width: number): number {
  let at = 0;
  for (let start = 0; start < items.length; start += width) {
    out.setUint16(at, letter | (TAB << 8), true);
    at += 2;
    for (let i = start; i < start + width; i++) {
      at = writeInteger(out, at, items[i]);
      out.setUint8(at++, SPACE);
    }
    out.setUint8(at - 1, NEWLINE);
  }
  return at;
}

function writeInteger(out: DataView, position: number, n: number): number {
  if (n < 10000) return writeLeading(out, position, n);
  let upper = (n / 10000) | 0;
  const last = n - Math.imul(upper, 10000);
  let at = position;
  if (upper < 10000) at = writeLeading(out, at, upper);
  else {
    at = writeLeading(out, at, (upper / 10000) | 0);
    upper %= 10000;
    out.setInt32(at, fourDigits(upper), true);
    at += 4;
  }
  out.setInt32(at, fourDigits(last), true);
  return at + 4;
}

function writeLeading(out: DataView, position: number, n: number): number {
  const length = n < 100 ? (n < 10 ? 1 : 2) : n < 1000 ? 3 : 4;
  out.setInt32(position, fourDigits(n) >> (32 - 8 * length), true);
  return position + length;
}

export function writeTo(drain: Drain, write: Writer): void {
  const sink = new Sink(drain);
  write(sink);
  sink.flush();
}

export function bytesOf(write: Writer): Uint8Array {
  const parts: Uint8Array[] = [];
  writeTo((bytes) => parts.push(bytes.slice()), write);
  return concatenate(parts);
}
