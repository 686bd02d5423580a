import { type RealList, realList } from "../../base/arrays.ts";
import { limits } from "../../base/limits.ts";
import { reserveTable } from "../../kernels/heap.ts";
import { Workspace } from "../../kernels/workspace.ts";
import { type ElementKind, RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import { parsePlainLabelled } from "../../text/parse-plain.ts";
import type { Scanner } from "../../text/scanner.ts";
import { addPyramid } from "../cells/split-cells.ts";
import { GMSH_PYRAMID_EDGES, gmshKind, pyramidSize } from "./kinds.ts";
import { NodeTags } from "./node-tags.ts";

const PIECE_REALS = 3 << 14;

/** What follows an element's tag: its type, and how many more tags it has, of which the first is its label. */
interface ElementHeader {
  readonly type: number;
  readonly tagCount: number;
}

function countAlike(rows: Int32Array, count: number, width: number, { type, tagCount }: ElementHeader): number {
  return Workspace.borrow(count * width, 0, (space) => {
    const table = space.input(rows);
    return space.loops.countMatching(
      table,
      space.loops.countMatching(table, count, width, 1, type),
      width,
      2,
      tagCount,
    );
  });
}

/** What every version of the format has: numbers as text or binary, nodes known by tags, and elements. */
export class GmshInput {
  version = 1;
  binary = false;
  littleEndian = true;
  /** Of a `size_t`. */
  sizeBytes = 8;
  readonly raw = new RawMesh();
  /** The entities whose elements are copies of another partition's. */
  readonly ghostEntities = new Set<number>();
  /** The dimension and the tag of each, with a blank between. */
  readonly describedEntities = new Set<string>();
  ghostCount = 0;
  /** By dimension: the tag of each element, if data may refer to it. */
  readonly elementTags?: RealList[];
  /** For each tetrahedron that is half of a pyramid: the nodes of the pyramid. */
  readonly pyramids = new Map<number, readonly number[]>();
  /** By dimension: the physical groups of each entity, negative where a group reverses it. Empty before version 4, where a label is a group. */
  readonly physicals = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  nodeTags?: NodeTags;
  readonly tags = realList();
  private readonly coordinates = realList();
  private readonly tagRoom = new Int32Array(1 << 14);

  constructor(
    readonly scanner: Scanner,
    private readonly options: { readonly keepsTags: boolean; readonly splitsPyramids: boolean },
  ) {
    if (options.keepsTags) this.elementTags = [0, 1, 2, 3].map(() => realList());
  }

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
    reserveTable(this.coordinates, 3 * room);
  }

  readCoordinates(nodeCount = 1): void {
    // A false count must not be allocated.
    for (let left = 3 * nodeCount; left > 0; left -= PIECE_REALS) {
      const count = Math.min(left, PIECE_REALS);
      const at = this.coordinates.extend(count);
      const { items } = this.coordinates;
      if (this.binary) for (let c = at; c < at + count; c++) items[c] = this.real("a coordinate");
      else this.scanner.fillReals(items, at, at + count, "a coordinate");
    }
  }

  /** Up to `most` more nodes, while they are plain lines of a tag and three coordinates. Returns how many it read. */
  readPlainNodes(most: number): number {
    const { scanner, tags, coordinates } = this;
    if (this.binary) return 0;
    const room = this.tagRoom.subarray(0, most);
    coordinates.reserve(3 * room.length);
    const count = parsePlainLabelled(
      scanner,
      { width: 3, label: "first" },
      coordinates.items.subarray(coordinates.length),
      room,
    );
    coordinates.length += 3 * count;
    tags.append(room.subarray(0, count));
    return count;
  }

  /** The same for elements like the one that was last read. Only the lines of version 2 have a header. */
  readPlainElements(kind: ElementKind | number, most: number, header?: ElementHeader): number {
    const { scanner, raw } = this;
    if (this.binary || typeof kind === "number" || !this.nodeTags?.compact) return 0;
    const { dimension } = kind.shape;
    const firstNode = header ? 3 + header.tagCount : 1;
    const columns = { width: firstNode + kind.places.length, firstNode, label: header && 3 };
    return scanner.plainRows(columns.width, most, (rows, parsed) => {
      const alike = header ? countAlike(rows, parsed, columns.width, header) : parsed;
      const added = raw.elements[dimension].addRows(rows, alike, columns, raw.nodeCount);
      const tags = this.elementTags?.[dimension];
      for (let row = 0; tags && row < added; row++) tags.push(rows[row * columns.width]);
      return added;
    });
  }

  closeNodes(): NodeTags {
    this.nodeTags ??= new NodeTags(this.tags.view(), this.coordinates.view());
    if (this.nodeTags.repeated !== undefined) this.scanner.fail(`two nodes have the tag ${this.nodeTags.repeated}`);
    this.raw.coordinates = this.nodeTags.coordinates;
    return this.nodeTags;
  }

  /** For a pyramid, the number of its nodes. */
  kind(type: number): ElementKind | number {
    const kind = (this.options.splitsPyramids && pyramidSize(type)) || gmshKind(type);
    return typeof kind === "string" ? this.scanner.fail(kind) : kind;
  }

  private node(nodeTags: NodeTags): number {
    const tag = this.binary ? this.size("a node tag") : this.scanner.integer("a node tag");
    const node = nodeTags.indexOf(tag);
    return node < 0 ? this.scanner.fail(`no node has the tag ${tag}`) : node;
  }

  skipGhost(kind: ElementKind | number, nodeTags: NodeTags): void {
    for (let n = typeof kind === "number" ? kind : kind.places.length; n > 0; n--)
      this.raw.excused.push(this.node(nodeTags));
    this.ghostCount++;
  }

  readElement(kind: ElementKind | number, tag: number, label: number, nodeTags: NodeTags): void {
    if (typeof kind === "number") {
      const nodes = Array.from({ length: kind }, () => this.node(nodeTags));
      addPyramid(this.raw, nodes, label, GMSH_PYRAMID_EDGES);
      for (const back of [2, 1]) {
        this.pyramids.set(this.raw.elements[3].count - back, nodes);
        this.elementTags?.[3].push(tag);
      }
      return;
    }
    const list = this.raw.elements[kind.shape.dimension];
    const at = list.add(kind, label);
    const { items } = list.nodes;
    const { places } = kind;
    for (let n = 0; n < places.length; n++) items[at + places[n]] = this.node(nodeTags);
    this.elementTags?.[kind.shape.dimension].push(tag);
  }
}
