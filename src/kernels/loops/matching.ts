// Finds the vertices and the elements of one mesh in another.
import { highWord, type i32, least, lowWord, times } from "../dialect.ts";

/** Of a hash table of points, with open addressing: the slot that has the vertex at that very place plus one, or else 0. */
function slotAt(
  slots: Int32Array,
  mask: i32,
  nodes: Float64Array,
  dimension: i32,
  points: Float64Array,
  start: i32,
): i32 {
  let hash = 0;
  for (let c = start; c < start + dimension; c++) {
    hash = times(hash ^ lowWord(points[c]) ^ (hash >>> 15), -1640531535);
    hash = times(hash ^ highWord(points[c]) ^ (hash >>> 15), -1640531535);
  }
  let slot = (hash ^ (hash >>> 13)) & mask;
  for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
    let c = 0;
    while (c < dimension && nodes[(slots[slot] - 1) * dimension + c] === points[start + c]) c++;
    if (c === dimension) break;
  }
  return slot;
}

/** Enters the vertices from `from` to `to`. Returns how many of them lie where another does. */
export function hashVertices(
  slots: Int32Array,
  mask: i32,
  nodes: Float64Array,
  dimension: i32,
  from: i32,
  to: i32,
): i32 {
  let doubled = 0;
  for (let v = from; v < to; v++) {
    const slot = slotAt(slots, mask, nodes, dimension, nodes, v * dimension);
    if (slots[slot] !== 0) doubled++;
    slots[slot] = v + 1;
  }
  return doubled;
}

/** The vertex at each of the points, or -1. */
export function findVertices(
  slots: Int32Array,
  mask: i32,
  nodes: Float64Array,
  dimension: i32,
  points: Float64Array,
  count: i32,
  out: Int32Array,
): i32 {
  for (let i = 0; i < count; i++) out[i] = slots[slotAt(slots, mask, nodes, dimension, points, i * dimension)] - 1;
  return count;
}

// Tetrahedra come in the greatest numbers, and a loop over four vertices takes longer than its work.

function leastOf(vertices: Int32Array, start: i32, size: i32): i32 {
  if (size === 4)
    return least(least(vertices[start], vertices[start + 1]), least(vertices[start + 2], vertices[start + 3]));
  let vertex = vertices[start];
  for (let v = start + 1; v < start + size; v++) vertex = least(vertex, vertices[v]);
  return vertex;
}

function sumOf(vertices: Int32Array, start: i32, size: i32): i32 {
  if (size === 4) return (vertices[start] + vertices[start + 1] + vertices[start + 2] + vertices[start + 3]) | 0;
  let sum = 0;
  for (let v = start; v < start + size; v++) sum = (sum + vertices[v]) | 0;
  return sum;
}

/** Counts each element after its least vertex. */
export function countByLeast(vertices: Int32Array, count: i32, size: i32, starts: Int32Array): void {
  for (let e = 0; e < count; e++) starts[leastOf(vertices, e * size, size) + 1] += 1;
}

/**
 * Files elements by their least vertex v, in the record that `cursors[v]` gives, or nowhere if that is past `total`. A
 * record is the number of an element plus one, then its vertices. `places` is room for a number for each element.
 */
export function fileElements(
  vertices: Int32Array,
  first: i32,
  count: i32,
  size: i32,
  cursors: Int32Array,
  places: Int32Array,
  records: Int32Array,
  total: i32,
): void {
  // In short loops, so that the processor can wait for many far places at once.
  for (let e = 0; e < count; e++) places[e] = leastOf(vertices, e * size, size);
  for (let e = 0; e < count; e++) {
    const key = places[e];
    places[e] = cursors[key];
    cursors[key] += 1;
  }
  for (let e = 0; e < count; e++) {
    if (places[e] >= total) continue;
    const at = places[e] * (size + 1);
    records[at] = first + e + 1;
    for (let v = 0; v < size; v++) records[at + 1 + v] = vertices[e * size + v];
  }
}

/**
 * Sets where each of our vertices is among theirs. Returns how many are not at their own place, or -1 if one is missing.
 * The corners of a collapsed edge are one vertex, and are taken in their order.
 */
function findCorners(ours: Int32Array, start: i32, theirs: Int32Array, from: i32, size: i32, corners: Uint8Array): i32 {
  let moved = 0;
  for (let v = 0; v < size; v++) {
    let w = v;
    if (theirs[from + v] !== ours[start + v]) {
      w = 0;
      while (w < size && theirs[from + w] !== ours[start + v]) w++;
      if (w === size) return -1;
      moved++;
    }
    corners[start + v] = w;
  }
  return moved;
}

/**
 * Finds the record of each element, from `starts[v]` to `starts[v + 1]` for its least vertex, and uses it up. Returns how
 * many corners are in another place there, or -1 if an element has no record.
 */
export function findElements(
  vertices: Int32Array,
  count: i32,
  size: i32,
  starts: Int32Array,
  records: Int32Array,
  elements: Int32Array,
  corners: Uint8Array,
): i32 {
  let allMoved = 0;
  for (let e = 0; e < count; e++) {
    const key = leastOf(vertices, e * size, size);
    const sum = sumOf(vertices, e * size, size);
    let moved = -1;
    for (let at = starts[key] * (size + 1), end = starts[key + 1] * (size + 1); moved < 0; at += size + 1) {
      if (at === end) return -1;
      if (sumOf(records, at + 1, size) !== sum || records[at] === 0) continue;
      moved = findCorners(vertices, e * size, records, at + 1, size, corners);
      if (moved < 0) continue;
      elements[e] = records[at] - 1;
      records[at] = 0;
    }
    allMoved += moved;
  }
  return allMoved;
}
