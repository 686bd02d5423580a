import { multiplicities, SCALAR, type ValueType } from "../fem/approximation.ts";
import { Field } from "../fem/field.ts";
import { rangeOf } from "./range.ts";

/** The sum of squares of `weights.length` components from `start`, each as often as its weight says. */
export function weightedSquares(values: Float64Array, start: number, weights: readonly number[]): number {
  let sum = 0;
  for (let c = 0; c < weights.length; c++) sum += weights[c] * values[start + c] ** 2;
  return sum;
}

/** The square root of the same sum, also where the squares would overflow or vanish. */
export function magnitudeAt(values: Float64Array, start: number, weights: readonly number[]): number {
  const squares = weightedSquares(values, start, weights);
  if (squares > 1e-290 && squares < 1e290) return Math.sqrt(squares);
  let length = 0;
  for (let c = 0; c < weights.length; c++)
    if (values[start + c] !== 0) length = Math.hypot(length, Math.sqrt(weights[c]) * values[start + c]);
  return length;
}

/** Scalars as they are; of vectors or tensors, the Euclidean or Frobenius norm of each. */
export function magnitudes(table: Float64Array, type: ValueType): Float64Array {
  if (type.kind === "scalar") return table;
  const weights = multiplicities(type);
  const norms = new Float64Array(Math.floor(table.length / weights.length));
  for (let i = 0; i < norms.length; i++) norms[i] = magnitudeAt(table, i * weights.length, weights);
  return norms;
}

/** The field of the magnitudes at the nodes. */
export function asScalar(field: Field): Field {
  if (field.kind === "scalar") return field;
  return new Field(
    magnitudes(field.values, field.space.approximation.type),
    { ...field.approximation, type: SCALAR },
    field.link,
  );
}

/** Of the magnitudes at the nodes. */
export function finiteRange(field: Field): [number, number] {
  const { finiteMin, finiteMax } = rangeOf(asScalar(field).values);
  return [finiteMin, finiteMax];
}
