import { RheokitError } from "../base/errors.ts";
import type { Field } from "../fem/field.ts";
import type { ProductField } from "../fem/product-field.ts";
import { newArray } from "../kernels/heap.ts";
import { mapRows } from "../kernels/tables.ts";
import { Mesh } from "../mesh/mesh.ts";

export const DEFAULT_PRECISION = Math.sqrt(Number.EPSILON);

/** Rounds the values of a field, or the coordinates of a mesh, to multiples of the precision. */
export function round<T extends Field | ProductField | Mesh>(subject: T, precision = DEFAULT_PRECISION): T {
  if (!(precision > 0)) throw new RheokitError(`the precision must be positive, not ${precision}`);
  if (subject instanceof Mesh) return subject.with({ nodes: roundValues(subject.nodes, precision) }) as T;
  return subject.withValues(roundValues(subject.values, precision)) as T;
}

export function roundValues(
  values: Float64Array,
  precision: number,
  out: Float64Array = newArray(Float64Array, values.length),
): Float64Array {
  return mapRows(values, 1, out, 1, (space, rows, count, room) => space.loops.roundReals(rows, count, precision, room));
}
