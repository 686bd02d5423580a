// Three coordinates each. These allocate, so they are not for hot loops.
import { RheokitError } from "./errors.ts";

export type Vector = readonly number[];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const minus = (a: Vector, b: Vector): number[] => a.map((x, c) => x - b[c]);
export const lengthOf = (v: Vector): number => Math.hypot(...v);
export const unitVector = (v: Vector): number[] => v.map((x) => x / (lengthOf(v) || 1));

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function meanOf(vectors: readonly Vector[]): number[] {
  return [0, 1, 2].map((c) => vectors.reduce((sum, v) => sum + v[c], 0) / vectors.length);
}

/** Row `row` of a table that is `width` wide, with zeros for the coordinates that it lacks. */
export function pointAt(table: ArrayLike<number>, width: number, row: number): number[] {
  return [0, 1, 2].map((c) => (c < width ? table[row * width + c] : 0));
}

export function checkPoint(point: ArrayLike<number>): number[] {
  if (!(point?.length >= 1 && point.length <= 3 && Array.from(point).every(Number.isFinite)))
    throw new RheokitError("a point is an array of one to three finite numbers");
  return pointAt(point, point.length, 0);
}

/** The cross product of the vectors at offsets `a` and `b`. */
export function crossRows(rows: Float64Array, a: number, b: number, out: Float64Array, at: number): void {
  out[at] = rows[a + 1] * rows[b + 2] - rows[a + 2] * rows[b + 1];
  out[at + 1] = rows[a + 2] * rows[b] - rows[a] * rows[b + 2];
  out[at + 2] = rows[a] * rows[b + 1] - rows[a + 1] * rows[b];
}
