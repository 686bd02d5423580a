import { sameItems } from "../../base/arrays.ts";
import { RheokitError } from "../../base/errors.ts";
import { asLagrange, lagrangeName } from "../../fem/approximation.ts";
import { otherBasis } from "../../fem/bases/table.ts";
import { fitsIn, fullType } from "../../fem/components.ts";
import { Field } from "../../fem/field.ts";
import { type AnyField, ProductField } from "../../fem/product-field.ts";
import { OutsideError } from "../../fem/sampling/sampler.ts";
import { Space } from "../../fem/space.ts";
import { gatherRows } from "../../kernels/tables.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { interpolateIn, relabelled } from "../other-bases.ts";
import { sampleLattice } from "../sample.ts";
import { compareMeshes } from "./compare-meshes.ts";
import { checkTolerances, type Tolerances } from "./compare-values.ts";
import { type Comparison, compareAligned, mismatched } from "./comparison.ts";
import { pairOf } from "./mesh-pair.ts";
import { firstMovedNode } from "./same-place.ts";

export interface CompareOptions extends Tolerances {
  /** Evaluate a result on another mesh, or in another space, at the nodes of the reference. */
  interpolate?: boolean;
  /** @internal One of the files does not tell the spaces of its fields, so only the functions can be compared. */
  acrossSpaces?: boolean;
}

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
  checkTolerances(options);
  if (reference instanceof Mesh && result instanceof Mesh) return compareMeshes(reference, result, options);
  if (reference instanceof Mesh || result instanceof Mesh) throw new RheokitError("cannot compare a mesh with a field");
  const [ours, theirs] = inOneSpace(reference, result, options.acrossSpaces && !options.interpolate);
  const aligned = align(ours, theirs, options.interpolate ?? false);
  return typeof aligned === "string" ? mismatched(aligned) : compareAligned(ours, aligned, options);
}

/** Two fields in a common space that holds both exactly, where their own differ only in how they are stored. */
function inOneSpace(a: AnyField, b: AnyField, acrossSpaces = false): AnyField[] {
  if (!(a instanceof Field && b instanceof Field)) return [a, b];
  const local = otherBasis(a.approximation.basis);
  // The dofs of such a basis depend on how an element is turned.
  if (local && !local.nodal && a.spaceName === b.spaceName && typeof alignByNumber(a, b) === "string")
    return [a.lagrange, b.lagrange];
  if (a.spaceName === b.spaceName) return [a, b];
  const fields = acrossSpaces ? [a.lagrange, b.lagrange] : [a, b];
  const [first, second] = fields.map(({ approximation }) => approximation.type);
  if (first.kind !== second.kind || (first.dimension !== second.dimension && !acrossSpaces)) return [a, b];
  const type = [first, second].find((each) => fitsIn(first, each) && fitsIn(second, each)) ?? fullType(first.kind, 3);
  const typed = fields.map((field) => field.withType(type));
  if (!acrossSpaces) return typed;
  const degree = Math.max(...typed.map(({ space }) => space.degree));
  const continuous = typed.every(({ space }) => space.continuous);
  return typed.map((field) => {
    const space = new Space(field.mesh, { basis: lagrangeName({ degree, continuous }), type });
    return Field.from(space, sampleLattice(field, degree, continuous).table);
  });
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
  const { basis } = reference.approximation;
  const other = otherBasis(basis);
  if (sameBasis && !asLagrange(basis) && !other?.nodal) return alignByNumber(reference, result);
  const [ours, theirs] = [reference, result].map((field) =>
    sameBasis && other?.nodal ? relabelled(field, other.lagrange) : field,
  );
  const counterparts = sameBasis ? pairOf(ours.mesh, theirs.mesh).counterparts(ours.space, theirs.space) : "";
  if (typeof counterparts !== "string") return gatherRows(result.values, theirs.space.components, counterparts);
  if (!mayInterpolate) return `${counterparts}; -interpolate compares them`;
  try {
    return interpolateIn(reference.mesh, reference.spaceName, result).values;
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
  if (!alike || firstMovedNode(a, a.order, a.nodes, b.nodes) >= 0) {
    return `the meshes differ, or their numberings do, which ${reference.spaceName} cannot be matched across`;
  }
  return result.values.length === reference.values.length
    ? result.values
    : `there are ${result.values.length} values, not ${reference.values.length}`;
}
