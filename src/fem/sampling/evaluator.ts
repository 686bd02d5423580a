import { concatenateReals } from "../../base/arrays.ts";
import { gatherRows } from "../../kernels/tables.ts";
import { Basis } from "../basis.ts";
import { dualVectors, type ElementMap } from "../geometry/element-map.ts";
import { isSingular, SoundPlaces } from "../geometry/sound-place.ts";
import { productOf, transposeOf } from "../solving/dense.ts";
import type { Space } from "../space.ts";

/** Evaluates dof values at the point where a map of the same mesh stands. */
export class Evaluator {
  private readonly bases: Basis[];
  private readonly numbers: readonly Int32Array[];
  private readonly components: number;
  private readonly duals = new Float64Array(9);
  private readonly geometryBases: Basis[] = [];
  private soundPlaces?: SoundPlaces;

  constructor(
    space: Space,
    private readonly values: Float64Array,
  ) {
    this.bases = space.mesh.elements.map(({ shape }) => new Basis(shape, space.degree));
    this.numbers = space.numbering.ofElements;
    this.components = space.components;
  }

  value(map: { block: number; element: number; reference: ArrayLike<number> }, out: Float64Array): void {
    const { values, components } = this;
    const weights = this.bases[map.block].evaluate(map.reference);
    const numbers = this.numbers[map.block];
    const start = map.element * weights.length;
    for (let c = 0; c < components; c++) {
      let sum = 0;
      for (let i = 0; i < weights.length; i++) {
        // A nan elsewhere in the element does not reach a node.
        if (weights[i] !== 0) sum += weights[i] * values[numbers[start + i] * components + c];
      }
      out[c] = sum;
    }
  }

  /** Three derivatives for each component. On a curve or surface it is the tangential gradient. */
  gradient(given: ElementMap, out: Float64Array): void {
    const map = this.sound(given);
    const { values, components, duals } = this;
    const basis = this.bases[map.block];
    const gradients = basis.differentiate(map.reference);
    const numbers = this.numbers[map.block];
    const start = map.element * basis.size;
    dualVectors(map.tangents, map.shape.dimension, duals);
    for (let i = 0; i < out.length; i++) out[i] = 0;
    for (let c = 0; c < components; c++) {
      for (let a = 0; a < map.shape.dimension; a++) {
        let slope = 0;
        // Differences keep their digits near a collapsed edge, where the slope is divided by next to nothing.
        const base = basis.size > 1 ? values[numbers[start] * components + c] : 0;
        for (let i = 0; i < basis.size; i++)
          slope += gradients[3 * i + a] * (values[numbers[start + i] * components + c] - base);
        for (let axis = 0; axis < 3; axis++) out[3 * c + axis] += slope * duals[3 * a + axis];
      }
    }
  }

  /** Nine second derivatives for each component, in an element that fills the space. */
  hessian(given: ElementMap, out: Float64Array): void {
    const map = this.sound(given);
    const { values, components, duals } = this;
    const { mesh, block, shape } = map;
    const d = shape.dimension;
    const slopes = new Float64Array(3 * components);
    this.gradient(map, slopes);
    const own = this.referenceHessian(map, this.bases[block], this.numbers[block], values, components);
    // Where the map is not affine, its own curvature adds to that of the function on the reference shape.
    const bends = map.affine
      ? undefined
      : this.referenceHessian(
          map,
          this.geometryBasis(map),
          mesh.numbering(mesh.order).ofElements[block],
          mesh.nodes,
          d,
        );
    out.fill(0);
    for (let c = 0; c < components; c++) {
      for (let ab = 0; ab < d * d; ab++) {
        let second = own[ab * components + c];
        for (let k = 0; bends && k < d; k++) second -= slopes[3 * c + k] * bends[ab * d + k];
        const [a, b] = [Math.floor(ab / d), ab % d];
        for (let ij = 0; ij < 9; ij++)
          out[9 * c + ij] += second * duals[3 * a + Math.floor(ij / 3)] * duals[3 * b + (ij % 3)];
      }
    }
  }

  private sound(map: ElementMap): ElementMap {
    if (!isSingular(map)) return map;
    this.soundPlaces ??= new SoundPlaces(map.mesh);
    return this.soundPlaces.near(map);
  }

  private geometryBasis({ block, shape, mesh }: ElementMap): Basis {
    this.geometryBases[block] ??= new Basis(shape, mesh.order);
    return this.geometryBases[block];
  }

  /** For each pair of reference axes, a row of `width`. A derivative is a member of the same space, so it is differentiated again. */
  private referenceHessian(
    { element, reference, shape }: ElementMap,
    basis: Basis,
    numbers: Int32Array,
    table: Float64Array,
    width: number,
  ): Float64Array {
    const local = gatherRows(table, width, numbers.subarray(element * basis.size, (element + 1) * basis.size));
    const offsets = local.map((x, i) => x - local[i % width]);
    const slopes = basis.differentiators().map((matrix) => productOf(matrix, offsets, basis.size));
    const gradients = transposeOf(basis.differentiate(reference), 3).subarray(0, shape.dimension * basis.size);
    return concatenateReals(slopes.map((slope) => productOf(gradients, slope, basis.size)));
  }
}
