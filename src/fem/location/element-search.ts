import { once } from "../../base/lazy.ts";
import { cross, dot, lengthOf, minus, unitVector } from "../../base/vectors.ts";
import { mapRows } from "../../kernels/tables.ts";
import { forEachPiece, Workspace } from "../../kernels/workspace.ts";
import { blockIndexOf, elementsAcross } from "../../mesh/blocks.ts";
import { BoxTree } from "../../mesh/box-tree.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { geometryDegree } from "../geometry/straightness.ts";

/** The first few searches go through all the elements, which takes far less than building a tree. */
const SEARCHES_WITHOUT_TREE = 8;

/** The elements near a segment. */
interface Focus {
  readonly tree: BoxTree;
  readonly elements: Int32Array;
  readonly reach: number;
}

/** A curved element bulges beyond its nodes, by at most this share of its extent. */
const BULGE = 1 / 4;

/** Finds the elements of a mesh that are near a point. */
export class ElementSearch {
  private tree?: BoxTree;
  private searches = 0;
  /** While points are sought on one segment: the elements within a reach of it. */
  private focusFor?: (reach: number) => Focus;
  private readonly numbers: readonly Int32Array[];
  private readonly sizes: number[];
  private readonly box = new Float64Array(6);

  constructor(private readonly mesh: Mesh) {
    this.numbers = mesh.numbering(mesh.order).ofElements;
    this.sizes = mesh.elements.map(({ shape }) => latticeSize(shape, mesh.order));
  }

  private readonly boxOf = (element: number, box: Float64Array): void => {
    const { nodes, dimension, order, elements } = this.mesh;
    const b = elements.length === 1 ? 0 : blockIndexOf(elements, element);
    const numbers = this.numbers[b];
    const start = (element - elements[b].first) * this.sizes[b];
    const end = start + this.sizes[b];
    for (let c = 0; c < dimension; c++) {
      let min = nodes[numbers[start] * dimension + c];
      let max = min;
      for (let n = start + 1; n < end; n++) {
        const x = nodes[numbers[n] * dimension + c];
        if (x < min) min = x;
        if (x > max) max = x;
      }
      box[c] = min;
      box[3 + c] = max;
    }
    if (order === 1) return;

    const bulge = Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]) * BULGE;
    for (let c = 0; c < dimension; c++) {
      box[c] -= bulge;
      box[3 + c] += bulge;
    }
  };

  /** The diagonal of an element's box. */
  sizeOf(element: number): number {
    const { box } = this;
    this.boxOf(element, box);
    return Math.sqrt((box[3] - box[0]) ** 2 + (box[4] - box[1]) ** 2 + (box[5] - box[2]) ** 2);
  }

  /** At least that of the largest element. */
  readonly largestSize = once((): number => {
    const { nodes, dimension, order } = this.mesh;
    let widest = 0;
    Workspace.borrow(this.mesh.elementCount, 0, (space) => {
      for (const [b, numbers] of this.numbers.entries()) {
        const measure = space.bound("widestElement", nodes, dimension, numbers, this.sizes[b]);
        forEachPiece(numbers.length / this.sizes[b], (first, count) => {
          widest = Math.max(widest, measure(first, count));
        });
      }
    });
    return widest * Math.sqrt(dimension) * (order === 1 ? 1 : 1 + 2 * BULGE);
  });

  isWithin(element: number, point: Float64Array, reach: number): boolean {
    const { box } = this;
    this.boxOf(element, box);
    let squared = 0;
    for (let c = 0; c < 3; c++) squared += Math.max(box[c] - point[c], point[c] - box[3 + c], 0) ** 2;
    return squared <= reach * reach;
  }

  /** Visits every element within `reach`, and some others. `visit` returns the reach from then on: a negative one ends it. */
  search(point: Float64Array, reach: number, visit: (element: number) => number): void {
    const { mesh } = this;
    const focus = reach < Infinity ? this.focusFor?.(reach) : undefined;
    if (focus) focus.tree.search(point, reach, (item) => visit(focus.elements[item]));
    else if (!this.tree && geometryDegree(mesh) === 1 && reach < Infinity && this.searches++ < SEARCHES_WITHOUT_TREE)
      this.scan(point, reach, visit);
    else {
      this.tree ??= new BoxTree(mesh.elementCount, this.boxOf, mesh.bounds());
      this.tree.search(point, reach, visit);
    }
  }

  /** While `work` seeks points on a segment, only the elements that it passes are sorted into a tree. */
  along<T>(from: readonly number[], to: readonly number[], work: () => T): T {
    const { mesh } = this;
    if (this.tree || geometryDegree(mesh) > 1 || lengthOf(minus(to, from)) === 0) return work();
    const [foci, rounding] = [[] as Focus[], 1e-9 * (diagonal(mesh.bounds()) + lengthOf(from) + lengthOf(to))];
    this.focusFor = (reach) =>
      foci.find((focus) => reach <= focus.reach) ??
      foci[foci.push(this.near(from, to, reach + rounding, rounding)) - 1];
    try {
      return work();
    } finally {
      this.focusFor = undefined;
    }
  }

  private near(from: readonly number[], to: readonly number[], reach: number, rounding: number): Focus {
    const { mesh } = this;
    const { nodes, dimension: d, vertexCount } = mesh;
    const direction = minus(to, from);
    const least = direction.map(Math.abs).lastIndexOf(Math.min(...direction.map(Math.abs)));
    const across = unitVector(
      cross(
        direction,
        [0, 1, 2].map((c) => Number(c === least)),
      ),
    );
    const normals = Float64Array.from([...across, ...unitVector(cross(direction, across))]);
    const offsets = [0, 3].map((at) => dot([...normals.subarray(at, at + 3)], from));
    const box = Float64Array.from(offsets.flatMap((offset) => [offset - reach - rounding, offset + reach + rounding]));
    const beyond = mapRows(
      nodes.subarray(0, vertexCount * d),
      d,
      new Uint8Array(vertexCount),
      1,
      (space, rows, count, room) =>
        space.loops.flagBeside(rows, count, d, space.input(normals), space.input(box), room),
    );
    const elements = Int32Array.from(
      mesh.elements.flatMap(({ vertices, count, first }) =>
        Array.from(elementsAcross(vertices, count, beyond), (e) => first + e),
      ),
    );
    const tree = new BoxTree(elements.length, (item, own) => this.boxOf(elements[item], own), mesh.bounds());
    return { elements, reach, tree };
  }

  /** An element is out of reach if all its vertices are beyond one side of the box around the point. */
  private scan(point: Float64Array, reach: number, visit: (element: number) => number): void {
    const { nodes, dimension, vertexCount, elements } = this.mesh;
    const box = new Float64Array(2 * dimension).map((_, i) => point[i >> 1] + (i % 2 === 0 ? -reach : reach));
    const beyond = mapRows(
      nodes.subarray(0, vertexCount * dimension),
      dimension,
      new Uint8Array(vertexCount),
      1,
      (space, rows, count, room) => space.loops.flagBeyond(rows, count, dimension, space.input(box), room),
    );
    for (const block of elements)
      for (const element of elementsAcross(block.vertices, block.count, beyond))
        if (visit(block.first + element) < 0) return;
  }
}
