import { RheokitError } from "../base/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { ValueType } from "./approximation.ts";
import type { Field } from "./field.ts";
import { Visit } from "./sampling/visit.ts";

/** A number, a vector, or a tensor as its rows. */
export type Value = number | readonly number[] | readonly (readonly number[])[];

/** The point has three coordinates, with 0 for those that the mesh lacks. The array is used again: copy it to keep it. */
export type PointFunction<T extends Value = Value> = (point: readonly number[]) => T;

/** Anything with a value at each point. A function may call `at` on fields, and so combine them. */
export type Expression = Field | PointFunction | number;

/** The unit normal at the point that an integral over a domain, a section or a level set gives to its function. */
export function normal(point: readonly number[]): number[] {
  const visit = Visit.current;
  if (visit?.point !== point)
    throw new RheokitError("normal takes the very point that an integral or an interpolation gives");
  visit.metJumps = true;
  return [...visit.unitNormal().subarray(0, visit.outermost.mesh.dimension)];
}

/** @internal What is known of a formula on one mesh, beyond its values. */
export interface Program {
  /** With all the entries of a tensor. */
  readonly type: ValueType;
  /** Whether a tensor is to be stored as symmetric if its values turn out to be. */
  readonly mayBeSymmetric: boolean;
  /** On an affine element. If it is no polynomial there, the degree of one that is near to it. */
  readonly degree: number;
  readonly isPolynomial: boolean;
  readonly hasDerivative: boolean;
  readonly hasNormal: boolean;
  readonly fields: readonly Field[];
  fill(point: readonly number[], out: Float64Array): void;
}

/** @internal The compilers of the functions that come from formulas. */
export const COMPILERS = new WeakMap<PointFunction, (mesh: Mesh) => Program>();
