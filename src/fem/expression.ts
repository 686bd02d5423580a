import type { Field } from "./field.ts";

/** A number, a vector, or a tensor as its rows. */
export type Value = number | readonly number[] | readonly (readonly number[])[];

/** The point has three coordinates, with 0 for those that the mesh lacks. The array is used again: copy it to keep it. */
export type PointFunction<T extends Value = Value> = (point: readonly number[]) => T;

/** Anything with a value at each point. A function may call `at` on fields, and so combine them. */
export type Expression = Field | PointFunction | number;
