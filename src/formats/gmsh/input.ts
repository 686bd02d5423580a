import { realList } from "../../base/arrays.ts";
import { limits } from "../../base/limits.ts";
import { type ElementKind, RawMesh } from "../../mesh/raw-mesh.ts";
import type { Scanner } from "../../text/scanner.ts";
import { gmshKind } from "./kinds.ts";
import { NodeTags } from "./node-tags.ts";

/** What every version of the format has: numbers as text or binary, nodes known by tags, and elements. */
export class GmshInput {
  version = 1;
  binary = false;
  littleEndian = true;
  /** Of a `size_t`. */
  sizeBytes = 8;
  readonly raw = new RawMesh();
  /** By dimension: the physical groups of each entity. Empty before version 4, where a label is a group. */
  readonly physicals = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  nodeTags?: NodeTags;
  readonly tags = realList();
  private readonly coordinates = realList();

  constructor(readonly scanner: Scanner) {}

  int(what: string): number {
    const { scanner } = this;
    return this.binary ? scanner.words.getInt32(scanner.take(4, what), this.littleEndian) : scanner.integer(what);
  }

  /** A `size_t` in version 4.1, and an `int` before. */
  size(what: string): number {
    if (!this.binary || this.version < 4.1 || this.sizeBytes === 4) return this.int(what);
    const { words } = this.scanner;
    const at = this.scanner.take(8, what);
    const [low, high] = this.littleEndian ? [at, at + 4] : [at + 4, at];
    return words.getUint32(low, this.littleEndian) + 2 ** 32 * words.getUint32(high, this.littleEndian);
  }

  count(what: string): number {
    const count = this.size(`the number of ${what}`);
    if (count < 0 || count > limits.entities)
      this.scanner.fail(`${count} ${what} are not between 0 and the limit of ${limits.entities}`);
    return count;
  }

  real(what: string): number {
    const { scanner } = this;
    return this.binary ? scanner.words.getFloat64(scanner.take(8, what), this.littleEndian) : scanner.real(what);
  }

  skipReals(count: number): void {
    for (let i = 0; i < count; i++) this.real("a coordinate");
  }

  /** Binary data starts on the next line. */
  startData(): void {
    if (this.binary) this.scanner.skipLine();
  }

  reserveNodes(count: number): void {
    if (this.nodeTags) this.scanner.fail("nodes come after elements");
    const room = this.scanner.capacity(count, 8);
    this.tags.reserve(room);
    this.coordinates.reserve(3 * room);
  }

  readCoordinates(): void {
    const at = this.coordinates.extend(3);
    const { items } = this.coordinates;
    if (this.binary) for (let c = at; c < at + 3; c++) items[c] = this.real("a coordinate");
    else this.scanner.fillReals(items, at, at + 3, "a coordinate");
  }

  closeNodes(): NodeTags {
    this.nodeTags ??= new NodeTags(this.tags.view(), this.coordinates.view());
    if (this.nodeTags.repeated !== undefined) this.scanner.fail(`two nodes have the tag ${this.nodeTags.repeated}`);
    this.raw.coordinates = this.nodeTags.coordinates;
    return this.nodeTags;
  }

  kind(type: number): ElementKind {
    const kind = gmshKind(type);
    return typeof kind === "string" ? this.scanner.fail(kind) : kind;
  }

  readElement(kind: ElementKind, label: number, nodeTags: NodeTags): void {
    const list = this.raw.elements[kind.shape.dimension];
    const at = list.add(kind, label);
    const { items } = list.nodes;
    const { places } = kind;
    for (let n = 0; n < places.length; n++) {
      const tag = this.binary ? this.size("a node tag") : this.scanner.integer("a node tag");
      const node = nodeTags.indexOf(tag);
      if (node < 0) this.scanner.fail(`no node has the tag ${tag}`);
      items[at + places[n]] = node;
    }
  }
}
