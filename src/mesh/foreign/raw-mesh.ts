import { type IntList, intList, List, sequence } from "../../base/arrays.ts";
import { reserveTable } from "../../kernels/heap.ts";
import { columnsOf, withWidth } from "../../kernels/tables.ts";
import { Workspace } from "../../kernels/workspace.ts";
import { latticeSize } from "../connectivity/numbering.ts";
import type { CoordinateSystem } from "../mesh.ts";
import type { Shape } from "../reference/shapes.ts";
import { DerivedNodes } from "./derived-nodes.ts";

/** An element type of a file format. */
export interface ElementKind {
  readonly shape: Shape;
  readonly order: number;
  /** For each node as the file lists it: its place in the lattice. An incomplete element has fewer than the lattice. */
  readonly places: Int32Array;
  /** Whether writers disagree on which way round it goes, so that an inverted one is nothing to remark on. */
  readonly goesEitherWay?: boolean;
}

const latticeKinds = new Map<string, ElementKind>();

/** The element whose nodes come in the order of the lattice. */
export function latticeKind(shape: Shape, order = 1): ElementKind {
  const kind = latticeKinds.get(shape.letter + order) ?? { shape, order, places: sequence(latticeSize(shape, order)) };
  latticeKinds.set(shape.letter + order, kind);
  return kind;
}

/** Of a table with an element in each row. Without a column of labels, all have that of the element before. */
interface RowColumns {
  readonly width: number;
  readonly firstNode: number;
  readonly label?: number;
}

/** The elements of one dimension, in the order of the file. */
export class RawElements {
  /** Stretches of elements of one kind. `start` is where their nodes begin. */
  readonly runs: { kind: ElementKind; size: number; first: number; count: number; start: number }[] = [];
  /** In lattice order, with -1 where an incomplete element has none. */
  readonly nodes: IntList = intList();
  count = 0;
  /** Whether the elements are those that `adopt` took, whose labels are made only if they are needed. */
  isAdopted = false;
  /** Once doubled points are joined: the nodes that the elements had before. */
  unjoined?: Int32Array;
  private ownLabels: IntList = intList();

  get labels(): IntList {
    if (this.ownLabels.length < this.count)
      this.ownLabels = Object.assign(new List(sequence(this.count)), { length: this.count });
    return this.ownLabels;
  }

  reserve(count: number, nodesEach: number): void {
    reserveTable(this.labels, count);
    reserveTable(this.nodes, count * nodesEach);
  }

  /** Adds an element and returns where its nodes go in `nodes.items`. */
  add(kind: ElementKind, label: number): number {
    let run = this.runs[this.runs.length - 1];
    if (run === undefined || run.kind !== kind) {
      run = { kind, size: latticeSize(kind.shape, kind.order), first: this.count, count: 0, start: this.nodes.length };
      this.runs.push(run);
    }
    run.count++;
    this.ownLabels.push(label);
    this.count++;
    const start = this.nodes.extend(run.size);
    if (kind.places.length < run.size) this.nodes.items.fill(-1, start, start + run.size);
    return start;
  }

  /** Adds a complete element whose nodes are in the order of the lattice. */
  addNodes(shape: Shape, order: number, nodes: ArrayLike<number>, label: number): void {
    const at = this.add(latticeKind(shape, order), label);
    this.nodes.items.set(nodes, at);
  }

  /** Takes the only elements of this dimension, in the order of the lattice. Their labels count up from 0. */
  adopt(kind: ElementKind, nodes: Int32Array): void {
    const size = kind.places.length;
    const count = nodes.length / size;
    this.runs.push({ kind, size, first: 0, count, start: 0 });
    Object.assign(this.nodes, { items: nodes, length: nodes.length });
    [this.count, this.isAdopted] = [count, true];
  }

  /** Calls `visit` with the position of each element, and where its nodes start. */
  forEach(visit: (kind: ElementKind, position: number, start: number, size: number) => void): void {
    for (const { kind, size, first, count, start } of this.runs)
      for (let i = 0; i < count; i++) visit(kind, first + i, start + i * size, size);
  }

  /**
   * Adds more elements of the kind of the last, from `count` rows whose nodes are counted from 1. Stops at one that is out
   * of range, and returns how many it added.
   */
  addRows(rows: Int32Array, count: number, columns: RowColumns, nodeCount: number): number {
    const run = this.runs[this.runs.length - 1];
    const { width, firstNode, label } = columns;
    const { nodes, ownLabels: labels } = this;
    const { size, kind } = run;

    nodes.reserve(count * size);
    labels.reserve(count);
    const added = Workspace.borrow(count * width, 0, (space) => {
      const [table, places] = [space.input(rows.subarray(0, count * width)), space.input(kind.places)];
      const newLabels = labels.items.subarray(labels.length, labels.length + count);
      if (label === undefined) newLabels.fill(labels.items[labels.length - 1]);
      else space.into(newLabels, 1, (room) => space.loops.pickColumn(table, count, width, label, room));
      return space.into(nodes.items.subarray(nodes.length, nodes.length + count * size), size, (room) =>
        space.loops.placeNodes(table, count, width, firstNode, places, places.length, size, nodeCount, room),
      );
    });
    nodes.length += added * size;
    labels.length += added;
    run.count += added;
    this.count += added;
    return added;
  }

  /** The kind of one element, and where its nodes start. */
  at(position: number): { kind: ElementKind; start: number; size: number } {
    let [low, high] = [0, this.runs.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.runs[middle].first <= position) low = middle;
      else high = middle - 1;
    }
    const { kind, size, first, start } = this.runs[low];
    return { kind, size, start: start + (position - first) * size };
  }

  /** A list of some of the elements. */
  only(positions: Int32Array): RawElements {
    const [chosen, unjoined] = [new RawElements(), intList()];
    for (const position of positions) {
      const { kind, start, size } = this.at(position);
      const at = chosen.add(kind, this.labels.items[position]);
      chosen.nodes.items.set(this.nodes.items.subarray(start, start + size), at);
      if (this.unjoined) unjoined.append(this.unjoined.subarray(start, start + size));
    }
    chosen.unjoined = this.unjoined && unjoined.view();
    return chosen;
  }

  /** The positions of the elements that have each label, labels in order of first appearance. */
  byLabel(): Map<number, Int32Array> {
    return positionsByLabel(this.labels.view());
  }
}

export function positionsByLabel(labels: ArrayLike<number>): Map<number, Int32Array> {
  const lists = new Map<number, IntList>();
  for (let start = 0, end = 1; start < labels.length; start = end++) {
    const label = labels[start];
    while (end < labels.length && labels[end] === label) end++;
    const list = lists.get(label) ?? intList();
    lists.set(label, list);
    for (let i = start, at = list.extend(end - start), { items } = list; i < end; i++) items[at++] = i;
  }
  return new Map([...lists].map(([label, positions]) => [label, positions.view()]));
}

/** A future domain: positions among the raw elements of one dimension. */
export interface RawGroup {
  readonly name: string;
  readonly dimension: number;
  readonly members: Int32Array;
  /** 1 for each position that the group takes the other way round. */
  readonly flipped?: Uint8Array;
  /** Mesh generators put all elements in one group, which says nothing. */
  readonly dropIfWhole?: boolean;
  readonly label?: number;
}

/** A mesh as other programs store it: any node order, any orientation, boundary elements among the others. */
export class RawMesh {
  /** `width` for each node. */
  coordinates: Float64Array = new Float64Array(0);
  width = 3;
  /** When not set, trailing axes on which every coordinate is 0 are dropped. */
  dimension?: number;
  readonly elements = [new RawElements(), new RawElements(), new RawElements(), new RawElements()];
  readonly groups: RawGroup[] = [];
  /** Whether an element may be listed once for each of its groups. */
  mayRepeat = false;
  coordinateSystem?: CoordinateSystem;
  /** Whether every node is known to be a vertex of an element. */
  usesAllNodes = false;
  /** Whether we wrote the file ourselves, so that an inverted element was one before. */
  isOwn = false;
  /** Nodes that the file lacks, numbered after its own. */
  derived = new DerivedNodes();

  /** Whether the file's data is kept for elements of lower dimension, so that none of them is lost. */
  keepsParts = false;
  hasPieces = false;
  /** Whether the label of an element is the number of its cell, or -1 for a side that only a group lists. */
  labelsCells = false;
  /** Nodes that need no remark if no element uses them: those of ghost cells, and those that were joined or replaced. */
  readonly excused: IntList = intList();

  /** How many cells of each kind were cut into simplices. */
  readonly splits = { pyramid: 0, polygon: 0, polyhedron: 0 };

  /** Once doubled points are joined: the nodes that the elements of the top dimension had before. */
  get unjoined(): Int32Array | undefined {
    return this.elements[this.elementDimension]?.unjoined;
  }

  /** Those of the file's nodes, then those of the derived ones. */
  allCoordinates(): Float64Array {
    return this.derived.extended(this.coordinates, this.width);
  }

  /** A node that takes a weighted sum of the values at nodes of the file, or at nodes that were derived before. */
  derive(nodes: ArrayLike<number>, weights: ArrayLike<number>): number {
    return this.nodeCount + this.derived.add(nodes, weights);
  }

  get nodeCount(): number {
    return this.coordinates.length / this.width;
  }

  /** Drops the coordinates beyond that many, in place since they may be the largest array of all, or adds zeros. */
  keepAxes(count: number): Float64Array {
    const { coordinates, width, nodeCount } = this;
    this.coordinates =
      count < width
        ? columnsOf(coordinates, width, sequence(count), coordinates.subarray(0, nodeCount * count))
        : withWidth(coordinates, width, count);
    this.width = count;
    return this.coordinates;
  }

  get elementDimension(): number {
    return this.elements.findLastIndex((list) => list.count > 0);
  }
}
