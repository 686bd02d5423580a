import { cross, dot, lengthOf, minus, unitVector } from "../../base/vectors.ts";
import { mapRows } from "../../kernels/tables.ts";
import { blockIndexOf, elementsAcross } from "../../mesh/blocks.ts";
import { BoxTree } from "../../mesh/box-tree.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { geometryDegree } from "../geometry/straightness.ts";

/** The first few searches go through all the elements, which takes far less than building a tree. */
const SEARCHES_WITHOUT_TREE = 3;

/** Finds the elements of a mesh that are near a point. */
export class ElementSearch {
  private tree?: BoxTree;
  private searches = 0;
  /** Of the elements along one segment. */
  private focus?: { tree: BoxTree; elements: Int32Array; reach: number };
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
    // A curved element bulges beyond its nodes.
    const bulge = Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]) / 4;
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
    const { focus } = this;
    if (focus && reach <= focus.reach) focus.tree.search(point, reach, (item) => visit(focus.elements[item]));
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
    const { nodes, dimension: d, vertexCount } = mesh;
    const direction = minus(to, from);
    if (this.tree || geometryDegree(mesh) > 1 || lengthOf(direction) === 0) return work();
    const least = direction.map(Math.abs).lastIndexOf(Math.min(...direction.map(Math.abs)));
    const across = unitVector(
      cross(
        direction,
        [0, 1, 2].map((c) => Number(c === least)),
      ),
    );
    const normals = Float64Array.from([...across, ...unitVector(cross(direction, across))]);
    const reach = 1e-9 * (diagonal(mesh.bounds()) + lengthOf(from) + lengthOf(to));
    const offsets = [0, 3].map((at) => dot([...normals.subarray(at, at + 3)], from));
    const box = Float64Array.from(offsets.flatMap((offset) => [offset - 2 * reach, offset + 2 * reach]));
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
    this.focus = {
      elements,
      reach,
      tree: new BoxTree(elements.length, (item, box) => this.boxOf(elements[item], box), mesh.bounds()),
    };
    try {
      return work();
    } finally {
      this.focus = undefined;
    }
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
