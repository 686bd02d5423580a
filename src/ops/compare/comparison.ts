import { asLagrange, componentNames } from "../../fem/approximation.ts";
import type { Field } from "../../fem/field.ts";
import { ProductField } from "../../fem/product-field.ts";
import { compareValues, scalesOfParts, type Tolerances } from "./compare-values.ts";

export interface Comparison {
  readonly agree: boolean;
  /** Why the two cannot be compared value by value, or what else differs. */
  readonly mismatch?: string;
  /** How many values are out of tolerance, and of how many. */
  readonly count: number;
  readonly total: number;
  readonly worst?: { reference: number; result: number; index: number; component?: string; point?: number[] };
  /** The smallest `rtol` that would pass. Infinity if none would. */
  readonly neededRtol: number;
  /** Result minus reference, in the space of the reference. For meshes, the displacement of the nodes. */
  difference(): Field | ProductField | undefined;
}

export const mismatched = (mismatch: string): Comparison => ({
  agree: false,
  mismatch,
  count: 0,
  total: 0,
  neededRtol: Infinity,
  difference: () => undefined,
});

/** `values` are in the order of the reference's. Without `located`, the mesh is not opened. Each factor of a product has its own scale. */
export function compareAligned(
  reference: Field | ProductField,
  values: Float64Array,
  tolerances: Tolerances,
  located = true,
  scaleAt = scalesOfParts(
    reference.values,
    reference instanceof ProductField ? reference.termSizes(values.length, false) : [values.length],
  ),
): Comparison {
  const { worstIndex: index, ...counts } = compareValues(reference.values, values, tolerances, scaleAt);
  const worst =
    index < 0
      ? undefined
      : { reference: reference.values[index], result: values[index], index, ...(located && place(reference, index)) };
  return {
    agree: counts.count === 0,
    ...counts,
    worst,
    difference: () => reference.withValues(values.map((x, i) => x - reference.values[i])),
  };
}

function place(field: Field | ProductField, index: number): { component?: string; point?: number[] } {
  if (field instanceof ProductField) {
    let start = 0;
    for (const name of field.componentNames) {
      const factor = field.storedFactor(name);
      if (index < start + factor.values.length) {
        const { component, point } = place(factor, index - start);
        return { component: component ? `${name}.${component}` : name, point };
      }
      start += factor.values.length;
    }
    return {};
  }
  const names = componentNames(field.approximation.type);
  const component = field.approximation.type.kind === "scalar" ? undefined : names[index % names.length];
  if (!asLagrange(field.approximation.basis)) return { component };
  const [node, d] = [Math.floor(index / names.length), field.mesh.dimension];
  return { component, point: [...field.space.nodes().subarray(node * d, (node + 1) * d)] };
}
