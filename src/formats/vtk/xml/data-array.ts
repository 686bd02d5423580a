import { concatenate } from "../../../base/arrays.ts";
import { InputError, quote, TruncatedError } from "../../../base/errors.ts";
import { once } from "../../../base/lazy.ts";
import { limits } from "../../../base/limits.ts";
import { checkMemory } from "../../../base/memory.ts";
import { Scanner } from "../../../text/scanner.ts";
import { sourceOf } from "../../../text/source.ts";
import {
  asIndices,
  kindOfNumbers,
  NUMBER_TYPES,
  NumberDecoder,
  type Numbers,
  type NumberType,
  sizeOfNumber,
  unpackBits,
} from "../numbers.ts";
import type { VtkArray } from "../piece.ts";
import type { XmlDocument, XmlElement } from "./document.ts";
import { base64Stored, payloadOf, rawStored } from "./payload.ts";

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
    return asIndices(this.read(count, this.type?.startsWith("Float") ? Float64Array : Int32Array));
  }

  /** As data with a row for each point or cell. */
  withRows(rows: number): VtkArray[] {
    const { name, width, type } = this;
    return type && width > 0
      ? [{ name, width, numbers: kindOfNumbers(type), values: once(() => this.reals(rows * width)) }]
      : [];
  }

  private readonly fail = (reason: string): never =>
    this.document.fail(`the array ${quote(this.name)} ${reason}`, this.element.start);

  /** As in VTK, numbers beyond the count are no part of the array. */
  private read(count: number, Items: new (length: number) => Numbers): Numbers {
    if (count === 0) return new Items(0);
    const { format = "ascii", type: typeName = "" } = this.element.attributes;
    const type = this.type ?? this.fail(`has the type ${quote(typeName)}, which is not one of numbers`);
    if (format.toLowerCase() === "ascii") return this.readText(count);
    const { byte_order, header_type, compressor } = this.document.root.attributes;
    const isBigEndian = byte_order === "BigEndian";
    const headerType = header_type === "UInt64" ? "UInt64" : "UInt32";
    const payload = payloadOf(
      this.stored(format.toLowerCase()),
      { codec: this.document.codec, isBigEndian, headerType, compressor },
      this.fail,
    );
    const needed = this.isBits ? Math.ceil(count / 8) : count;
    const available = Math.floor(payload.length / sizeOfNumber(type));
    if (available < needed) this.fail(`has ${available} numbers, and needs ${needed}`);
    checkMemory(8 * count, `the array ${this.name}`);
    const decoder = new NumberDecoder(type, isBigEndian, new Items(needed));
    payload.pour((bytes) => decoder.add(bytes));
    return this.isBits ? unpackBits(decoder.out, count) : decoder.out;
  }

  private text(): Uint8Array {
    const { bytes } = this.document;
    const parts = this.element.texts
      .map(([start, end]) => bytes.subarray(start, end))
      .filter((part) => part.some((c) => c > 32));
    return parts.length === 1 ? parts[0] : concatenate(parts);
  }

  private readText(count: number): Float64Array {
    const { document, element } = this;
    const scanner = new Scanner(sourceOf(document.file, this.text()));
    try {
      return scanner.reals(count, `a number (the array ${quote(this.name)} needs ${count})`);
    } catch (error) {
      if (error instanceof TruncatedError) this.fail(`has fewer than the ${count} numbers that it needs`);
      if (!(error instanceof InputError)) throw error;
      const reason = error.message.slice(`${error.file}:${error.line}: `.length);
      throw new InputError(error.file, document.lineAt(element.start) + scanner.line - 1, reason);
    }
  }

  private stored(format: string): ReturnType<typeof rawStored> {
    const { document, element } = this;
    const { appended, bytes, codec } = document;
    if (format === "binary") return base64Stored(this.text(), codec, true);
    if (format !== "appended") this.fail(`has the format ${quote(format)}, not ascii, binary or appended`);
    if (!appended) return this.fail("is appended, but the file has no AppendedData");
    const data = bytes.subarray(appended.start + document.count(element, "offset", undefined, bytes.length));
    return appended.element.attributes.encoding === "raw" ? rawStored(data) : base64Stored(data, codec, false);
  }
}

export function arraysIn(document: XmlDocument, parent: XmlElement | undefined): XmlArray[] {
  return (parent?.children ?? [])
    .filter(({ name }) => name === "DataArray" || name === "Array")
    .map((element) => new XmlArray(document, element));
}
