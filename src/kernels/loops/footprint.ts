// Hashes of cells by their places, which tell whether two meshes have some in common.
import { type f64, type i32, times } from "../dialect.ts";

/** Of `count` points in single precision, whose bits are given. The sign of 0 makes no difference. */
export function hashPoints(bits: Int32Array, count: i32, dimension: i32, seed: i32, out: Int32Array): void {
  for (let v = 0; v < count; v++) {
    let hash = seed;
    for (let at = v * dimension; at < (v + 1) * dimension; at++) {
      hash = times(hash ^ (bits[at] << 1 === 0 ? 0 : bits[at]), 0x6c8e9cf5);
      hash = times(hash ^ (hash >> 15), seed);
      hash ^= hash >> 13;
    }
    out[v] = hash;
  }
}

/**
 * A cell has the sums of the two hashes of its vertices. Lists them as one number where the upper 30 bits of the first are
 * at most `bound`, and returns for how many.
 */
export function sampleCells(
  vertices: Int32Array,
  count: i32,
  size: i32,
  high: Int32Array,
  low: Int32Array,
  bound: i32,
  out: Float64Array,
): i32 {
  let found = 0;
  for (let start = 0; start < count * size; start += size) {
    let first = 0;
    for (let v = start; v < start + size; v++) first = (first + high[vertices[v]]) | 0;
    if (first >>> 2 > bound) continue;
    let second = 0;
    for (let v = start; v < start + size; v++) second = (second + low[vertices[v]]) | 0;
    const upper: f64 = first >>> 2;
    out[found++] = upper * 8388608 + (second >>> 9);
  }
  return found;
}
