import { multiplicities, SCALAR } from "../fem/approximation.ts";
import { Field } from "../fem/field.ts";

/** The sum of squares of `weights.length` components from `start`, each as often as its weight says. */
export function weightedSquares(values: Float64Array, start: number, weights: readonly number[]): number {
  let sum = 0;
  for (let c = 0; c < weights.length; c++) sum += weights[c] * values[start + c] ** 2;
  return sum;
}

/** A scalar field as it is; of a vector or tensor, the Euclidean or Frobenius norm at each node. */
export function asScalar(field: Field): Field {
  if (field.kind === "scalar") return field;
  const weights = multiplicities(field.approximation.type);
  const norms = new Float64Array(field.space.nodeCount);
  for (let i = 0; i < norms.length; i++)
    norms[i] = Math.sqrt(weightedSquares(field.values, i * weights.length, weights));
  return new Field(norms, { ...field.approximation, type: SCALAR }, field.link);
}
