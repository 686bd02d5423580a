import { grown } from "../../../base/arrays.ts";
import { limits } from "../../../base/limits.ts";
import { newTable } from "../../../kernels/heap.ts";
import type { ArrayType } from "../../../kernels/webassembly.ts";
import {
  NumberDecoder,
  type Numbers,
  type NumberType,
  sizeOfNumber,
  unpackBits,
} from "../../../text/binary-numbers.ts";
import type { Scanner } from "../../../text/scanner.ts";
import type { LegacyNumbers } from "./numbers.ts";
import { heldNumbers, storedNumbers } from "./numbers.ts";

const TYPE_NAMES: [RegExp, NumberType][] = [
  [/^(unsigned_char|vtktypeuint8|bit)$/, "UInt8"],
  [/^((signed_)?char|vtktypeint8)$/, "Int8"],
  [/^(unsigned_short|vtktypeuint16)$/, "UInt16"],
  [/^(short|vtktypeint16)$/, "Int16"],
  [/^(unsigned_int|vtktypeuint32)$/, "UInt32"],
  [/^(int|vtkidtype|vtktypeint32)$/, "Int32"],
  [/^(long(_long)?|vtktypeint64)$/, "Int64"],
  [/^(unsigned_long(_long)?|vtktypeuint64)$/, "UInt64"],
  [/^(float|vtktypefloat32)$/, "Float32"],
  [/^(double|vtktypefloat64)$/, "Float64"],
];

export const numberTypeOf = (name: string): NumberType | undefined =>
  TYPE_NAMES.find(([names]) => names.test(name))?.[1];

/** The keywords and arrays of a legacy file. Binary data is big-endian, and starts on the line after its header. */
export class VtkInput {
  readonly version: number;
  readonly binary: boolean;
  /** Of the last array. */
  componentNames?: string[];

  constructor(readonly scanner: Scanner) {
    scanner.peekRaw();
    const first = scanner.peekLine();
    if (!/^#\s*vtk/i.test(first)) scanner.unexpected('"# vtk DataFile Version"', first);
    this.version = Number(/[\d.]+$/.exec(first)?.[0] ?? 2);
    scanner.skipLine();
    scanner.skipLine();
    const encoding = this.keyword("ASCII or BINARY");
    if (encoding !== "ASCII" && encoding !== "BINARY") scanner.unexpected("ASCII or BINARY", encoding);
    this.binary = encoding === "BINARY";
  }

  keyword(what: string): string {
    return this.scanner.word(what).toUpperCase();
  }

  nextIs(keyword: string): boolean {
    return this.scanner.peekWord().toUpperCase() === keyword;
  }

  name(): string {
    const word = this.scanner.word("a name");
    try {
      return decodeURIComponent(word);
    } catch {
      return word;
    }
  }

  type(): string {
    return this.scanner.word("a data type").toLowerCase();
  }

  skipStrings(count: number): void {
    const { scanner } = this;
    scanner.skipLine();
    for (let i = 0; i < count; i++) {
      if (scanner.endsHere()) scanner.failAtEnd("a string");
      if (!this.binary) scanner.skipLine();
      else {
        // The two high bits of the first byte say how many bytes the length takes.
        const first = scanner.bytes[scanner.take(1, "a string")];
        let length = first & 63;
        for (let more = [7, 3, 1, 0][first >> 6]; more > 0; more--)
          length = length * 256 + scanner.bytes[scanner.take(1, "a string")];
        for (; length > 0; length--) scanner.take(1, "a string");
      }
    }
    this.skipMetadata(1);
  }

  /** `width` is the number of components, each of which may have a name after the array. */
  array(count: number, type: string, what: string, width = 1): LegacyNumbers {
    const numbers = this.numbers(count, type, what, Float64Array);
    this.skipMetadata(width);
    return numbers;
  }

  indices(count: number, type: string, what: string): LegacyNumbers {
    const numbers = this.numbers(count, type, what, Int32Array);
    this.skipMetadata(1);
    return numbers;
  }

  private numbers(count: number, type: string, what: string, Items: ArrayType<Numbers>): LegacyNumbers {
    const { scanner } = this;
    if (count > 9 * limits.entities) scanner.fail(`${count} numbers of ${what} are more than the limit`);
    const stored = numberTypeOf(type) ?? scanner.fail(`the data type ${type} of ${what} is not supported`);
    const expected = `a number (the file announces ${count} for ${what})`;
    if (!this.binary) {
      const isListed = Items === Int32Array && scanner.capacity(count, 2) === count;
      return heldNumbers(
        isListed
          ? scanner.fillIndices(newTable(Int32Array, count), expected)
          : scanner.reals(count, expected, newTable),
      );
    }
    if (type === "bit")
      return heldNumbers(unpackBits(this.numbers(Math.ceil(count / 8), "unsigned_char", what, Items).reals(), count));
    scanner.skipLine();
    const size = sizeOfNumber(stored);
    const store = scanner.leave(count * size);
    if (store) return storedNumbers(store, stored, what);
    const decoder = new NumberDecoder(stored, true, newTable(Items, scanner.capacity(count, size)));
    for (let left = count * size; left > 0; ) {
      const bytes = scanner.takeSome(left, expected);
      const needed = decoder.count + Math.ceil(bytes.length / size) + 1;
      if (needed > decoder.out.length && decoder.out.length < count) decoder.out = grown(decoder.out, needed, count);
      decoder.add(bytes);
      left -= bytes.length;
    }
    return heldNumbers(decoder.out);
  }

  /** It ends at an empty line, but a component without a name has one too. */
  private skipMetadata(width: number): void {
    const { scanner } = this;
    this.componentNames = undefined;
    if (!this.nextIs("METADATA")) return;
    for (let line = scanner.restOfLine(); line !== ""; line = scanner.restOfLine()) {
      if (!/^COMPONENT_NAMES$/i.test(line)) continue;
      this.componentNames = [];
      for (let c = 0; c < width && !scanner.endsHere(); c++) this.componentNames.push(scanner.restOfLine());
    }
  }
}
