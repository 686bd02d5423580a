import { grown } from "../base/arrays.ts";
import { quote, TruncatedError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import { newArray } from "../kernels/heap.ts";
import { Workspace } from "../kernels/workspace.ts";
import { asIndices } from "./binary-numbers.ts";
import { ByteWindow } from "./byte-window.ts";
import { decodeText } from "./encoding.ts";
import { parsePlainIndices, parsePlainReals, parsePlainRows } from "./parse-plain.ts";
import { parseRealToken } from "./parse-real.ts";
import type { ByteSource } from "./source.ts";

export const END = -1;
const [LF, CR, HASH] = [10, 13, 35];
const CONTROL_Z = 26;
/** Whole numbers that are parsed ahead. */
const [LEAST_BATCH, LARGEST_BATCH] = [16, 1 << 15];
const isBlank = (c: number): boolean => c === 32 || (c >= 9 && c <= 13) || c === CONTROL_Z;

/**
 * Reads words and numbers from bytes. Blanks and `#` comments between them are skipped, and LF, CRLF and CR
 * all end a line. `what` names the expected item for messages.
 */
export class Scanner extends ByteWindow {
  private readonly oneReal = new Float64Array(1);

  private batch = LEAST_BATCH;

  /** `onOpenEnd` hears of a number that runs up to the very end of the file. */
  constructor(
    source: ByteSource,
    private readonly onOpenEnd?: (line: number) => void,
  ) {
    super(source);
  }

  private afterNumber(value: number): number {
    if (this.endsHere()) this.onOpenEnd?.(this.line);
    return value;
  }

  /** Skips blanks, but not comments, and returns the next byte without taking it. */
  peekRaw(): number {
    for (;;) {
      if (this.position >= this.end && !this.have(1)) return END;
      const c = this.bytes[this.position];
      if (c > 32 || !isBlank(c)) return c;
      if (c === LF || c === CR) this.takeLineBreak();
      else this.position++;
    }
  }

  /** The first byte of the next token, or END. */
  peek(): number {
    let c = this.peekRaw();
    for (; c === HASH; c = this.peekRaw()) this.skipLine();
    return c;
  }

  atNumber(): boolean {
    const c = this.peek();
    return (c >= 48 && c <= 57) || c === 45 || c === 43 || c === 46;
  }

  private takeLineBreak(): void {
    this.line++;
    if (this.bytes[this.position++] === CR && this.have(1) && this.bytes[this.position] === LF) this.position++;
  }

  skipLine(): void {
    while (this.have(1)) {
      const { bytes, end } = this;
      let p = this.position;
      while (p < end && bytes[p] !== LF && bytes[p] !== CR) p++;
      this.position = p;
      if (p < end) {
        this.takeLineBreak();
        return;
      }
    }
  }

  /** The length of the run of bytes before one that `stops` it, or one more than the token limit. */
  private runLength(stops: (c: number) => boolean): number {
    let length = 0;
    while (length <= limits.tokenBytes && this.have(length + 1) && !stops(this.bytes[this.position + length])) length++;
    return length;
  }

  private decode(length: number): string {
    return decodeText(this.bytes.subarray(this.position, this.position + length));
  }

  /** What is left of the line, trimmed, and cut at the token limit. */
  peekLine(): string {
    return this.decode(this.runLength((c) => c === LF || c === CR)).trim();
  }

  restOfLine(): string {
    const text = this.peekLine();
    this.skipLine();
    return text;
  }

  /** The next token, or "" at the end, without taking it. */
  peekWord(): string {
    return this.peek() === END ? "" : this.decode(this.runLength(isBlank));
  }

  word(what: string): string {
    if (this.peek() === END) this.failAtEnd(what);
    const length = this.runLength(isBlank);
    if (length > limits.tokenBytes) this.fail(`expected ${what}, found a word of over ${limits.tokenBytes} bytes`);
    const word = this.decode(length);
    this.position += length;
    return word;
  }

  expect(keyword: string): void {
    const word = this.word(`"${keyword}"`);
    if (word !== keyword) this.unexpected(`"${keyword}"`, word);
  }

  unexpected(what: string, word: string): never {
    const hint = /^[-+]?\d*,\d+(e[-+]?\d+)?$/i.test(word) ? "; write a decimal point, not a comma" : "";
    this.fail(`expected ${what}, found ${quote(word)}${hint}`);
  }

  /** A token of one character, as its code. */
  letter(what: string): number {
    const { bytes, position } = this;
    const after = bytes[position + 2];
    if (bytes[position] === LF && bytes[position + 1] > 64 && (after === 9 || after === 32)) {
      this.line++;
      this.position += 2;
      return bytes[position + 1];
    }
    const c = this.peek();
    if (c !== END && this.runLength(isBlank) === 1) {
      this.position++;
      return c;
    }
    return this.unexpected(what, this.word(what));
  }

  /** A whole number of any sign; `-0` keeps its sign. */
  integer(what: string): number {
    const { bytes } = this;
    let p = this.position;
    let c = bytes[p];
    for (; c === 32 || c === LF || c === 9; c = bytes[++p]) if (c === LF) this.line++;
    const start = p;
    let value = 0;
    for (; c >= 48 && c <= 57; c = bytes[++p]) value = (value * 10 + c - 48) | 0;
    if (p > start && p - start < 10 && (c === 32 || c === LF || c === 9 || c === CR)) {
      this.position = p;
      return value;
    }
    this.position = start;
    return this.unusualInteger(what);
  }

  private unusualInteger(what: string): number {
    const start = this.position;
    const c = this.peek();
    if (this.position > start && c >= 48 && c <= 57) return this.integer(what);
    const word = this.word(what);
    return /^[-+]?\d{1,15}$/.test(word) ? this.afterNumber(Number(word)) : this.unexpected(what, word);
  }

  /**
   * Hands up to `count` plain lines of `width` whole numbers to `take`, which returns how many of them it wants, from the
   * first on. So does this.
   */
  plainRows(width: number, count: number, take: (rows: Int32Array, count: number) => number): number {
    const layout = { letter: 0, width, limit: 2 ** 30 };
    for (let done = 0; ; ) {
      const { position, line } = this;
      const wanted = Math.min(count - done, Math.ceil(this.batch / width));
      const taken = Workspace.borrow(wanted * width, 0, (space) => {
        const rows = space.room(Int32Array, wanted * width);
        const parsed = parsePlainRows(this, layout, rows);
        const own = take(rows, parsed);
        // Where the kind of line often changes, little is parsed in vain.
        this.batch = own < parsed ? LEAST_BATCH : Math.min(2 * this.batch, LARGEST_BATCH);
        if (own < parsed) {
          [this.position, this.line] = [position, line];
          parsePlainRows(this, layout, rows.subarray(0, own * width));
        }
        return own;
      });
      done += taken;
      if (taken < wanted || done === count) return done;
    }
  }

  /** A number of items to come. */
  count(what: string, most: number = limits.entities): number {
    const count = this.integer(what);
    if (count < 0) this.fail(`${what} is negative: ${count}`);
    if (count > most) this.fail(`${what}, ${count}, is more than the limit of ${most}`);
    return count;
  }

  real(what: string): number {
    this.fillReals(this.oneReal, 0, 1, what);
    return this.oneReal[0];
  }

  fillReals(out: Float64Array, from: number, to: number, what: string): void {
    for (let i = parsePlainReals(this, out, from, to); i < to; ) {
      this.peek();
      const reached = parsePlainReals(this, out, i, to);
      if (reached > i) i = reached;
      else {
        const word = this.word(what);
        out[i] = this.afterNumber(parseRealToken(word) ?? this.unexpected(what, word));
        i++;
      }
    }
  }

  /** Any number is taken, and one that is no index becomes -1. */
  fillIndices(out: Int32Array, what: string): Int32Array {
    for (let done = 0; done < out.length; ) {
      const taken = parsePlainIndices(this, out.subarray(done));
      // Where they are not plain, the next few are unlikely to be.
      const others = new Float64Array(Math.min(out.length - done - taken, taken > 0 ? 1 : 256));
      this.fillReals(others, 0, others.length, what);
      out.set(asIndices(others), done + taken);
      done += taken + others.length;
    }
    return out;
  }

  reals(count: number, what: string, allocate = newArray): Float64Array {
    let items: Float64Array = allocate(Float64Array, this.capacity(count, 2));
    for (let filled = 0; ; items = grown(items, filled + 1, count)) {
      this.fillReals(items, filled, items.length, what);
      filled = items.length;
      if (filled === count) return items;
    }
  }

  /** Whether `error`, just thrown while reading, comes of a file that is cut short. */
  isCutShort(error: unknown): boolean {
    return error instanceof TruncatedError || this.endsHere();
  }
}
