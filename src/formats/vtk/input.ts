import { limits } from "../../base/limits.ts";
import type { Scanner } from "../../text/scanner.ts";

type Decoder = [size: number, decode: (view: DataView, at: number) => number];

const DECODERS: [RegExp, Decoder][] = [
  [/^(unsigned_char|vtktypeuint8)$/, [1, (view, at) => view.getUint8(at)]],
  [/^((signed_)?char|vtktypeint8)$/, [1, (view, at) => view.getInt8(at)]],
  [/^(unsigned_short|vtktypeuint16)$/, [2, (view, at) => view.getUint16(at)]],
  [/^(short|vtktypeint16)$/, [2, (view, at) => view.getInt16(at)]],
  [/^(unsigned_int|vtktypeuint32)$/, [4, (view, at) => view.getUint32(at)]],
  [/^(int|vtkidtype|vtktypeint32)$/, [4, (view, at) => view.getInt32(at)]],
  [/^((unsigned_)?long|vtktypeu?int64)$/, [8, (view, at) => view.getInt32(at) * 2 ** 32 + view.getUint32(at + 4)]],
  [/^(float|vtktypefloat32)$/, [4, (view, at) => view.getFloat32(at)]],
  [/^(double|vtktypefloat64)$/, [8, (view, at) => view.getFloat64(at)]],
];

/** The keywords and arrays of a legacy file. Binary data is big-endian, and starts on the line after its header. */
export class VtkInput {
  readonly version: number;
  readonly binary: boolean;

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

  array(count: number, type: string, what: string): Float64Array {
    const items = this.numbers(count, type, what);
    this.skipMetadata();
    return items;
  }

  private numbers(count: number, type: string, what: string): Float64Array {
    const { scanner } = this;
    if (count > 9 * limits.entities) scanner.fail(`${count} numbers of ${what} are more than the limit`);
    const [size, decode] = DECODERS.find(([names]) => names.test(type))?.[1] ?? [];
    const expected = `a number (the file announces ${count} for ${what})`;
    if (!this.binary && (decode || type === "bit")) return scanner.reals(count, expected);
    if (!size || !decode) return scanner.fail(`the data type ${type} of ${what} is not supported`);
    scanner.skipLine();
    return scanner.binaryArray(count, size, expected, (at) => decode(scanner.words, at));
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
    this.skipMetadata();
  }

  /** It ends at an empty line. */
  private skipMetadata(): void {
    if (!this.nextIs("METADATA")) return;
    for (let line = "METADATA"; line !== ""; ) line = this.scanner.restOfLine();
  }
}
