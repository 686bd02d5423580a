import { intList } from "../../../base/arrays.ts";
import { quote } from "../../../base/errors.ts";
import { once } from "../../../base/lazy.ts";
import { limits } from "../../../base/limits.ts";
import { checkMemory } from "../../../base/memory.ts";
import { Workspace } from "../../../kernels/workspace.ts";
import {
  asIndices,
  kindOfNumbers,
  NUMBER_TYPES,
  NumberDecoder,
  type Numbers,
  type NumberType,
  sizeOfNumber,
  unpackBits,
} from "../../../text/binary-numbers.ts";
import { memoryStore } from "../../../text/byte-store.ts";
import type { PieceArray, StoredArray } from "../../parts/piece.ts";
import type { XmlDocument, XmlElement } from "../../xml/document.ts";
import { type Encoding, payloadOf } from "./payload.ts";
import { base64Stored, rawStored, type Stored, withoutBlanks } from "./stored.ts";

const COMPARED_BYTES = 3 << 13;
const SCANNED_NUMBERS = 1 << 14;

/** One `DataArray` element, in any encoding. */
export class XmlArray {
  readonly name: string;
  readonly width: number;
  /** Undefined for text, which is no data for us. */
  readonly type?: NumberType;
  private readonly isBits: boolean;

  constructor(
    private readonly document: XmlDocument,
    private readonly element: XmlElement,
  ) {
    const { Name = "", type = "" } = element.attributes;
    this.name = Name;
    this.width = document.count(element, "NumberOfComponents", 1, limits.columns);
    this.isBits = type === "Bit";
    this.type = this.isBits
      ? "UInt8"
      : Object.keys(NUMBER_TYPES).find((name): name is NumberType => name === type.trim());
  }

  reals(count: number): Float64Array {
    return this.read(count, Float64Array) as Float64Array;
  }

  indices(count: number): Int32Array {
    if (!this.isText || !this.type || count < SCANNED_NUMBERS)
      return asIndices(this.read(count, this.type?.startsWith("Float") ? Float64Array : Int32Array));
    const indices = intList(Math.min(count, this.document.store.length));
    this.scanIndices(count, (piece) => indices.append(piece));
    return indices.view();
  }

  /** How many numbers its header announces, if it has one. */
  get storedCount(): number | undefined {
    return this.hasBinaryIntegers
      ? payloadOf(this.stored(), this.encoding, this.fail).length / sizeOfNumber(this.type as NumberType)
      : undefined;
  }

  /** The same a piece at a time, so that they need not be held. */
  scanIndices(count: number, visit: (indices: Int32Array) => void): void {
    if (this.isText && this.type && count >= SCANNED_NUMBERS) {
      const [reals, indices] = [new Float64Array(SCANNED_NUMBERS), new Int32Array(SCANNED_NUMBERS)];
      this.document.scan(this.element, count, `the array ${quote(this.name)}`, (scanner, what) => {
        for (let left = count; left > 0; left -= SCANNED_NUMBERS) {
          const length = Math.min(left, SCANNED_NUMBERS);
          scanner.fillReals(reals, 0, length, what);
          visit(asIndices(reals.subarray(0, length), indices.subarray(0, length)));
        }
      });
      return;
    }
    if (!this.hasBinaryIntegers) {
      visit(this.indices(count));
      return;
    }
    const piece = new Int32Array(Math.min(count, SCANNED_NUMBERS));
    let left = count;
    const flush = (): void => {
      if (left > 0) visit(piece.subarray(0, left));
      left -= piece.length;
    };
    this.decode(count, (type, isBigEndian) => new NumberDecoder(type, isBigEndian, piece, flush));
    flush();
  }

  /** The first number and the step, if the numbers go up evenly, and that can be told in passing. */
  progression(count: number): { first: number; step: number } | undefined {
    if (!(this.hasBinaryIntegers || (this.isText && count >= SCANNED_NUMBERS)) || count < 2) return undefined;
    let [first, step, seen, isEven] = [0, 0, 0, true];
    this.scanIndices(count, (piece) => {
      if (seen === 0) [first, step] = [piece[0], piece[1] - piece[0]];
      isEven &&= goesUpEvenly(piece, first + seen * step, step);
      seen += piece.length;
    });
    return isEven ? { first, step } : undefined;
  }

  private get hasBinaryIntegers(): boolean {
    return this.type !== undefined && !this.isText && !this.isBits && !this.type.startsWith("Float");
  }

  private get isText(): boolean {
    return (this.element.attributes.format ?? "ascii").toLowerCase() === "ascii";
  }

  /** As data with a row for each point or cell. */
  withRows(rows: number): PieceArray[] {
    const { name, width, type, element } = this;
    if (!type || width === 0) return [];
    const names = Array.from({ length: width }, (_, c) => element.attributes[`ComponentName${c}`]);
    const componentNames = names.some(Boolean) ? names : undefined;
    return [
      { name, width, componentNames, numbers: kindOfNumbers(type), values: once(() => this.reals(rows * width)) },
    ];
  }

  private readonly fail = (reason: string): never =>
    this.document.fail(`the array ${quote(this.name)} ${reason}`, this.element.start);

  /** As in VTK, numbers beyond the count are no part of the array. */
  private read(count: number, Items: new (length: number) => Numbers): Numbers {
    if (count === 0) return new Items(0);
    if (!this.type) this.fail(`has the type ${quote(this.element.attributes.type ?? "")}, which is not one of numbers`);
    if (this.isText) return this.document.realsIn(this.element, count, `the array ${quote(this.name)}`);
    const needed = this.isBits ? Math.ceil(count / 8) : count;
    const { out } = this.decode(needed, (type, isBigEndian) => {
      checkMemory(8 * count, `the array ${this.name}`);
      return new NumberDecoder(type, isBigEndian, new Items(needed));
    });
    return this.isBits ? unpackBits(out, count) : out;
  }

  /** The decoder is made only once the file is known to hold that many numbers. */
  private decode(count: number, decoderOf: (type: NumberType, isBigEndian: boolean) => NumberDecoder): NumberDecoder {
    const { type = "UInt8", encoding } = this;
    const payload = payloadOf(this.stored(), encoding, this.fail);
    const available = Math.floor(payload.length / sizeOfNumber(type));
    if (available < count) this.fail(`has ${available} numbers, and needs ${count}`);
    const decoder = decoderOf(type, encoding.isBigEndian);
    let poured = 0;
    payload.pour((bytes) => {
      poured += bytes.length;
      decoder.add(bytes);
    });
    if (poured < count * sizeOfNumber(type)) this.fail("ends before the size that its header gives");
    return decoder;
  }

  private get encoding(): Encoding {
    const { root, codec } = this.document;
    const { byte_order, header_type, compressor } = root.attributes;
    return {
      codec,
      isBigEndian: byte_order === "BigEndian",
      headerType: header_type === "UInt64" ? "UInt64" : "UInt32",
      compressor,
      isInline: this.element.attributes.format?.toLowerCase() === "binary",
    };
  }

  /** Whether an array of another file is stored as the very same bytes, which takes no decoding to tell. */
  isStoredAs(other: StoredArray): boolean {
    if (!(other instanceof XmlArray)) return false;
    const formOf = ({ name, width, type, isBits, isText, encoding }: XmlArray): string =>
      JSON.stringify([name, width, type, isBits, isText, encoding]);
    if (other.document === this.document || formOf(this) !== formOf(other)) return false;
    const { codec } = this.document;
    if (this.isText) return codec.areEqual(this.text(), other.text());
    const [ours, theirs] = [this.stored(), other.stored()];
    for (let left = payloadOf(this.stored(), this.encoding, this.fail).storedLength; left > 0; left -= COMPARED_BYTES) {
      const count = Math.min(left, COMPARED_BYTES);
      if (!codec.areEqual(ours.take(count), theirs.take(count))) return false;
    }
    return true;
  }

  private text(): Uint8Array {
    return this.document.bytesIn(this.element);
  }

  private stored(): Stored {
    const { document, element } = this;
    const { appended, store, codec } = document;
    const format = element.attributes.format?.toLowerCase() ?? "";
    if (format === "binary") return base64Stored(memoryStore(withoutBlanks(this.text(), codec)), 0, codec);
    if (format !== "appended") this.fail(`has the format ${quote(format)}, not ascii, binary or appended`);
    if (!appended) return this.fail("is appended, but the file has no AppendedData");
    const start = appended.start + document.count(element, "offset", undefined, store.length);
    return appended.element.attributes.encoding === "raw" ? rawStored(store, start) : base64Stored(store, start, codec);
  }
}

export function arraysIn(document: XmlDocument, parent: XmlElement | undefined): XmlArray[] {
  return (parent?.children ?? [])
    .filter(({ name }) => name === "DataArray" || name === "Array")
    .map((element) => new XmlArray(document, element));
}

function goesUpEvenly(numbers: Int32Array, first: number, step: number): boolean {
  const { length: count } = numbers;
  if (Math.abs(first + count * step) >= 2 ** 31) return false;
  return Workspace.borrow(
    count,
    0,
    (space) => space.loops.countEven(space.input(numbers), count, first, step) === count,
  );
}
