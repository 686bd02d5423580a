import { intList } from "../base/arrays.ts";
import { reportStep } from "../base/progress.ts";
import { crossRows, minus } from "../base/vectors.ts";
import { referenceNodes } from "../fem/basis.ts";
import { elementMaps } from "../fem/geometry/element-map.ts";
import { geometryDegree } from "../fem/geometry/straightness.ts";
import { LANES } from "../kernels/loops/tape.ts";
import { AxisEdges, determinant } from "../mesh/foreign/orientation.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { centroid, isSimplex, localEntities, PRISM, TETRAHEDRON, TRIANGLE } from "../mesh/reference/shapes.ts";
import { ElementForm } from "./engine/element-form.ts";
import { Kernel } from "./engine/kernel.ts";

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
    const { first, count, vertices } = mesh.elements[map.block];
    const corners = new Corners(mesh, map.block);
    // The Jacobian of a straight quadrangle is linear, so its corners tell all.
    const isStraight = geometryDegree(mesh) === 1;
    const mayFoldInside =
      shape.dimension === mesh.dimension && (!isStraight || (shape.dimension === 3 && !isSimplex(shape)));
    const [edges, doubtful] = [new AxisEdges(shape, mesh.nodes), intList()];
    const centre = centroid(shape);
    const upright = new Float64Array(3);
    for (let e = 0; e < count; e++) {
      reportStep("checking", e, count);
      if (shape.dimension === 2 && mesh.dimension === 3) {
        map.select(e);
        map.moveTo(centre);
        crossRows(map.tangents, 0, 3, upright, 0);
      }
      qualities[first + e] = corners.worst(e, upright);
      if (mayFoldInside && !(isStraight && edges.isSurelyUnfolded(vertices, e * shape.vertexCount))) doubtful.push(e);
    }
    if (doubtful.length > 0) lowerAtFolds(mesh, map.block, doubtful.view(), qualities.subarray(first));
  }
  return qualities;
}

/** Seeks negative scaled Jacobians on a lattice in each of these elements. A curved surface may turn far without a fold. */
function lowerAtFolds(mesh: Mesh, block: number, elements: Int32Array, qualities: Float64Array): void {
  const probes = referenceNodes(mesh.elements[block].shape, Math.min(3 * geometryDegree(mesh), 12));
  const form = new ElementForm(mesh, block);
  const [s, tangents] = [form.scalars, form.tangents()];
  const kernel = new Kernel(form, [
    s.call("/", form.volumeOf(tangents), s.product(...tangents.map((tangent) => form.vectors.lengthOf(tangent)))),
  ]);
  const size = probes.length / 3;
  const values = new Float64Array(LANES * size);
  for (let first = 0; first < elements.length; first += LANES) {
    const own = elements.subarray(first, first + LANES);
    kernel.atEach(own, probes, values);
    for (let i = 0; i < own.length * size; i++)
      if (values[i] < -FLAT_QUALITY)
        qualities[own[(i / size) | 0]] = Math.min(qualities[own[(i / size) | 0]], values[i]);
  }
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
      const own = vertices[start + v] * d;
      let lengths = 1;
      for (let a = 0; a < rank; a++) {
        const other = vertices[start + others[v][a]] * d;
        const dx = nodes[other] - nodes[own];
        const dy = d > 1 ? nodes[other + 1] - nodes[own + 1] : 0;
        const dz = d > 2 ? nodes[other + 2] - nodes[own + 2] : 0;
        arms[3 * a] = dx;
        arms[3 * a + 1] = dy;
        arms[3 * a + 2] = dz;
        lengths *= Math.sqrt(dx * dx + dy * dy + dz * dz);
      }
      let volume = determinant(arms, rank);
      if (rank < d) {
        crossRows(arms, 0, 3, arms, 6);
        const side = arms[6] * upright[0] + arms[7] * upright[1] + arms[8] * upright[2];
        volume = Math.sign(side) * Math.hypot(arms[6], arms[7], arms[8]);
      }
      worst = Math.min(worst, volume / (this.regular[v] * lengths) || 0);
    }
    return worst;
  }
}
