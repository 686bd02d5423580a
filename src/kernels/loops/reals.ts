// Loops over tables of reals.
import type { f64, i32 } from "../dialect.ts";

/** Widens `box`, which has the least and the greatest along each axis, to hold `count` points. It ignores a nan. */
export function widenBox(points: Float64Array, count: i32, dimension: i32, box: Float64Array): void {
  for (let axis = 0; axis < dimension; axis++) {
    let min = box[2 * axis];
    let max = box[2 * axis + 1];
    for (let i = axis; i < count * dimension; i += dimension) {
      if (points[i] < min) min = points[i];
      if (points[i] > max) max = points[i];
    }
    box[2 * axis] = min;
    box[2 * axis + 1] = max;
  }
}

/** For each point and axis: one bit if it is below the box, and the next if it is above. */
export function flagBeyond(points: Float64Array, count: i32, dimension: i32, box: Float64Array, out: Uint8Array): i32 {
  for (let i = 0; i < count; i++) {
    let flags = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const x = points[i * dimension + axis];
      if (x < box[2 * axis]) flags |= 1 << (2 * axis);
      if (x > box[2 * axis + 1]) flags |= 2 << (2 * axis);
    }
    out[i] = flags;
  }
  return count;
}

/** The same for a box with two axes of its own, of three components each. */
export function flagBeside(
  points: Float64Array,
  count: i32,
  dimension: i32,
  axes: Float64Array,
  box: Float64Array,
  out: Uint8Array,
): i32 {
  for (let i = 0; i < count; i++) {
    let u: f64 = 0;
    let v: f64 = 0;
    for (let c = 0; c < dimension; c++) {
      u += axes[c] * points[i * dimension + c];
      v += axes[3 + c] * points[i * dimension + c];
    }
    out[i] = (u < box[0] ? 1 : 0) | (u > box[1] ? 2 : 0) | (v < box[2] ? 4 : 0) | (v > box[3] ? 8 : 0);
  }
  return count;
}

/** The `columns` of `count` rows that are `width` wide. A negative column gives zeros. */
export function pickColumns(
  table: Float64Array,
  count: i32,
  width: i32,
  columns: Int32Array,
  picked: i32,
  out: Float64Array,
): i32 {
  for (let row = 0; row < count; row++) {
    for (let c = 0; c < picked; c++) out[row * picked + c] = columns[c] < 0 ? 0 : table[row * width + columns[c]];
  }
  return count;
}

/** To multiples of the precision. */
export function roundReals(values: Float64Array, count: i32, precision: f64, out: Float64Array): i32 {
  for (let i = 0; i < count; i++) {
    const x = precision * Math.floor(values[i] / precision + 0.5);
    // The quotient overflows only for a value far too large to have digits at this precision.
    out[i] = 1 + x === 1 ? 0 : x - x === 0 ? x : values[i];
  }
  return count;
}

/** The rows `picks` of a table that is `width` wide. A negative row gives zeros. */
export function gatherReals(table: Float64Array, width: i32, picks: Int32Array, count: i32, out: Float64Array): i32 {
  // A short loop lets the processor wait for many far rows at once.
  for (let c = 0; c < width; c++)
    for (let i = 0; i < count; i++) out[i * width + c] = picks[i] < 0 ? 0 : table[picks[i] * width + c];
  return count;
}

/** The same for `size` rows of each of `count` elements from `first` on. Those of one go side by side into a row of `out`. */
export function gatherOfElements(
  table: Float64Array,
  width: i32,
  picks: Int32Array,
  size: i32,
  out: Float64Array,
  stride: i32,
  first: i32,
  count: i32,
): void {
  for (let v = 0; v < size; v++) {
    for (let c = 0; c < width; c++)
      for (let e = 0; e < count; e++)
        out[e * stride + v * width + c] = table[picks[(first + e) * size + v] * width + c];
  }
}

/** How many of the items, from the first on, are equal in both. */
export function countEqual(a: Float64Array, b: Float64Array, count: i32): i32 {
  let i = 0;
  while (i < count && a[i] === b[i]) i++;
  return i;
}

/** Widens the least and the greatest in `ends`. Its third item turns to nan at a value that is not finite. */
export function widenRange(values: Float64Array, count: i32, ends: Float64Array): void {
  let min = ends[0];
  let max = ends[1];
  for (let i = 0; i < count; i++) {
    const x = values[i];
    if (x >= min && x <= max) continue;
    if (x < min) min = x;
    if (x > max) max = x;
    ends[2] += x - x;
  }
  ends[0] = min;
  ends[1] = max;
}

/** At least the greatest extent along an axis of any of `count` elements, each with `size` nodes. */
export function widestElement(
  x: Float64Array,
  dimension: i32,
  nodes: Int32Array,
  size: i32,
  first: i32,
  count: i32,
): f64 {
  let widest: f64 = 0;
  for (let start = first * size; start < (first + count) * size; start += size) {
    for (let c = 0; c < dimension; c++) {
      const own = x[nodes[start] * dimension + c];
      for (let n = start + 1; n < start + size; n++) {
        const gap = Math.abs(x[nodes[n] * dimension + c] - own);
        if (gap > widest) widest = gap;
      }
    }
  }
  return 2 * widest;
}
