import { type IntList, intList } from "../base/arrays.ts";
import { latticeSize } from "./numbering.ts";
import type { Shape } from "./shapes.ts";

/** An element type of a file format. */
export interface ElementKind {
  readonly shape: Shape;
  readonly order: number;
  /** For each node as the file lists it: its place in the lattice. An incomplete element has fewer than the lattice. */
  readonly places: Int32Array;
}

export function linearKind(shape: Shape): ElementKind {
  return { shape, order: 1, places: Int32Array.from(shape.corners.keys()) };
}

/** The elements of one dimension, in the order of the file. */
export class RawElements {
  /** Stretches of elements of one kind. `start` is where their nodes begin. */
  readonly runs: { kind: ElementKind; size: number; first: number; count: number; start: number }[] = [];
  /** In lattice order, with -1 where an incomplete element has none. */
  readonly nodes: IntList = intList();
  readonly labels: IntList = intList();

  get count(): number {
    return this.labels.length;
  }

  reserve(count: number, nodesEach: number): void {
    this.labels.reserve(count);
    this.nodes.reserve(count * nodesEach);
  }

  /** Adds an element and returns where its nodes go in `nodes.items`. */
  add(kind: ElementKind, label: number): number {
    let run = this.runs[this.runs.length - 1];
    if (run === undefined || run.kind !== kind) {
      run = { kind, size: latticeSize(kind.shape, kind.order), first: this.count, count: 0, start: this.nodes.length };
      this.runs.push(run);
    }
    run.count++;
    this.labels.push(label);
    const start = this.nodes.extend(run.size);
    if (kind.places.length < run.size) this.nodes.items.fill(-1, start, start + run.size);
    return start;
  }

  /** Adds an element whose nodes, counted from 1, start at `row[start]`. False, with nothing added, if one is out of range. */
  addFromRow(kind: ElementKind, label: number, row: Int32Array, start: number, nodeCount: number): boolean {
    const { places } = kind;
    for (let n = start; n < start + places.length; n++) if (row[n] < 1 || row[n] > nodeCount) return false;
    const at = this.add(kind, label);
    const { items } = this.nodes;
    for (let n = 0; n < places.length; n++) items[at + places[n]] = row[start + n] - 1;
    return true;
  }

  /** The positions of the elements that have each label, labels in order of first appearance. */
  byLabel(): Map<number, Int32Array> {
    return positionsByLabel(this.labels.view());
  }
}

export function positionsByLabel(labels: ArrayLike<number>): Map<number, Int32Array> {
  const lists = new Map<number, IntList>();
  let list: IntList | undefined;
  for (let i = 0; i < labels.length; i++) {
    if (!list || labels[i] !== labels[i - 1]) {
      list = lists.get(labels[i]) ?? intList();
      lists.set(labels[i], list);
    }
    list.push(i);
  }
  return new Map([...lists].map(([label, positions]) => [label, positions.view()]));
}

/** A future domain: positions among the raw elements of one dimension. */
export interface RawGroup {
  readonly name: string;
  readonly dimension: number;
  readonly members: Int32Array;
  /** Mesh generators put all elements in one group, which says nothing. */
  readonly dropIfWhole?: boolean;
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

  get nodeCount(): number {
    return this.coordinates.length / this.width;
  }

  get elementDimension(): number {
    return this.elements.findLastIndex((list) => list.count > 0);
  }
}
