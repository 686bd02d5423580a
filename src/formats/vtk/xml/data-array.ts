import { quote } from "../../../base/errors.ts";
import { once } from "../../../base/lazy.ts";
import { limits } from "../../../base/limits.ts";
import { checkMemory } from "../../../base/memory.ts";
import { newTable } from "../../../kernels/heap.ts";
import type { NodeScan } from "../../../kernels/tables.ts";
import type { ArrayType } from "../../../kernels/webassembly.ts";
import { Workspace } from "../../../kernels/workspace.ts";
import {
  asIndices,
  kindOfNumbers,
  NUMBER_TYPES,
  NumberDecoder,
  type Numbers,
  type NumberType,
  SCANNED_NUMBERS,
  scanIndices,
  sizeOfNumber,
  unpackBits,
} from "../../../text/binary-numbers.ts";
import type { ByteStore } from "../../../text/byte-store.ts";
import { decodeText } from "../../../text/encoding.ts";
import type { Scanner } from "../../../text/scanner.ts";
import type { PieceArray, StoredArray } from "../../parts/piece.ts";
import type { XmlDocument, XmlElement } from "../../xml/document.ts";
import type { StoredIndices } from "../uniform-cells.ts";
import { type Encoding, payloadOf } from "./payload.ts";
import { type Stored, storedAt } from "./stored.ts";

const COMPARED_BYTES = 1 << 18;
const compared = once(() => [new Uint8Array(COMPARED_BYTES), new Uint8Array(COMPARED_BYTES)]);

/** One `DataArray` element, in any encoding. */
export class XmlArray implements StoredIndices {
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
    // Every number takes a byte, so a false count is refused before much is allocated.
    if (this.type && this.isText && count >= SCANNED_NUMBERS && count <= this.document.store.length)
      return this.scanText(count, (scanner, what) => scanner.fillIndices(newTable(Int32Array, count), what));
    return asIndices(this.read(count, this.type?.startsWith("Float") ? Float64Array : Int32Array));
  }

  /** How many numbers its header announces, if it has one. */
  get storedCount(): number | undefined {
    return this.hasBinaryIntegers
      ? payloadOf(this.stored(), this.encoding, this.fail).length / sizeOfNumber(this.type as NumberType)
      : undefined;
  }

  get lastStored(): number | undefined {
    const text = this.isText ? trimmed(this.document.storeIn(this.element)) : undefined;
    const word = text && /\s(\d+)$/.exec(decodeText(text.slice(Math.max(text.length - 16, 0), 16)));
    return word ? Number(word[1]) : undefined;
  }

  onlyValue(count: number): number | undefined {
    if (this.type !== "UInt8" || !this.hasBinaryIntegers) return undefined;
    const { codec } = this.document;
    let [first, seen, isOnly] = [0, 0, true];
    payloadOf(this.stored(), this.encoding, this.fail).pour((bytes) => {
      if (seen === 0) [first] = bytes;
      isOnly &&= bytes[0] === first && codec.areEqual(bytes.subarray(1), bytes.subarray(0, -1));
      seen += bytes.length;
    });
    return isOnly && seen >= count ? first : undefined;
  }

  scanOf(count: number): NodeScan | undefined {
    const { type } = this;
    if (type && this.hasBinaryIntegers) {
      const pour = (decoder: NumberDecoder): unknown => this.decode(count, () => decoder);
      return (visit) => scanIndices({ type, isBigEndian: this.encoding.isBigEndian, count }, pour, visit);
    }
    if (!type || !this.isText || count < SCANNED_NUMBERS) return undefined;
    return (visit) =>
      this.scanText(count, (scanner, what) =>
        Workspace.borrow(count, 0, (space) => {
          const indices = space.room(Int32Array, SCANNED_NUMBERS);
          for (let left = count; left > 0; left -= SCANNED_NUMBERS)
            visit(scanner.fillIndices(indices.subarray(0, left), what));
        }),
      );
  }

  private scanText<T>(count: number, read: (scanner: Scanner, expected: string) => T): T {
    return this.document.scan(this.element, count, `the array ${quote(this.name)}`, read);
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
  private read(count: number, Items: ArrayType<Numbers>): Numbers {
    if (count === 0) return new Items(0);
    if (!this.type) this.fail(`has the type ${quote(this.element.attributes.type ?? "")}, which is not one of numbers`);
    if (this.isText) return this.document.realsIn(this.element, count, `the array ${quote(this.name)}`);
    const needed = this.isBits ? Math.ceil(count / 8) : count;
    const { out } = this.decode(needed, (type, isBigEndian) => {
      checkMemory(8 * count, `the array ${this.name}`);
      return new NumberDecoder(type, isBigEndian, newTable(Items, needed));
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
    if (!decoder.onFull && payload.fillsOnThreads?.({ type, isBigEndian: encoding.isBigEndian, out: decoder.out }))
      return decoder;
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
    const [ours, theirs] = [this.span(), other.comparable()];
    if (ours.length !== theirs?.length) return false;
    for (let at = 0; at < ours.length; at += COMPARED_BYTES) {
      const [a, b] = [ours, theirs].map((store, i) => {
        const piece = compared()[i].subarray(0, store.length - at);
        store.fill(at, piece);
        return piece;
      });
      if (!codec.areEqual(a, b)) return false;
    }
    return true;
  }

  /** The span, if it has all of the data. Every step of a series is compared with the first. */
  private readonly comparable = once((): ByteStore | undefined => {
    const span = this.span();
    return this.isText || this.isWithin(span.length) ? span : undefined;
  });

  /** Where its bytes are, as they are encoded. Those that are appended reach to the next array, or to the end. */
  private span(): ByteStore {
    const { document, element } = this;
    const { appended, store } = document;
    if (!appended || this.encoding.isInline || this.isText) return document.storeIn(element);
    const offset = document.count(element, "offset", undefined, store.length);
    const end = offsetsUnder(document.root).reduce(
      (least, next) => (next > offset ? Math.min(least, next) : least),
      store.length - appended.start,
    );
    return store.part(appended.start + offset, Math.max(end - offset, 0));
  }

  /** Whether a span of that length has all of its data. */
  private isWithin(length: number): boolean {
    const { storedLength } = payloadOf(this.stored(), this.encoding, this.fail);
    const isRaw = !this.encoding.isInline && this.document.appended?.element.attributes.encoding === "raw";
    return storedLength <= (isRaw ? length : 0.75 * length);
  }

  private stored(): Stored {
    const { document, element } = this;
    const { appended, store, codec } = document;
    const format = element.attributes.format?.toLowerCase() ?? "";
    if (format === "binary")
      return storedAt(trimmed(document.storeIn(element)), { isBase64: true, start: 0, skipped: 0 }, codec);
    if (format !== "appended") this.fail(`has the format ${quote(format)}, not ascii, binary or appended`);
    if (!appended) return this.fail("is appended, but the file has no AppendedData");
    const start = appended.start + document.count(element, "offset", undefined, store.length);
    return storedAt(store, { isBase64: appended.element.attributes.encoding !== "raw", start, skipped: 0 }, codec);
  }
}

/** Text between tags is seldom indented by more than this. */
const INDENT_BYTES = 256;

/** Without the blanks at its ends. */
function trimmed(store: ByteStore): ByteStore {
  const edge = new Uint8Array(Math.min(store.length, INDENT_BYTES));
  store.fill(0, edge);
  const start = Math.max(
    edge.findIndex((c) => c > 32),
    0,
  );
  store.fill(store.length - edge.length, edge);
  const end = store.length - edge.length + edge.findLastIndex((c) => c > 32) + 1;
  return store.part(start, Math.max(end - start, 0));
}

export function arraysIn(document: XmlDocument, parent: XmlElement | undefined): XmlArray[] {
  return (parent?.children ?? [])
    .filter(({ name }) => name === "DataArray" || name === "Array")
    .map((element) => new XmlArray(document, element));
}

const offsetsUnder = ({ attributes, children }: XmlElement): number[] =>
  attributes.offset === undefined ? children.flatMap(offsetsUnder) : [Number(attributes.offset)];
