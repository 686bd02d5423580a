import type { RealList } from "../../base/arrays.ts";
import { InputError, quote, TruncatedError } from "../../base/errors.ts";
import type { ByteStore } from "../../text/byte-store.ts";
import { decodeText } from "../../text/encoding.ts";
import { parseRealToken } from "../../text/parse-real.ts";

const [LF, CR, SPACE, MINUS] = [10, 13, 32, 45];
/** No record is longer. */
const LINE_BYTES = 512;
const POWERS = Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** The lines of fixed columns in a .frd file, and the binary data between them. */
export class Records {
  /** The last line, which is good until the next call. */
  bytes: Uint8Array = new Uint8Array(0);

  constructor(
    readonly file: string,
    readonly store: ByteStore,
    public position = 0,
    /** Unknown once a block has been passed over. */
    public line: number | undefined = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.store.length;
  }

  fail(reason: string): never {
    throw new InputError(
      this.file,
      this.line,
      this.line === undefined ? `${reason}, before byte ${this.position}` : reason,
    );
  }

  failAtEnd(expected: string): never {
    throw new TruncatedError(this.file, this.line, `the file ends early: expected ${expected}`);
  }

  next(expected: string): this {
    const bytes = this.store.slice(this.position, LINE_BYTES);
    let end = 0;
    while (end < bytes.length && bytes[end] !== LF) end++;
    if (end === LINE_BYTES) this.fail(`expected ${expected}, found a line of over ${LINE_BYTES} bytes`);
    if (end === bytes.length && decodeText(bytes).trim() !== "9999") this.failAtEnd(expected);
    this.position += end + 1;
    if (this.line !== undefined) this.line++;
    while (end > 0 && (bytes[end - 1] === CR || bytes[end - 1] === SPACE)) end--;
    this.bytes = bytes.subarray(0, end);
    return this;
  }

  /** -1 for the first line of a node or an element, -2 for a further one, -3 for the end of a block. */
  get key(): number {
    return this.bytes[1] === MINUS ? 48 - this.bytes[2] : 0;
  }

  text(from = 0, to = LINE_BYTES): string {
    return decodeText(this.bytes.subarray(from, to)).trim();
  }

  integer(from: number, to: number): number {
    let value = 0;
    for (let at = from; at < to && at < this.bytes.length; at++) {
      const digit = this.bytes[at] - 48;
      if (digit >= 0 && digit <= 9) value = 10 * value + digit;
      else if (this.bytes[at] !== SPACE) this.fail(`expected a whole number, found ${quote(this.text(from, to))}`);
    }
    return value;
  }

  /** Appends the reals from a column on. They are twelve columns wide, or on old Windows systems as wide as they need. */
  reals(from: number, out: RealList): void {
    const { bytes } = this;
    const start = out.length;
    let at = from;
    for (; at + 12 <= bytes.length; at += 12) {
      const value = usualReal(bytes, at);
      if (Number.isNaN(value)) break;
      out.push(value);
    }
    if (at >= bytes.length) return;
    out.length = start;
    const text = this.text(from);
    const digits = /E[-+]\d{3}($|\s|-|\d\.)/i.test(text) ? "{3}" : "{2}";
    const words =
      text.match(new RegExp(`[-+]?(\\d*\\.\\d+(E[-+]\\d${digits}|[-+]\\d{3})?|nan|inf(inity)?)|\\S+`, "gi")) ?? [];
    for (const word of words) out.push(parseRealToken(word) ?? this.fail(`expected a number, found ${quote(word)}`));
  }

  /** Steps over binary data, and returns a view of it that is good until the next call. */
  take(count: number, expected: string): DataView {
    const bytes = this.store.slice(this.position, count);
    if (bytes.length < count) this.failAtEnd(expected);
    this.position += count;
    this.line = undefined;
    return new DataView(bytes.buffer, bytes.byteOffset, count);
  }
}

/** A number of the form -1.23456E+01 whose value is one exact operation away from its digits, or else nan. */
function usualReal(bytes: Uint8Array, at: number): number {
  if (bytes[at + 2] !== 46 || bytes[at + 8] !== 69 || (bytes[at] !== SPACE && bytes[at] !== MINUS)) return NaN;
  let mantissa = 0;
  for (let i = at + 1; i < at + 8; i += i === at + 1 ? 2 : 1) {
    if (bytes[i] < 48 || bytes[i] > 57) return NaN;
    mantissa = 10 * mantissa + bytes[i] - 48;
  }
  const power = (44 - bytes[at + 9]) * (10 * bytes[at + 10] + bytes[at + 11] - 528) - 5;
  const size = power < 0 ? mantissa / POWERS[-power] : mantissa * POWERS[power];
  return bytes[at] === MINUS ? -size : size;
}
