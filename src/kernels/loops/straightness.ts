import type { f64, i32 } from "../dialect.ts";

/** A node within this share of its element's size from its place, or within that rounding of a double, lies there. */
const OF_SIZE: f64 = 1e-13;
export const OF_COORDINATE: f64 = 4e-16;

/**
 * How many of `count` elements, from `first` on, have their nodes where the vertices put them, give or take `floor`. Row n of
 * `weights` has the share of each vertex in node n. Neighbours share nodes, which are tested once.
 */
export function countStraight(
  x: Float64Array,
  dimension: i32,
  nodes: Int32Array,
  size: i32,
  weights: Float64Array,
  vertexCount: i32,
  isTested: Uint8Array,
  floor: f64,
  first: i32,
  count: i32,
): i32 {
  for (let e = 0; e < count; e++) {
    const start = (first + e) * size;
    for (let n = vertexCount; n < size; n++) {
      const node = nodes[start + n];
      if (isTested[node] === 1) continue;
      isTested[node] = 1;
      for (let c = 0; c < dimension; c++) {
        const own = x[node * dimension + c];
        let gap: f64 = 0;
        let reach: f64 = 0;
        for (let v = 0; v < vertexCount; v++) {
          const weight = weights[n * vertexCount + v];
          if (Math.abs(weight) <= 1e-9) continue;
          const offset = x[nodes[start + v] * dimension + c] - own;
          gap += weight * offset;
          reach += Math.abs(offset);
        }
        if (!(Math.abs(gap) <= OF_SIZE * reach + OF_COORDINATE * Math.abs(own) + floor)) return e;
      }
    }
  }
  return count;
}
