import { mapRows } from "../kernels/tables.ts";
import { blockIndexOf, elementsAcross } from "../mesh/blocks.ts";
import { BoxTree } from "../mesh/box-tree.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { latticeSize } from "../mesh/numbering.ts";

/** The first few searches go through all the elements, which takes far less than building a tree. */
const SEARCHES_WITHOUT_TREE = 3;

/** Finds the elements of a mesh that are near a point. */
export class ElementSearch {
  private tree?: BoxTree;
  private searches = 0;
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
    if (!this.tree && mesh.order === 1 && reach < Infinity && this.searches++ < SEARCHES_WITHOUT_TREE)
      this.scan(point, reach, visit);
    else {
      this.tree ??= new BoxTree(mesh.elementCount, this.boxOf, mesh.bounds());
      this.tree.search(point, reach, visit);
    }
  }

  /** An element is out of reach if all its vertices are beyond one side of the box around the point. */
  private scan(point: Float64Array, reach: number, visit: (element: number) => number): void {
    const { nodes, dimension, vertexCount, elements } = this.mesh;
    const box = new Float64Array(2 * dimension).map((_, i) => point[i >> 1] + (i % 2 === 0 ? -reach : reach));
    const beyond = mapRows(nodes, dimension, new Uint8Array(vertexCount), 1, (space, rows, count, room) =>
      space.loops.flagBeyond(rows, count, dimension, space.input(box), room),
    );
    for (const block of elements)
      for (const element of elementsAcross(block.vertices, block.count, beyond))
        if (visit(block.first + element) < 0) return;
  }
}
