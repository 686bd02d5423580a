import { gatherRows, sameItems } from "../../base/arrays.ts";
import { RheokitError } from "../../base/errors.ts";
import { asLagrange, valueType } from "../../fem/approximation.ts";
import { OutsideError } from "../../fem/expression.ts";
import { Field } from "../../fem/field.ts";
import { ProductField } from "../../fem/product-field.ts";
import { Space } from "../../fem/space.ts";
import { blockIndexOf, verticesOf } from "../../mesh/blocks.ts";
import type { Domain } from "../../mesh/domain.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { interpolate } from "../interpolate.ts";
import { compareValues, type Tolerances } from "./compare-values.ts";
import { pairOf, SAME_PLACE } from "./mesh-pair.ts";

export interface CompareOptions extends Tolerances {
  /** Evaluate a result on another mesh, or in another space, at the nodes of the reference. */
  interpolate?: boolean;
}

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

/** Compares two fields, or two meshes, whatever the order of their vertices, sides and elements. */
export function compare(reference: Mesh, result: Mesh, options?: Tolerances): Comparison;
export function compare(
  reference: Field | ProductField,
  result: Field | ProductField,
  options?: CompareOptions,
): Comparison;
export function compare(
  reference: Mesh | Field | ProductField,
  result: Mesh | Field | ProductField,
  options: CompareOptions = {},
): Comparison {
  if (reference instanceof Mesh && result instanceof Mesh) return compareMeshes(reference, result, options);
  if (reference instanceof Mesh || result instanceof Mesh) throw new RheokitError("cannot compare a mesh with a field");
  const aligned = align(reference, result, options.interpolate ?? false);
  return typeof aligned === "string" ? mismatched(aligned) : compareAligned(reference, aligned, options);
}

/** `values` are in the order of the reference's. Without `located`, the mesh is not opened. */
export function compareAligned(
  reference: Field | ProductField,
  values: Float64Array,
  tolerances: Tolerances,
  located = true,
): Comparison {
  const { worstIndex: index, ...counts } = compareValues(reference.values, values, tolerances);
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
  const names = field.componentNames;
  const component = field.kind === "scalar" ? undefined : names[index % names.length];
  if (!asLagrange(field.approximation.basis)) return { component };
  const [node, d] = [Math.floor(index / names.length), field.mesh.dimension];
  return { component, point: [...field.space.nodes().subarray(node * d, (node + 1) * d)] };
}

/** The values of the result in the order of the reference's, or what stands in the way. */
function align(
  reference: Field | ProductField,
  result: Field | ProductField,
  mayInterpolate: boolean,
): Float64Array | string {
  const otherSpace = `the space is ${result.spaceName}, not ${reference.spaceName}`;
  if (reference instanceof ProductField || result instanceof ProductField) {
    const areProducts = reference instanceof ProductField && result instanceof ProductField;
    if (!areProducts || reference.factors.length !== result.factors.length) return otherSpace;
    const values = new Float64Array(reference.values.length);
    let start = 0;
    for (const name of reference.componentNames) {
      const part = align(reference.storedFactor(name), result.storedFactor(name), mayInterpolate);
      if (typeof part === "string") return part;
      values.set(part, start);
      start += part.length;
    }
    return values;
  }
  if (reference.kind !== result.kind || reference.componentNames.length !== result.componentNames.length)
    return otherSpace;
  const sameBasis = reference.approximation.basis === result.approximation.basis;
  if (!sameBasis && !mayInterpolate) return `${otherSpace}; -interpolate compares them`;
  if (sameBasis && !asLagrange(reference.approximation.basis)) return alignByNumber(reference, result);
  const counterparts = sameBasis ? pairOf(reference.mesh, result.mesh).counterparts(reference.space, result.space) : "";
  if (typeof counterparts !== "string") return gatherRows(result.values, result.space.components, counterparts);
  if (!mayInterpolate) return `${counterparts}; -interpolate compares them`;
  try {
    return interpolate(reference.space, result).values;
  } catch (error) {
    if (error instanceof OutsideError) return error.message;
    throw error;
  }
}

/** The nodes of other bases are not known, so their meshes must be numbered alike. */
function alignByNumber(reference: Field, result: Field): Float64Array | string {
  const [a, b] = [reference.link.open(), result.link.open()];
  const listings = (mesh: Mesh): Int32Array[] =>
    [1, 2, 3].flatMap((d) => mesh.sides(d).map(({ vertices }) => vertices));
  const [ours, theirs] = [listings(a), listings(b)];
  const alike =
    ours.length === theirs.length &&
    ours.every((list, i) => sameItems(list, theirs[i])) &&
    a.nodes.length === b.nodes.length;
  if (!alike || compareValues(a.nodes, b.nodes, { rtol: SAME_PLACE }).count > 0) {
    return `the meshes differ, or their numberings do, which ${reference.spaceName} cannot be matched across`;
  }
  return result.values.length === reference.values.length
    ? result.values
    : `there are ${result.values.length} values, not ${reference.values.length}`;
}

function compareMeshes(reference: Mesh, result: Mesh, tolerances: Tolerances): Comparison {
  const pair = pairOf(reference, result);
  if (!pair.match || !pair.nodes) return mismatched(pair.difference);
  const type = valueType("vector", reference.dimension, "cartesian");
  const positions = Field.from(new Space(reference, { basis: `P${reference.order}`, type }), reference.nodes);
  const comparison = compareAligned(positions, pair.nodes, tolerances);
  const vertexOf = pair.match.nodes(1, reference.numbering(1), result.numbering(1));
  const names = new Set([...reference.domains, ...result.domains].map(({ name }) => name));
  const changed = [...names].filter((name) => {
    const [ours, theirs] = [reference, result].map(({ domains }) => domains.find((domain) => domain.name === name));
    return (
      !ours ||
      ours.dimension !== theirs?.dimension ||
      !sameItems(carried(ours, reference, result, vertexOf), theirs.indices.toSorted())
    );
  });
  return changed.length === 0
    ? comparison
    : { ...comparison, agree: false, neededRtol: Infinity, mismatch: `these domains differ: ${changed.join(", ")}` };
}

/** The members of a domain, by their numbers in the other mesh, in increasing order. */
function carried({ dimension, indices }: Domain, from: Mesh, to: Mesh, vertexOf: Int32Array): Int32Array {
  const blocks = from.sides(dimension);
  const carry = (index: number): number => {
    const vertices = verticesOf(blocks, index).map((vertex) => vertexOf[vertex]);
    return to.find(blocks[blockIndexOf(blocks, index)].shape, vertices);
  };
  return indices.map(carry).sort();
}
