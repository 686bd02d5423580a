import { reportStep } from "../../base/progress.ts";
import { type Block, blockIndexOf } from "../../mesh/blocks.ts";
import { BoxTree } from "../../mesh/box-tree.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { MatchedBlock, Matching } from "./match-vertices.ts";

/** Element by element, so that it works where several vertices are at one place, as on the lips of a crack. */
export function matchByCentres(mesh: Mesh, other: Mesh): Matching | undefined {
  const blocks = new PositionMatcher(mesh, other).match();
  return blocks && { blocks };
}

class PositionMatcher {
  private tree?: BoxTree;
  private readonly centre = new Float64Array(3);

  constructor(
    private readonly mesh: Mesh,
    private readonly other: Mesh,
  ) {}

  match(): MatchedBlock[] | undefined {
    const { mesh, other, centre } = this;
    const taken = new Uint8Array(mesh.elementCount);
    const matched = [];
    for (const [b, block] of mesh.elements.entries()) {
      const elements = new Int32Array(block.count).fill(-1);
      const corners = new Uint8Array(block.vertices.length);
      for (let e = 0; e < block.count; e++) {
        reportStep("matching the meshes", e, block.count);
        const reach = this.reachOf(block, e);
        const tryElement = (element: number): number => {
          if (taken[element] || blockIndexOf(other.elements, element) !== b) return reach;
          if (!this.matchCorners(b, e, element - block.first, reach, corners)) return reach;
          elements[e] = element - block.first;
          taken[element] = 1;
          return -1;
        };
        if (tryElement(block.first + e) < 0) continue;
        this.tree ??= new BoxTree(other.elementCount, (element, box) => centreBox(other, element, box), other.bounds());
        centreOf(mesh, block, e, centre, 0);
        this.tree.search(centre, reach, tryElement);
        if (elements[e] < 0) return undefined;
      }
      matched.push({ elements, corners });
    }
    return matched;
  }

  /** How far a vertex may have moved and still be known for the same. */
  private reachOf({ shape, vertices }: Block, e: number): number {
    let least = Infinity;
    for (let i = e * shape.vertexCount; i < (e + 1) * shape.vertexCount; i++) {
      for (let j = e * shape.vertexCount; j < i; j++)
        least = Math.min(least, this.squaredDistance(vertices[i], this.mesh, vertices[j]));
    }
    return least === Infinity ? 1e-9 : Math.sqrt(least) / 8;
  }

  private matchCorners(b: number, e: number, candidate: number, reach: number, corners: Uint8Array): boolean {
    const { shape, vertices } = this.mesh.elements[b];
    const theirs = this.other.elements[b].vertices;
    const size = shape.vertexCount;
    for (let v = 0; v < size; v++) {
      // The corners of a collapsed edge are at one place, and are taken in their order.
      let w = -1;
      for (let i = 0; i < size && w < 0; i++) {
        const turn = (v + i) % size;
        if (this.squaredDistance(vertices[e * size + v], this.other, theirs[candidate * size + turn]) <= reach * reach)
          w = turn;
      }
      if (w < 0) return false;
      corners[e * size + v] = w;
    }
    return true;
  }

  private squaredDistance(vertex: number, to: Mesh, otherVertex: number): number {
    const { nodes, dimension: d } = this.mesh;
    let sum = 0;
    for (let c = 0; c < d; c++) sum += (nodes[vertex * d + c] - to.nodes[otherVertex * d + c]) ** 2;
    return sum;
  }
}

function centreOf(
  { nodes, dimension }: Mesh,
  { shape, vertices }: Block,
  e: number,
  out: Float64Array,
  at: number,
): void {
  const size = shape.vertexCount;
  for (let c = 0; c < dimension; c++) {
    let sum = 0;
    for (let v = e * size; v < (e + 1) * size; v++) sum += nodes[vertices[v] * dimension + c];
    out[at + c] = sum / size;
  }
}

function centreBox(mesh: Mesh, element: number, box: Float64Array): void {
  const block = mesh.elements[blockIndexOf(mesh.elements, element)];
  centreOf(mesh, block, element - block.first, box, 0);
  box.copyWithin(3, 0, 3);
}
