import { sameItems, sequence } from "../../base/arrays.ts";
import { minus } from "../../base/vectors.ts";
import type { Block } from "../../mesh/blocks.ts";
import type { Numbering } from "../../mesh/connectivity/numbering.ts";
import { determinant } from "../../mesh/foreign/orientation.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Embedding, place } from "../../mesh/reference/lattice.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { formatPoint } from "../../text/format-real.ts";
import { matchByCentres } from "./match-centres.ts";
import { type MatchedBlock, matchByVertices } from "./match-vertices.ts";

/** How the elements of one mesh lie among those of another that has them in another order. */
export class Match {
  private constructor(
    private readonly mesh: Mesh,
    private readonly blocks: readonly MatchedBlock[],
    /** For each vertex: the other mesh's. Unless it is given, `faultOf` finds it. */
    private vertexOf?: Int32Array,
    /** Whether every vertex is known to lie at the very place of the other mesh's. */
    readonly isExact = false,
  ) {}

  /** By position. Failing that, by number if only the coordinates differ. Undefined for another mesh. */
  static find(mesh: Mesh, other: Mesh): Match | undefined {
    const sizeOf = (m: Mesh): string =>
      [m.dimension, m.vertexCount, ...m.elements.map((b) => b.shape.letter + b.count)].join();
    if (sizeOf(mesh) !== sizeOf(other)) return undefined;
    const sameElements = mesh.elements.every((block, b) => sameItems(block.vertices, other.elements[b].vertices));
    const isSame = sameElements && sameItems(mesh.nodes, other.nodes);
    const byPosition = isSame ? undefined : (matchByVertices(mesh, other) ?? matchByCentres(mesh, other));
    if (byPosition || !sameElements)
      return byPosition && new Match(mesh, byPosition.blocks, byPosition.vertexOf, byPosition.isExact);
    const identity = ({ shape, count, vertices }: Block): MatchedBlock => {
      const corners = new Uint8Array(vertices.length);
      for (let start = 0; start < corners.length; start += shape.vertexCount)
        for (let v = 1; v < shape.vertexCount; v++) corners[start + v] = v;
      return { elements: sequence(count), corners };
    };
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
      const { elements, corners, isUnturned } = this.blocks[b];
      if (isUnturned && this.vertexOf) continue;
      const theirs = other.elements[b].vertices;
      const size = shape.vertexCount;
      const isRotation = rotationTest(shape);
      for (let e = 0; e < count; e++) {
        if (!isRotation(corners, e * size))
          return `its ${shape.name} at ${placeOf(vertices[e * size])} is inverted or twisted`;
        for (let i = e * size; i < (e + 1) * size && !this.vertexOf; i++) {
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
    // A vertex that no element has goes by its number.
    this.vertexOf ??= vertexOf.map((counterpart, own) => (counterpart < 0 ? own : counterpart));
    return undefined;
  }

  /** For each element: the other mesh's. */
  elements(): Int32Array {
    if (this.blocks.length === 1) return this.blocks[0].elements;
    const counterparts = new Int32Array(this.mesh.elementCount);
    for (const [b, { first }] of this.mesh.elements.entries())
      counterparts.set(
        this.blocks[b].elements.map((e) => first + e),
        first,
      );
    return counterparts;
  }

  /** For each node of `own`: the node of `other`, a numbering of the same kind, that lies at the same place. */
  nodes(degree: number, own: Numbering, other: Numbering): Int32Array {
    if (degree === 1 && own.shared && this.vertexOf) return this.vertexOf;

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
  // For small keys: 1 for a turn. It spares nearly every element the map.
  const quick = new Uint8Array(4096);
  return (corners, start) => {
    let key = 0;
    for (let v = 0; v < shape.vertexCount; v++) key = key * 8 + corners[start + v];
    if (key < quick.length && quick[key] === 1) return true;
    let answer = known.get(key);
    if (answer === undefined) {
      const placed = shape.corners.map((_, v) => shape.corners[corners[start + v]]);
      const arms = shape.axes.flatMap((vertex) => minus(placed[vertex], placed[0]));
      const isWhole = shape.corners.every((corner, v) => sameItems(place(corner, shape, 1, placed), placed[v]));
      answer = isWhole && determinant(arms, shape.dimension) > 0;
      known.set(key, answer);
      if (answer && key < quick.length) quick[key] = 1;
    }
    return answer;
  };
}
