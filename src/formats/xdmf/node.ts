import { quote } from "../../base/errors.ts";
import { remembered } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { ReadContext } from "../format.ts";
import type { XmlElement } from "../xml/document.ts";
import { XmlDocument } from "../xml/document.ts";
import { pointedAt } from "../xml/pointers.ts";

/** A document, and the way to the files that it names. */
interface Source {
  readonly document: XmlDocument;
  readonly context: ReadContext;
  readonly nodes: Map<XmlElement, XdmfNode>;
  pointed(pointer: string): XmlElement[] | undefined;
  other(href: string): Source;
}

function sourceOfXml(scanner: Scanner, context: ReadContext): Source {
  const document = new XmlDocument(scanner.file, scanner.takeRest(), scanner.line, context.codec);
  if (document.isUnclosed)
    context.note?.(`${document.file}: the file is not closed, as while its solver runs; using its complete steps`);
  return {
    ...{ document, context, nodes: new Map() },
    pointed: remembered((pointer: string) => pointedAt(document.root, pointer)),
    other: remembered((href: string) => context.open(href, sourceOfXml)),
  };
}

/** An element of an XDMF file, with its XIncludes and references followed. */
export class XdmfNode {
  private resolved?: readonly XdmfNode[];

  private constructor(
    private readonly source: Source,
    readonly element: XmlElement,
  ) {}

  static root(scanner: Scanner, context: ReadContext): XdmfNode {
    const source = sourceOfXml(scanner, context);
    return new XdmfNode(source, source.document.root);
  }

  get document(): XmlDocument {
    return this.source.document;
  }

  get context(): ReadContext {
    return this.source.context;
  }

  get text(): string {
    return this.document.textIn(this.element);
  }

  fail(reason: string): never {
    return this.document.fail(reason, this.element.start);
  }

  /** The first of these attributes that it has. */
  attribute(...names: string[]): string | undefined {
    return names.map((name) => this.element.attributes[name]?.trim()).find(Boolean);
  }

  /** The same in lower case, since XDMF's keywords may have any. */
  keyword(...names: string[]): string | undefined {
    return this.attribute(...names)?.toLowerCase();
  }

  children(name: string): XdmfNode[] {
    this.resolved ??= this.element.children.flatMap((child) => XdmfNode.standingFor(this.source, child, []));
    return this.resolved.filter(({ element }) => element.name === name);
  }

  child(name: string): XdmfNode {
    return this.children(name)[0] ?? this.fail(`a ${this.element.name} has no ${name}`);
  }

  private static standingFor(source: Source, element: XmlElement, chain: readonly XmlElement[]): XdmfNode[] {
    const node = source.nodes.get(element) ?? new XdmfNode(source, element);
    source.nodes.set(element, node);
    const isInclude = /(^|:)include$/.test(element.name);
    const reference = node.attribute("Reference");
    if (!isInclude && !reference) return [node];
    if (chain.includes(element) || chain.length > limits.references) node.fail("its includes go round in a loop");
    const href = isInclude ? node.attribute("href") : undefined;
    const target = href ? source.other(href) : source;
    const pointer = isInclude
      ? (node.attribute("xpointer") ?? "/*")
      : reference?.toUpperCase() === "XML"
        ? node.text
        : String(reference);
    const found =
      target.pointed(pointer) ?? node.fail(`the pointer ${quote(pointer)} is of a form that is not supported`);
    if (found.length === 0) node.fail(`the pointer ${quote(pointer)} leads to nothing`);
    return [...new Set(found.flatMap((each) => XdmfNode.standingFor(target, each, [...chain, element])))];
  }
}
