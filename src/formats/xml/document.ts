import { SaxesParser } from "saxes";
import { concatenate } from "../../base/arrays.ts";
import { counted, InputError, quote, TruncatedError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { newTable } from "../../kernels/heap.ts";
import { type ByteStore, memoryStore } from "../../text/byte-store.ts";
import type { Codec } from "../../text/codec.ts";
import { decodeText } from "../../text/encoding.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import { Scanner } from "../../text/scanner.ts";
import { NEWLINE } from "../../text/sink.ts";
import type { ByteSource } from "../../text/source.ts";
import { Skeleton } from "./skeleton.ts";

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  /** Where in the file its opening tag ends. */
  readonly start: number;
  /** The stretches of the file that are its own text, each from a position to one after it. */
  readonly texts: [start: number, end: number][];
}

const [LESS, GREATER, UNDERSCORE] = [60, 62, 95];
const DEEPEST = 100;
const CDATA = "<![CDATA[";

/**
 * The tags of an XML file of VTK or XDMF. The text between them may be gigabytes of numbers, and appended data is not
 * XML at all, so the parser is given the tags alone.
 */
export class XmlDocument {
  readonly root: XmlElement;
  readonly comments: string[] = [];
  /** Where the appended data starts. */
  appended?: { start: number; element: XmlElement };
  /** Whether the file ends before its last tags, as an index does while a solver adds to it. */
  readonly isUnclosed: boolean;
  private readonly entities: Record<string, string>;
  private position = 0;

  constructor(
    readonly file: string,
    readonly bytes: Uint8Array,
    private readonly firstLine: number,
    readonly codec: Codec,
    /** The whole file, of which `bytes` may be only the part before the appended data. */
    readonly store: ByteStore = memoryStore(bytes),
    private readonly skeleton = new Skeleton(bytes),
  ) {
    const top: XmlElement = { name: "", attributes: {}, children: [], start: 0, texts: [] };
    const open = [top];
    const parser = new SaxesParser({ position: false });
    this.entities = parser.ENTITIES;
    parser.on("error", ({ message }) => this.fail(`bad XML: ${message.replace(/\.$/, "")}`, this.position));
    parser.on("comment", (text) => this.comments.push(text));
    parser.on("doctype", (text) => {
      // XDMF names its heavy data by an entity. Its text is taken as it is, so none can multiply.
      for (const [, name, , value] of /^\s*Xdmf/.test(text)
        ? text.matchAll(/<!ENTITY\s+(\w+)\s+(["'])([^<&]*?)\2/g)
        : [])
        parser.ENTITIES[name] = value;
    });
    parser.on("closetag", () => open.pop());
    parser.on("opentag", ({ name, attributes }) => {
      const element = {
        name,
        attributes: attributes as Record<string, string>,
        children: [],
        start: this.position,
        texts: [],
      };
      open[open.length - 1].children.push(element);
      if (open.push(element) > DEEPEST) this.fail(`elements are nested deeper than ${DEEPEST}`, this.position);
    });

    for (
      let at = codec.find(bytes, LESS, 0);
      at >= 0 && !this.appended && (open.length > 1 || top.children.length === 0);
    ) {
      const end = this.endOfMarkup(at);
      this.position = end;
      if (this.isCharacterData(at)) open[open.length - 1].texts.push([at + CDATA.length, end - "]]>".length]);
      else parser.write(decodeText(bytes.subarray(at, end)));
      const current = open[open.length - 1];
      if (current.name === "AppendedData")
        this.appended = { element: current, start: skeleton.inFile(this.startOfAppended(end)) };
      else {
        at = codec.find(bytes, LESS, end);
        if (at > end) current.texts.push([end, at]);
      }
    }
    const lastBytes = new Uint8Array(Math.min(store.length, 4096));
    store.fill(store.length - lastBytes.length, lastBytes);
    const tail = decodeText(lastBytes);
    this.isUnclosed = open.length > 1 && !(this.appended && /<\/(AppendedData|VTKFile)\s*>/.test(tail));
    const listsSteps =
      (open[2]?.name === "Collection" ||
        (open[1]?.name === "Xdmf" && open[3]?.attributes.CollectionType === "Temporal")) &&
      open[2].children.length > 0;
    if (listsSteps && open[1].name === "Xdmf" && open.length > 4) open[3].children.pop();
    if (top.children.length === 0 || (this.isUnclosed && !listsSteps))
      throw new TruncatedError(
        file,
        this.lineAt(bytes.length),
        `the file ends early: expected </${open[open.length - 1].name || "VTKFile"}>`,
      );
    [this.root] = top.children;
  }

  private isCharacterData(start: number): boolean {
    return this.bytes[start + 2] === 91 && decodeText(this.bytes.subarray(start, start + CDATA.length)) === CDATA;
  }

  private endOfMarkup(start: number): number {
    const { bytes } = this;
    if (this.isCharacterData(start)) {
      let end = this.codec.find(bytes, GREATER, start);
      while (end >= 0 && !(bytes[end - 1] === 93 && bytes[end - 2] === 93))
        end = this.codec.find(bytes, GREATER, end + 1);
      return end < 0 ? bytes.length : end + 1;
    }
    const subset = /^<!DOCTYPE[^>[]*\[.*?\]\s*>/s.exec(
      bytes[start + 1] === 33 && bytes[start + 2] === 68
        ? String.fromCharCode(...bytes.subarray(start, start + 8192))
        : "",
    );
    if (subset) return start + subset[0].length;
    const isComment = decodeText(bytes.subarray(start, start + 4)) === "<!--";
    let quote = 0;
    for (let at = start; at < bytes.length; at++) {
      const c = bytes[at];
      if (c === GREATER && (isComment ? bytes[at - 1] === 45 && bytes[at - 2] === 45 : quote === 0)) return at + 1;
      if (c === 34 || c === 39) quote = quote === 0 ? c : quote === c ? 0 : quote;
    }
    return bytes.length;
  }

  private startOfAppended(from: number): number {
    let at = from;
    while (this.bytes[at] <= 32) at++;
    return this.bytes[at] === UNDERSCORE ? at + 1 : at;
  }

  /** The text of an element as it is stored. */
  bytesIn({ texts }: XmlElement): Uint8Array {
    const parts = texts.map(([start, end]) => this.stretch(start, end)).filter((part) => part.some((c) => c > 32));
    return parts.length === 1 ? parts[0] : concatenate(parts);
  }

  private stretch(start: number, end: number): Uint8Array {
    const [from, to] = [start, end].map((position) => this.skeleton.inFile(position));
    if (to - from === end - start) return this.bytes.subarray(start, end);
    const bytes = new Uint8Array(to - from);
    this.store.fill(from, bytes);
    return bytes;
  }

  /** The same, which stays on the disk if it can. */
  storeIn(element: XmlElement): ByteStore {
    const own = element.texts.filter(([start, end]) => this.bytes.subarray(start, end).some((c) => c > 32));
    if (own.length !== 1) return memoryStore(this.bytesIn(element));
    const [from, to] = own[0].map((position) => this.skeleton.inFile(position));
    return this.store.part(from, to - from);
  }

  /** The text of an element, a piece at a time. */
  private sourceIn(element: XmlElement): ByteSource {
    const store = this.storeIn(element);
    let at = 0;
    const read = (into: Uint8Array): number => {
      const length = Math.min(into.length, store.length - at);
      store.fill(at, into.subarray(0, length));
      at += length;
      return length;
    };
    return { name: this.file, size: store.length, read };
  }

  textIn(element: XmlElement): string {
    return decodeText(this.bytesIn(element))
      .trim()
      .replace(/&(\w+);/g, (whole, name) => this.entities[name] ?? whole);
  }

  /** The first `count` numbers of an element's text. `what` names them in a message. */
  realsIn(element: XmlElement, count: number, what: string): Float64Array {
    return this.scan(element, count, what, (scanner, expected) => scanner.reals(count, expected, newTable));
  }

  scan<T>(element: XmlElement, count: number, what: string, read: (scanner: Scanner, expected: string) => T): T {
    const scanner = new Scanner(this.sourceIn(element));
    try {
      return read(scanner, `a number (${what} needs ${count})`);
    } catch (error) {
      if (error instanceof TruncatedError)
        this.fail(`${what} has fewer than the ${count} numbers that it needs`, element.start);
      if (!(error instanceof InputError)) throw error;
      const reason = error.message.slice(`${error.file}:${error.line}: `.length);
      throw new InputError(error.file, this.lineAt(element.start) + scanner.line - 1, reason);
    }
  }

  lineAt(position: number): number {
    const end = Math.min(this.skeleton.inFile(position), this.appended?.start ?? Infinity);
    let line = this.firstLine;
    for (let at = 0; at < end; at += 1 << 16)
      for (const byte of this.store.slice(at, Math.min(end - at, 1 << 16))) if (byte === NEWLINE) line++;
    return line;
  }

  fail(reason: string, position: number): never {
    throw new InputError(this.file, this.lineAt(position), reason);
  }

  /** `count` numbers with blanks between. Without a fallback, the attribute must be there. */
  numbers(element: XmlElement, name: string, count: number, fallback?: number[]): number[] {
    const text = element.attributes[name]?.trim();
    if (!text && fallback) return fallback;
    const numbers = (text ?? "").split(/\s+/).map((word) => parseRealToken(word) ?? NaN);
    if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
    return this.fail(
      `${element.name} needs ${counted(count, "number")} as its ${name}, not ${quote(text ?? "")}`,
      element.start,
    );
  }

  count(element: XmlElement, name: string, fallback?: number, most: number = limits.entities): number {
    const [count] = this.numbers(element, name, 1, fallback === undefined ? undefined : [fallback]);
    if (Number.isInteger(count) && count >= 0 && count <= most) return count;
    return this.fail(`the ${name}, ${count}, is not a whole number from 0 to the limit of ${most}`, element.start);
  }
}

export const childrenNamed = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => child.name === name) ?? [];

const HEAD_LENGTHS = [1 << 14, 1 << 18];

/** In a large file, data stays on the disk until an array is asked for. A small one that is as `known` is not parsed again. */
export function readXml(scanner: Scanner, codec: Codec, known?: XmlDocument): XmlDocument {
  const rest = scanner.restOnDisk();
  if (!rest) {
    const bytes = scanner.takeRest();
    return known && codec.areEqual(known.bytes, bytes)
      ? known
      : new XmlDocument(scanner.file, bytes, scanner.line, codec);
  }
  for (const length of HEAD_LENGTHS) {
    const head = new Uint8Array(length);
    rest.fill(0, head);
    const hasAllTags = /<AppendedData[^>]*>\s*_/.test(new TextDecoder().decode(head));
    if (hasAllTags) return new XmlDocument(scanner.file, head, scanner.line, codec, rest);
  }
  const skeleton = Skeleton.of(rest, codec);
  return new XmlDocument(scanner.file, skeleton.bytes, scanner.line, codec, rest, skeleton);
}
