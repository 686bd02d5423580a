import { sameItems, sequence } from "../../base/arrays.ts";
import { reportStep } from "../../base/progress.ts";
import { minus } from "../../base/vectors.ts";
import { type Block, blockIndexOf } from "../../mesh/blocks.ts";
import { BoxTree } from "../../mesh/box-tree.ts";
import { Embedding, place } from "../../mesh/lattice.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Numbering } from "../../mesh/numbering.ts";
import { determinant } from "../../mesh/orientation.ts";
import type { Shape } from "../../mesh/shapes.ts";
import { formatPoint } from "../../text/format-real.ts";

/** How the elements of one mesh lie among those of another that has them in another order. */
export class Match {
  private constructor(
    private readonly mesh: Mesh,
    /** For each block: the other mesh's element within that block, and its local vertex at each of ours. */
    private readonly blocks: readonly { elements: Int32Array; corners: Uint8Array }[],
  ) {}

  /** By position. Failing that, by number if only the coordinates differ. Undefined for another mesh. */
  static find(mesh: Mesh, other: Mesh): Match | undefined {
    const sizeOf = (m: Mesh): string =>
      [m.dimension, m.vertexCount, ...m.elements.map((b) => b.shape.letter + b.count)].join();
    if (sizeOf(mesh) !== sizeOf(other)) return undefined;
    const sameElements = mesh.elements.every((block, b) => sameItems(block.vertices, other.elements[b].vertices));
    const byPosition =
      sameElements && sameItems(mesh.nodes, other.nodes) ? undefined : new PositionMatcher(mesh, other).match();
    if (byPosition || !sameElements) return byPosition && new Match(mesh, byPosition);
    const identity = ({ shape, count, vertices }: Block): Match["blocks"][0] => ({
      elements: sequence(count),
      corners: new Uint8Array(vertices.length).map((_, i) => i % shape.vertexCount),
    });
    return new Match(mesh, mesh.elements.map(identity));
  }

  /** How the other mesh is put together differently, though its elements lie at the same places. */
  faultOf(other: Mesh): string | undefined {
    const { mesh } = this;
    const vertexOf = new Int32Array(mesh.vertexCount).fill(-1);
    const sourceOf = new Int32Array(mesh.vertexCount).fill(-1);
    const placeOf = (vertex: number): string =>
      formatPoint(mesh.nodes.subarray(vertex * mesh.dimension, (vertex + 1) * mesh.dimension));
    for (const [b, { shape, count, vertices }] of mesh.elements.entries()) {
      const { elements, corners } = this.blocks[b];
      const theirs = other.elements[b].vertices;
      const size = shape.vertexCount;
      const isRotation = rotationTest(shape);
      for (let e = 0; e < count; e++) {
        if (!isRotation(corners, e * size))
          return `its ${shape.name} at ${placeOf(vertices[e * size])} is inverted or twisted`;
        for (let i = e * size; i < (e + 1) * size; i++) {
          const own = vertices[i];
          const counterpart = theirs[elements[e] * size + corners[i]];
          if (vertexOf[own] === counterpart) continue;
          if (vertexOf[own] >= 0 || sourceOf[counterpart] >= 0)
            return `its elements are joined in another way at ${placeOf(own)}, as where a crack has moved`;
          vertexOf[own] = counterpart;
          sourceOf[counterpart] = own;
        }
      }
    }
    return undefined;
  }

  /** For each node of `own`: the node of `other`, a numbering of the same kind, that lies at the same place. */
  nodes(degree: number, own: Numbering, other: Numbering): Int32Array {
    const counterparts = sequence(own.count);
    for (const [b, { shape, count }] of this.mesh.elements.entries()) {
      const { elements, corners } = this.blocks[b];
      const [ours, theirs] = [own.ofElements[b], other.ofElements[b]];
      const size = ours.length / count;
      const embedding = new Embedding(shape, shape, degree);
      const turn = new Int32Array(shape.vertexCount);
      for (let e = 0; e < count; e++) {
        for (let v = 0; v < turn.length; v++) turn[v] = corners[e * turn.length + v];
        const local = embedding.nodes(turn);
        for (let n = 0; n < size; n++) counterparts[ours[e * size + n]] = theirs[elements[e] * size + local[n]];
      }
    }
    return counterparts;
  }
}

/** Returns a test of whether an order of a shape's vertices is a turn of it, and not a reflection or a twist. */
function rotationTest(shape: Shape): (corners: Uint8Array, start: number) => boolean {
  const known = new Map<number, boolean>();
  return (corners, start) => {
    let key = 0;
    for (let v = 0; v < shape.vertexCount; v++) key = key * 8 + corners[start + v];
    let answer = known.get(key);
    if (answer === undefined) {
      const placed = shape.corners.map((_, v) => shape.corners[corners[start + v]]);
      const arms = shape.axes.flatMap((vertex) => minus(placed[vertex], placed[0]));
      const isWhole = shape.corners.every((corner, v) => sameItems(place(corner, shape, 1, placed), placed[v]));
      answer = isWhole && determinant(arms, shape.dimension) > 0;
      known.set(key, answer);
    }
    return answer;
  };
}

class PositionMatcher {
  private tree?: BoxTree;
  private readonly centre = new Float64Array(3);

  constructor(
    private readonly mesh: Mesh,
    private readonly other: Mesh,
  ) {}

  match(): { elements: Int32Array; corners: Uint8Array }[] | undefined {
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
        this.tree ??= new BoxTree(centreBoxes(other));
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

function centreBoxes(mesh: Mesh): Float64Array {
  const boxes = new Float64Array(6 * mesh.elementCount);
  for (const block of mesh.elements) {
    for (let e = 0; e < block.count; e++) {
      const at = 6 * (block.first + e);
      centreOf(mesh, block, e, boxes, at);
      for (let c = 0; c < 3; c++) boxes[at + 3 + c] = boxes[at + c];
    }
  }
  return boxes;
}
