import { reportStep } from "../base/progress.ts";
import { minus } from "../base/vectors.ts";
import { referenceNodes } from "../fem/basis.ts";
import { crossRows, elementMaps } from "../fem/element-map.ts";
import { lengthProduct } from "../fem/sound-place.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { determinant } from "../mesh/orientation.ts";
import { centroid, localEntities, PRISM, TETRAHEDRON, TRIANGLE } from "../mesh/shapes.ts";

/** A scaled Jacobian this near to 0 is rounding: the element is flat there, and not folded. */
export const FLAT_QUALITY = 1e-12;

/**
 * For each element, the scaled Jacobian of its worst corner: 1 for a regular shape, 0 for a flat one, and negative
 * where it is inverted. An element that folds over between its corners gets its worst negative value there.
 */
export function elementQualities(mesh: Mesh): Float64Array {
  const qualities = new Float64Array(mesh.elementCount).fill(1);
  for (const map of mesh.elementDimension > 0 ? elementMaps(mesh) : []) {
    const { shape } = map;
    const { first, count } = mesh.elements[map.block];
    const corners = new Corners(mesh, map.block);
    // The Jacobian of a straight quadrangle is linear, so its corners tell all.
    const mayFoldInside = mesh.order > 1 || (shape.dimension === 3 && !map.affine);
    const probes = mayFoldInside ? referenceNodes(shape, Math.min(3 * mesh.order, 12)) : [];
    const centre = centroid(shape);
    const upright = new Float64Array(3);
    for (let e = 0; e < count; e++) {
      reportStep("checking", e, count);
      map.select(e);
      map.moveTo(centre);
      if (shape.dimension === 2) crossRows(map.tangents, 0, 3, upright, 0);
      let worst = corners.worst(e, upright);
      // A curved surface may turn by more than a right angle without a fold.
      for (let at = 0; at < probes.length && shape.dimension === mesh.dimension; at += 3) {
        map.moveTo(probes, at);
        const quality = map.jacobian() / lengthProduct(map.tangents, shape.dimension);
        if (quality < -FLAT_QUALITY) worst = Math.min(worst, quality);
      }
      qualities[first + e] = worst;
    }
  }
  return qualities;
}

/** The edges at each corner of the elements of one block. */
class Corners {
  private readonly others: number[][];
  /** The scaled Jacobian of a regular element, with the sign that its edges have in the order of `others`. */
  private readonly regular: number[];
  private readonly arms = new Float64Array(9);

  constructor(
    private readonly mesh: Mesh,
    private readonly block: number,
  ) {
    const { shape } = mesh.elements[block];
    const size = Math.sqrt(shape === TETRAHEDRON ? 1 / 2 : shape === TRIANGLE || shape === PRISM ? 3 / 4 : 1);
    this.others = shape.corners.map((_, v) =>
      localEntities(shape, 1)
        .filter((edge) => edge.includes(v))
        .map(([a, b]) => a + b - v),
    );
    this.regular = this.others.map((ends, v) => {
      const arms = ends.flatMap((end) => minus(shape.corners[end], shape.corners[v]));
      return size * Math.sign(determinant(arms, shape.dimension));
    });
  }

  /** On a surface, `upright` is the normal at the element's centre. */
  worst(element: number, upright: Float64Array): number {
    const { arms, others, mesh } = this;
    const { nodes, dimension: d, elementDimension: rank } = mesh;
    if (rank === 1 && d > 1) return 1;
    const { vertices } = mesh.elements[this.block];
    const start = element * others.length;
    let worst = 1;
    for (let v = 0; v < others.length; v++) {
      for (let a = 0; a < rank; a++) {
        for (let c = 0; c < d; c++)
          arms[3 * a + c] = nodes[vertices[start + others[v][a]] * d + c] - nodes[vertices[start + v] * d + c];
      }
      let volume = determinant(arms, rank);
      if (rank < d) {
        crossRows(arms, 0, 3, arms, 6);
        const side = arms[6] * upright[0] + arms[7] * upright[1] + arms[8] * upright[2];
        volume = Math.sign(side) * Math.hypot(arms[6], arms[7], arms[8]);
      }
      worst = Math.min(worst, volume / (this.regular[v] * lengthProduct(arms, rank)) || 0);
    }
    return worst;
  }
}
