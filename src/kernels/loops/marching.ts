// Marching simplices. A crossing is where the zero set meets an edge or a node of a simplex, and is given by its two
// ends, the lower level first. A cell is `size` crossings, where a simplex has `size + 1` nodes.
import type { f64, i32 } from "../dialect.ts";
import { simplexJacobian } from "./elements.ts";

/** The height of each point along a direction. */
export function heightsAlong(
  points: Float64Array,
  count: i32,
  dimension: i32,
  direction: Float64Array,
  out: Float64Array,
): i32 {
  for (let i = 0; i < count; i++) {
    let height: f64 = 0;
    for (let c = 0; c < dimension; c++) height += direction[c] * points[i * dimension + c];
    out[i] = height;
  }
  return count;
}

/** Subtracts the level, and makes zero what only rounding keeps from it, which would give slivers. */
export function snapLevels(values: Float64Array, count: i32, level: f64, noise: f64, out: Float64Array): i32 {
  for (let i = 0; i < count; i++) {
    const x = values[i] - level;
    // The last term is 0, or nan for an infinity.
    out[i] = Math.abs(x) <= noise ? 0 : x + (x - x);
  }
  return count;
}

/** Bit 0 above the level, bit 1 below it, and both where there is no value. */
export function signsOfLevels(levels: Float64Array, count: i32, out: Uint8Array): i32 {
  for (let i = 0; i < count; i++) out[i] = (levels[i] <= 0 ? 0 : 1) | (levels[i] >= 0 ? 0 : 2);
  return count;
}

/** Sets `order` to the positions of the nodes by increasing level. Returns -1 if that is an odd permutation, and else 1. */
function sortByLevel(levels: Float64Array, nodes: Int32Array, start: i32, size: i32, order: Int32Array): i32 {
  let parity = 1;
  for (let i = 0; i <= size; i++) {
    let j = i;
    for (; j > 0 && levels[nodes[start + i]] < levels[nodes[order[j - 1]]]; j--) {
      order[j] = order[j - 1];
      parity = -parity;
    }
    order[j] = start + i;
  }
  return parity;
}

/** Twice a coordinate of a crossing's middle in the reference simplex, whose vertex `axis` is the end of that axis. */
function coordinateOf(ranks: Int32Array, crossing: i32, axis: i32): i32 {
  return (ranks[2 * crossing] === axis ? 1 : 0) + (ranks[2 * crossing + 1] === axis ? 1 : 0);
}

/** Positive if the cell of the crossings from `first` on faces uphill in the reference simplex. A segment faces to its left. */
function facingOf(ranks: Int32Array, first: i32, size: i32): i32 {
  if (size < 2) return 1;
  const ax = coordinateOf(ranks, first + 1, 1) - coordinateOf(ranks, first, 1);
  if (size === 2) return ax;
  const ay = coordinateOf(ranks, first + 1, 2) - coordinateOf(ranks, first, 2);
  const bx = coordinateOf(ranks, first + 2, 1) - coordinateOf(ranks, first, 1);
  const by = coordinateOf(ranks, first + 2, 2) - coordinateOf(ranks, first, 2);
  return ax * by - ay * bx;
}

/** Lists the ends of the crossings by their ranks among the sorted nodes, and returns how many crossings there are. */
function listCrossings(below: i32, zero: i32, size: i32, ranks: Int32Array): i32 {
  let at = 0;
  for (let v = below; v < below + zero; v++) {
    ranks[at++] = v;
    ranks[at++] = v;
  }
  for (let a = 0; a < below; a++) {
    for (let b = below + zero; b <= size; b++) {
      ranks[at++] = a;
      ranks[at++] = b;
    }
  }
  return at >> 1;
}

/**
 * Cuts `count` simplices. `ends` takes the ends of each crossing, as positions in `nodes`; `cells` the crossings of each
 * cell, so that it faces uphill; and `totals` how many there are of the two. `order` and `ranks` are room for one simplex.
 */
export function cutSimplices(
  levels: Float64Array,
  positions: Float64Array,
  nodes: Int32Array,
  count: i32,
  size: i32,
  order: Int32Array,
  ranks: Int32Array,
  ends: Int32Array,
  cells: Int32Array,
  totals: Int32Array,
): void {
  let crossingCount = 0;
  let cellCount = 0;
  for (let start = 0; start < count * (size + 1); start += size + 1) {
    let below = 0;
    let above = 0;
    let zero = 0;
    for (let v = start; v <= start + size; v++) {
      if (levels[nodes[v]] < 0) below++;
      else if (levels[nodes[v]] > 0) above++;
      else if (levels[nodes[v]] === 0) zero++;
    }
    if (below + above + zero <= size || (zero !== size && (below === 0 || above === 0))) continue;
    let sense = sortByLevel(levels, nodes, start, size, order);
    if (size === 3 && simplexJacobian(positions, 3, nodes, start) < 0) sense = -sense;
    const crossings = listCrossings(below, zero, size, ranks);
    for (let i = 0; i < 2 * crossings; i++) ends[2 * crossingCount + i] = order[ranks[i]];
    // Four crossings make two triangles.
    for (let first = 0; first + size <= crossings; first++, cellCount++) {
      const isReversed = sense * facingOf(ranks, first, size) < 0;
      for (let i = 0; i < size; i++)
        cells[cellCount * size + i] = crossingCount + first + (isReversed ? size - 1 - i : i);
    }
    crossingCount += crossings;
  }
  totals[0] = crossingCount;
  totals[1] = cellCount;
}

/** A cell lies in the simplex that has the first end of its first crossing. `owners` count from `first`. */
export function findOwners(
  owners: Int32Array,
  first: i32,
  ends: Int32Array,
  cells: Int32Array,
  count: i32,
  size: i32,
  out: Int32Array,
): i32 {
  for (let cell = 0; cell < count; cell++) out[cell] = first + owners[(ends[2 * cells[cell * size]] / (size + 1)) | 0];
  return count;
}

/** For the zero on each straight edge: its share of the way, and three coordinates. */
export function placeOnEdges(
  edges: Int32Array,
  levels: Float64Array,
  positions: Float64Array,
  dimension: i32,
  shares: Float64Array,
  points: Float64Array,
  first: i32,
  count: i32,
): void {
  for (let vertex = first; vertex < first + count; vertex++) {
    const a = edges[2 * vertex];
    const b = edges[2 * vertex + 1];
    const t: f64 = a === b ? 0 : levels[a] / (levels[a] - levels[b]);
    shares[vertex] = t;
    for (let c = 0; c < 3; c++) {
      const start: f64 = c < dimension ? positions[a * dimension + c] : 0;
      points[3 * vertex + c] = c < dimension ? start + t * (positions[b * dimension + c] - start) : 0;
    }
  }
}
