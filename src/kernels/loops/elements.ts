// Loops over `count` elements, whose nodes are listed element after element. Tables of values interleave `width` components.
import type { f64, i32 } from "../dialect.ts";

/** By the edges from the point at `o` to those at `a`, `b` and `c`. */
function volumeSpanned(x: Float64Array, o: i32, a: i32, b: i32, c: i32): f64 {
  const bx = x[b] - x[o];
  const by = x[b + 1] - x[o + 1];
  const bz = x[b + 2] - x[o + 2];
  const cx = x[c] - x[o];
  const cy = x[c + 1] - x[o + 1];
  const cz = x[c + 2] - x[o + 2];
  return (
    (x[a] - x[o]) * (by * cz - bz * cy) -
    (x[a + 1] - x[o + 1]) * (bx * cz - bz * cx) +
    (x[a + 2] - x[o + 2]) * (bx * cy - by * cx)
  );
}

/** Of the straight triangle or tetrahedron whose vertices start at `start`, in a space of its own dimension. */
export function simplexJacobian(x: Float64Array, dimension: i32, vertices: Int32Array, start: i32): f64 {
  const o = dimension * vertices[start];
  const a = dimension * vertices[start + 1];
  const b = dimension * vertices[start + 2];
  if (dimension === 2) return (x[a] - x[o]) * (x[b + 1] - x[o + 1]) - (x[a + 1] - x[o + 1]) * (x[b] - x[o]);
  return volumeSpanned(x, o, a, b, 3 * vertices[start + 3]);
}

/**
 * Lists the elements, of `count` from `first` on, whose edges from vertex 0 to i, j and k span no positive volume. In the plane
 * they are triangles. Returns how many.
 */
export function listFlatCorners(
  x: Float64Array,
  dimension: i32,
  nodes: Int32Array,
  size: i32,
  i: i32,
  j: i32,
  k: i32,
  out: Int32Array,
  first: i32,
  count: i32,
): i32 {
  let found = 0;
  for (let e = first; e < first + count; e++) {
    const at = e * size;
    const jacobian =
      dimension === 2
        ? simplexJacobian(x, 2, nodes, at)
        : volumeSpanned(x, 3 * nodes[at], 3 * nodes[at + i], 3 * nodes[at + j], 3 * nodes[at + k]);
    if (!(jacobian > 0)) out[found++] = e;
  }
  return found;
}

/** The absolute Jacobians of such simplices. */
export function simplexDensities(
  x: Float64Array,
  dimension: i32,
  vertices: Int32Array,
  count: i32,
  out: Float64Array,
): void {
  for (let e = 0; e < count; e++) out[e] = Math.abs(simplexJacobian(x, dimension, vertices, e * (dimension + 1)));
}

/** Neumaier's compensated sum, in `sums[at]` and the next item: millions of terms keep all fifteen digits. */
export function addTerm(sums: Float64Array, at: i32, term: f64): void {
  const before = sums[at];
  const after = before + term;
  sums[at + 1] += Math.abs(before) >= Math.abs(term) ? before - after + term : term - after + before;
  sums[at] = after;
}

/** Adds `count` terms from `from` on to such a sum, and as many from `sizesFrom` on to the plain sum in `sums[sizeAt]`. */
export function addTerms(
  sums: Float64Array,
  terms: Float64Array,
  at: i32,
  sizeAt: i32,
  from: i32,
  sizesFrom: i32,
  count: i32,
): void {
  let sum = sums[at];
  let error = sums[at + 1];
  let size = sums[sizeAt];
  for (let i = 0; i < count; i++) {
    // Knuth's form has no branch.
    const term = terms[from + i];
    const after = sum + term;
    const taken = after - sum;
    error += sum - (after - taken) + (term - taken);
    sum = after;
    size += terms[sizesFrom + i];
  }
  sums[at] = sum;
  sums[at + 1] = error;
  sums[sizeAt] = size;
}

/** Multiplies each element's values at its nodes `from` by the matrix and its scale, and adds that at its nodes `to`. */
export function addLoads(
  values: Float64Array,
  width: i32,
  from: Int32Array,
  count: i32,
  matrix: Float64Array,
  rows: i32,
  columns: i32,
  scales: Float64Array,
  to: Int32Array,
  loads: Float64Array,
): void {
  for (let c = 0; c < width; c++) {
    for (let e = 0; e < count; e++) {
      for (let i = 0; i < rows; i++) {
        let sum: f64 = 0;
        for (let j = 0; j < columns; j++) sum += matrix[i * columns + j] * values[from[e * columns + j] * width + c];
        loads[to[e * rows + i] * width + c] += scales[e] * sum;
      }
    }
  }
}

/** Adds the scaled matrix of each element. `pairs` numbers its entries below the diagonal, and `places` is where each is kept. */
export function addMasses(
  nodes: Int32Array,
  pairs: Int32Array,
  count: i32,
  matrix: Float64Array,
  size: i32,
  scales: Float64Array,
  places: Int32Array,
  diagonal: Float64Array,
  entries: Float64Array,
): void {
  let pair = 0;
  for (let e = 0; e < count; e++) {
    const scale = scales[e];
    for (let i = 0; i < size; i++) {
      diagonal[nodes[e * size + i]] += scale * matrix[i * size + i];
      for (let j = 0; j < i; j++, pair++) {
        const place = places[pairs[pair]];
        entries[place] += scale * matrix[i * size + j];
      }
    }
  }
}

/** Adds the one row of values of each element, times its weight, at all its nodes, and the weight itself to `weightSums`. */
export function shareOut(
  values: Float64Array,
  width: i32,
  nodes: Int32Array,
  count: i32,
  size: i32,
  weights: Float64Array,
  sums: Float64Array,
  weightSums: Float64Array,
): void {
  for (let e = 0; e < count; e++) {
    const weight = weights[e];
    for (let at = e * size; at < (e + 1) * size; at++) {
      const node = nodes[at];
      weightSums[node] += weight;
      for (let c = 0; c < width; c++) sums[node * width + c] += weight * values[e * width + c];
    }
  }
}
