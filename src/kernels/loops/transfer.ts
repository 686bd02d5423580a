// Samples a linear or constant field on straight simplices at many points. The points are sorted into the bins of a
// grid, and each element looks at those in its box, so that no tree of the elements is needed. `grid` has three numbers
// for each of three axes: where the bins start, how many fit in a unit of length, and the number of the last.
import { type f64, type i32, toInt } from "../dialect.ts";
import { isInTetrahedron, isInTriangle } from "./in-simplex.ts";

/** The state of a point that has its value, and of one for which the elements around it disagree. */
const SAMPLED = 1;
export const DISPUTED = 2;
/** In reference coordinates: within this of an element, a point is in it. */
export const INSIDE_TOLERANCE: f64 = 1e-9;
/** Within this of a side, rounded coordinates may have put it on the wrong one. */
const NEAR: f64 = 4e-6;

function binAlong(grid: Float64Array, axis: i32, x: f64): i32 {
  const place = (x - grid[3 * axis]) * grid[3 * axis + 1];
  if (place >= grid[3 * axis + 2]) return toInt(grid[3 * axis + 2]);
  return place > 0 ? toInt(place) : 0;
}

function binOf(grid: Float64Array, points: Float64Array, dimension: i32, point: i32): i32 {
  let bin = 0;
  for (let axis = 0; axis < dimension; axis++)
    bin = bin * (toInt(grid[3 * axis + 2]) + 1) + binAlong(grid, axis, points[point * dimension + axis]);
  return bin;
}

export function countBins(
  grid: Float64Array,
  points: Float64Array,
  dimension: i32,
  from: i32,
  to: i32,
  starts: Int32Array,
): void {
  for (let point = from; point < to; point++) starts[binOf(grid, points, dimension, point) + 2] += 1;
}

/** Once the counts are accumulated. It leaves the points of bin b in `sorted`, from `starts[b]` to `starts[b + 1]`. */
export function binPoints(
  grid: Float64Array,
  points: Float64Array,
  dimension: i32,
  from: i32,
  to: i32,
  starts: Int32Array,
  sorted: Int32Array,
): void {
  for (let point = from; point < to; point++) {
    const cursor = binOf(grid, points, dimension, point) + 1;
    sorted[starts[cursor]] = point;
    starts[cursor] += 1;
  }
}

/** Sets the least and the greatest coordinate along each axis, a little widened. */
function setBox(x: Float64Array, dimension: i32, vertices: Int32Array, start: i32, box: Float64Array): void {
  for (let axis = 0; axis < dimension; axis++) {
    let min = x[vertices[start] * dimension + axis];
    let max = min;
    for (let v = start + 1; v <= start + dimension; v++) {
      const coordinate = x[vertices[v] * dimension + axis];
      if (coordinate < min) min = coordinate;
      if (coordinate > max) max = coordinate;
    }
    const margin = 4 * NEAR * (max - min);
    box[2 * axis] = min - margin;
    box[2 * axis + 1] = max + margin;
  }
}

/** Copies the point, unless it is outside the box. */
function fetchIfInBox(points: Float64Array, dimension: i32, point: i32, box: Float64Array, out: Float64Array): boolean {
  for (let axis = 0; axis < dimension; axis++) {
    const x = points[point * dimension + axis];
    if (x < box[2 * axis] || x > box[2 * axis + 1]) return false;
    out[axis] = x;
  }
  return true;
}

/** The least barycentric coordinate. That of vertex 0 is left after the others. */
function depthOf(reference: Float64Array, dimension: i32): f64 {
  let first: f64 = 1;
  let depth: f64 = 1;
  for (let a = 0; a < dimension; a++) {
    first -= reference[a];
    if (reference[a] < depth) depth = reference[a];
  }
  reference[3] = first;
  return first < depth ? first : depth;
}

/**
 * Sets the `width` components at `out[at]` from the `size` nodes of an element, or with a `tolerance` above 0 checks them
 * against it, to that share of the element's own range. False if they disagree, or are not finite.
 */
function sample(
  values: Float64Array,
  width: i32,
  nodes: Int32Array,
  start: i32,
  size: i32,
  reference: Float64Array,
  tolerance: f64,
  out: Float64Array,
  at: i32,
): boolean {
  for (let c = 0; c < width; c++) {
    const first = values[nodes[start] * width + c];
    // Adding 0 turns -0 into 0.
    let value = (size === 1 ? first : reference[3] * first) + 0;
    let range: f64 = 0;
    for (let v = 1; v < size; v++) {
      const other = values[nodes[start + v] * width + c];
      value += reference[v - 1] * other;
      range += Math.abs(other - first);
    }
    if (tolerance === 0) out[at + c] = value;
    if (!(Math.abs(out[at + c] - value) <= tolerance * range + 4e-15 * Math.abs(value))) return false;
  }
  return true;
}

/**
 * The first pass gives each point the value of the first element that holds it, and marks the elements that have a
 * point near a side in `doubts`. The second has those check that they agree: they do not at a jump or a crack. Returns
 * how many points it looked at, and stops once that is more than `most`.
 */
export function sampleSimplices(
  isFirstPass: i32,
  most: i32,
  x: Float64Array,
  dimension: i32,
  vertices: Int32Array,
  first: i32,
  count: i32,
  doubts: Uint8Array,
  values: Float64Array,
  width: i32,
  nodes: Int32Array,
  size: i32,
  grid: Float64Array,
  points: Float64Array,
  starts: Int32Array,
  sorted: Int32Array,
  states: Uint8Array,
  out: Float64Array,
  box: Float64Array,
  target: Float64Array,
  reference: Float64Array,
): i32 {
  const last = dimension - 1;
  const rowLength = toInt(grid[3 * last + 2]) + 1;
  const rowsInLayer = dimension === 2 ? 1 : toInt(grid[5]) + 1;
  let looks = 0;
  for (let e = 0; e < count && looks <= most; e++) {
    if (!isFirstPass && doubts[first + e] === 0) continue;
    setBox(x, dimension, vertices, e * (dimension + 1), box);
    const fromBin = binAlong(grid, last, box[2 * last]);
    const toBin = binAlong(grid, last, box[2 * last + 1]) + 1;
    const fromRow = dimension === 2 ? 0 : binAlong(grid, 1, box[2]);
    const toRow = dimension === 2 ? 0 : binAlong(grid, 1, box[3]);
    for (let layer = binAlong(grid, 0, box[0]), toLayer = binAlong(grid, 0, box[1]); layer <= toLayer; layer++) {
      for (let row = layer * rowsInLayer + fromRow; row <= layer * rowsInLayer + toRow; row++) {
        const end = starts[row * rowLength + toBin];
        looks++;
        for (let i = starts[row * rowLength + fromBin]; i < end; i++) {
          const point = sorted[i];
          looks++;
          if (!fetchIfInBox(points, dimension, point, box, target)) continue;
          const isNear =
            dimension === 2
              ? isInTriangle(x, vertices, e, target, NEAR, reference)
              : isInTetrahedron(x, vertices, e, target, NEAR, reference);
          if (!isNear) continue;
          const depth = depthOf(reference, dimension);
          if (isFirstPass && (depth < NEAR || states[point] !== 0)) doubts[first + e] = 1;
          if (isFirstPass ? depth < -INSIDE_TOLERANCE || states[point] !== 0 : states[point] !== SAMPLED) continue;
          const tolerance = isFirstPass ? 0 : 4 * (INSIDE_TOLERANCE + (depth < 0 ? -depth : 0));
          const agrees = sample(values, width, nodes, e * size, size, reference, tolerance, out, point * width);
          states[point] = agrees ? SAMPLED : DISPUTED;
        }
      }
    }
  }
  return looks;
}
