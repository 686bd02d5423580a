import { Basis } from "./basis.ts";
import { dualVectors, type ElementMap } from "./element-map.ts";
import type { Space } from "./space.ts";

/** Evaluates dof values at the point where a map of the same mesh stands. */
export class Evaluator {
  private readonly bases: Basis[];
  private readonly numbers: readonly Int32Array[];
  private readonly components: number;
  private readonly duals = new Float64Array(9);

  constructor(
    space: Space,
    private readonly values: Float64Array,
  ) {
    this.bases = space.mesh.elements.map(({ shape }) => new Basis(shape, space.degree));
    this.numbers = space.numbering.ofElements;
    this.components = space.components;
  }

  value(map: Pick<ElementMap, "block" | "element" | "reference">, out: Float64Array): void {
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
  gradient(map: ElementMap, out: Float64Array): void {
    const { values, components, duals } = this;
    const basis = this.bases[map.block];
    const gradients = basis.differentiate(map.reference);
    const numbers = this.numbers[map.block];
    const start = map.element * basis.size;
    dualVectors(map.tangents, map.shape.dimension, duals);
    out.fill(0);
    for (let c = 0; c < components; c++) {
      for (let a = 0; a < map.shape.dimension; a++) {
        let slope = 0;
        for (let i = 0; i < basis.size; i++)
          slope += gradients[3 * i + a] * values[numbers[start + i] * components + c];
        for (let axis = 0; axis < 3; axis++) out[3 * c + axis] += slope * duals[3 * a + axis];
      }
    }
  }
}
