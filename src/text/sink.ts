import { concatenate } from "../base/arrays.ts";
import { SLOT_BITS, SLOT_BYTES, writeInteger, writeReal } from "../kernels/loops/format.ts";
import { forEachPiece, PIECE_ROWS, Workspace } from "../kernels/workspace.ts";
import { formatReal } from "./format-real.ts";
import { powersOfTen } from "./powers-of-ten.ts";

export const [TAB, NEWLINE, SPACE, COMMA] = [9, 10, 32, 44];
const CAPACITY = 1 << 17;
/** No real takes more room than this while it is written, with the gap after it. */
const REAL_BYTES = 48;
const encoder = new TextEncoder();

/** Takes the bytes before it returns: the buffer is used again. */
export type Drain = (bytes: Uint8Array) => void;
export type Writer = (sink: Sink) => void;

/** A buffer that text and numbers are written to. Each number is followed by one separator byte. */
export class Sink {
  /** Significant digits of reals. */
  digits = 15;
  private readonly buffer = new Uint8Array(CAPACITY + REAL_BYTES);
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
    const isLong = bytes.length > CAPACITY / 4;
    if (isLong || this.position + bytes.length > CAPACITY) this.flush();
    if (isLong) this.drain(bytes);
    else {
      this.buffer.set(bytes, this.position);
      this.position += bytes.length;
    }
  }

  byte(byte: number): void {
    if (this.position >= CAPACITY) this.flush();
    this.buffer[this.position++] = byte;
  }

  /** `n` is a non-negative 32-bit integer. */
  integer(n: number, separator: number): void {
    if (this.position >= CAPACITY) this.flush();
    const end = writeInteger(this.buffer, this.position, n);
    this.buffer[end] = separator;
    this.position = end + 1;
  }

  /** `count` integers from `start`, each increased by `shift`, with spaces between and `end` after them. */
  integers(items: Int32Array, start: number, count: number, shift: number, end: number): void {
    for (let i = start; i < start + count; i++) this.integer(items[i] + shift, i + 1 < start + count ? SPACE : end);
  }

  /** A table of integers, one row a line, each after a letter and a tab. */
  letteredRows(letter: number, items: Int32Array, width: number): void {
    Workspace.borrow(items.length, 0, (space) => {
      const total = items.length / width;
      const read = space.reader(items, width);
      const text = new LongText(this, space, Math.min(total, PIECE_ROWS) * (2 + 11 * width) + 8);
      forEachPiece(total, (first, count) =>
        text.add(space.loops.formatRows(text.room, read(first, count), count, width, letter)),
      );
      text.pass();
    });
  }

  /** `count` reals from `start`, with `separator` between and `end` after them. */
  reals(items: Float64Array, start: number, count: number, separator: number, end: number): void {
    const powers = powersOfTen();
    for (let i = start; i < start + count; i++) {
      if (this.position >= CAPACITY) this.flush();
      const at = writeReal(this.buffer, this.position, items[i], this.digits, powers);
      if (at < 0) this.text(formatReal(items[i], this.digits));
      else this.position = at;
      this.byte(i + 1 < start + count ? separator : end);
    }
  }

  /** A table of reals, one row a line. */
  rows(items: Float64Array, width: number): void {
    this.table(
      items,
      Array.from({ length: width }, (_, column) => (column + 1 < width ? " " : "\n")),
    );
  }

  /** A table of reals. `gaps` has the text that follows each column: up to eight ASCII characters. With `recurs`, most of the reals come again soon. */
  table(items: Float64Array, gaps: readonly string[], recurs = false): void {
    const { length: width } = gaps;
    const pieceLength = width * Math.ceil(PIECE_ROWS / width);
    Workspace.borrow(items.length, 0, (space) => {
      const [powers, words] = [space.input(powersOfTen()), space.input(wordsOfGaps(gaps))];
      const read = space.reader(items, width);
      const text = new LongText(this, space, Math.min(items.length, pieceLength) * REAL_BYTES);
      const slotCount = recurs && items.length > pieceLength ? 2 ** SLOT_BITS : 0;
      const slots = space.zeros(Uint8Array, slotCount * SLOT_BYTES);
      const written = space.room(Int32Array, 1);
      for (let start = 0; start < items.length; start += pieceLength) {
        const count = Math.min(pieceLength, items.length - start);
        const piece = read(start / width, Math.ceil(count / width));
        for (let i = 0; i < count; i++) {
          i = space.loops.formatReals(
            text.room,
            written,
            piece,
            i,
            count,
            words,
            width,
            this.digits,
            powers,
            slots,
            slotCount,
          );
          text.add(written[0]);
          if (i === count) break;
          text.pass();
          this.text(formatReal(piece[i], this.digits) + gaps[i % width]);
        }
      }
      text.pass();
    });
  }

  flush(): void {
    if (this.position > 0) this.drain(this.buffer.subarray(0, this.position));
    this.position = 0;
  }
}

/** Gathers what loops write in a workspace, since the system takes few long writes faster than many short ones. */
class LongText {
  private readonly bytes: Uint8Array;
  private readonly enough: number;
  private length = 0;

  /** A loop writes at most `most` bytes at a time. */
  constructor(
    private readonly sink: Sink,
    space: Workspace,
    most: number,
  ) {
    this.enough = most < CAPACITY / 2 ? 0 : 3 * CAPACITY;
    this.bytes = space.room(Uint8Array, this.enough + most);
  }

  get room(): Uint8Array {
    return this.bytes.subarray(this.length);
  }

  /** That many bytes of the room were written. */
  add(count: number): void {
    this.length += count;
    if (this.length > this.enough) this.pass();
  }

  pass(): void {
    if (this.length > 0) this.sink.bytes(this.bytes.subarray(0, this.length));
    this.length = 0;
  }
}

/** For each: its length, and its bytes in two words. */
function wordsOfGaps(gaps: readonly string[]): Int32Array {
  const words = new Int32Array(3 * gaps.length);
  for (const [column, gap] of gaps.entries()) {
    words[3 * column] = gap.length;
    for (let i = 0; i < gap.length; i++) words[3 * column + 1 + (i >> 2)] |= gap.charCodeAt(i) << (8 * (i & 3));
  }
  return words;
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

export const withDigits =
  (digits: number, write: Writer): Writer =>
  (sink) => {
    sink.digits = digits;
    write(sink);
  };
