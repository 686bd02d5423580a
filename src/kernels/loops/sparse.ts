// A symmetric matrix is kept as its part L below the diagonal: row i has `entries` in `columns`, from `starts[i]` to
// `starts[i + 1]`. Each loop works on the rows from `from` to `to`.
import { type f64, greatest, type i32, least } from "../dialect.ts";

/** Counts each pair of nodes in the row of its greater one. */
export function countPairs(pairs: Int32Array, count: i32, lengths: Int32Array): void {
  for (let p = 0; p < count; p++) lengths[greatest(pairs[2 * p], pairs[2 * p + 1]) + 2] += 1;
}

export function accumulate(items: Int32Array, from: i32, to: i32): void {
  for (let i = greatest(from, 1); i < to; i++) items[i] += items[i - 1];
}

/** After the last two, this gives each pair its place, and leaves `starts` as it should be. */
export function placePairs(
  pairs: Int32Array,
  first: i32,
  count: i32,
  starts: Int32Array,
  columns: Int32Array,
  places: Int32Array,
): void {
  for (let p = 0; p < count; p++) {
    const cursor = greatest(pairs[2 * p], pairs[2 * p + 1]) + 1;
    const place = starts[cursor];
    starts[cursor] = place + 1;
    columns[place] = least(pairs[2 * p], pairs[2 * p + 1]);
    places[first + p] = place;
  }
}

/** Scales the matrix to a diagonal of ones, and leaves the scales in `diagonal`. That of an empty row is 0. */
export function scaleRows(
  starts: Int32Array,
  columns: Int32Array,
  entries: Float64Array,
  from: i32,
  to: i32,
  diagonal: Float64Array,
): void {
  for (let i = from; i < to; i++) {
    diagonal[i] = diagonal[i] === 0 ? 0 : 1 / Math.sqrt(diagonal[i]);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) entries[k] *= diagonal[i] * diagonal[columns[k]];
  }
}

/** x = (I + Lᵀ)⁻¹ x, from the last row up. */
export function solveUpper(
  starts: Int32Array,
  columns: Int32Array,
  entries: Float64Array,
  from: i32,
  to: i32,
  x: Float64Array,
): void {
  for (let i = to - 1; i >= from; i--) {
    const known = x[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) x[columns[k]] -= entries[k] * known;
  }
}

/** lower = (I + L)⁻¹ (p - upper). Returns `sum` + p · (upper + lower). */
export function solveLower(
  starts: Int32Array,
  columns: Int32Array,
  entries: Float64Array,
  from: i32,
  to: i32,
  p: Float64Array,
  upper: Float64Array,
  lower: Float64Array,
  sum: f64,
): f64 {
  let curvature = sum;
  for (let i = from; i < to; i++) {
    let x = p[i] - upper[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) x -= entries[k] * lower[columns[k]];
    lower[i] = x;
    curvature += p[i] * (upper[i] + x);
  }
  return curvature;
}

/** A step of conjugate gradients. Returns `sum` plus the squares of the new residual. */
export function advance(
  from: i32,
  to: i32,
  x: Float64Array,
  residual: Float64Array,
  step: f64,
  upper: Float64Array,
  lower: Float64Array,
  sum: f64,
): f64 {
  let squared = sum;
  for (let i = from; i < to; i++) {
    x[i] += step * upper[i];
    const rest = residual[i] - step * (upper[i] + lower[i]);
    residual[i] = rest;
    squared += rest * rest;
  }
  return squared;
}

/** The next direction, and a copy of it. */
export function turn(
  from: i32,
  to: i32,
  direction: Float64Array,
  residual: Float64Array,
  kept: f64,
  copy: Float64Array,
): void {
  for (let i = from; i < to; i++) {
    const next = residual[i] + kept * direction[i];
    direction[i] = next;
    copy[i] = next;
  }
}
