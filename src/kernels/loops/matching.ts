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

/** Replaces the vertices of each element by their numbers in `numberOf`, and gives its least one. */
export function renumberElements(
  vertices: Int32Array,
  count: i32,
  size: i32,
  numberOf: Int32Array,
  out: Int32Array,
  leasts: Int32Array,
): void {
  for (let i = 0; i < count * size; i++) out[i] = numberOf[vertices[i]];
  for (let e = 0; e < count; e++) leasts[e] = leastOf(out, e * size, size);
}

function leastOf(vertices: Int32Array, start: i32, size: i32): i32 {
  let vertex = vertices[start];
  for (let v = start + 1; v < start + size; v++) vertex = least(vertex, vertices[v]);
  return vertex;
}

export function countKeys(keys: Int32Array, count: i32, starts: Int32Array): void {
  for (let i = 0; i < count; i++) starts[keys[i] + 2] += 1;
}

/**
 * Once the counts are accumulated. It leaves the elements whose least vertex is v in the records from `starts[v]` to
 * `starts[v + 1]`. A record is the number of an element, then its vertices.
 */
export function fileElements(
  vertices: Int32Array,
  first: i32,
  count: i32,
  size: i32,
  leasts: Int32Array,
  starts: Int32Array,
  records: Int32Array,
): void {
  // In two loops, so that the processor can wait for many far places at once.
  for (let e = 0; e < count; e++) {
    const cursor = leasts[e] + 1;
    leasts[e] = starts[cursor];
    starts[cursor] += 1;
  }
  for (let e = 0; e < count; e++) {
    const at = leasts[e] * (size + 1);
    records[at] = first + e;
    for (let v = 0; v < size; v++) records[at + 1 + v] = vertices[e * size + v];
  }
}

/** Sets where each of our vertices is among theirs. The corners of a collapsed edge are one vertex, and are taken in their order. */
function findCorners(
  ours: Int32Array,
  start: i32,
  theirs: Int32Array,
  from: i32,
  size: i32,
  corners: Uint8Array,
): boolean {
  for (let v = 0; v < size; v++) {
    let w = theirs[from + v] === ours[start + v] ? v : 0;
    while (w < size && theirs[from + w] !== ours[start + v]) w++;
    if (w === size) return false;
    corners[start + v] = w;
  }
  return true;
}

/**
 * Finds the record of each element, and uses it up. Returns how many elements have their corners in another order there,
 * or -1 if one has no record.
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
  let turned = 0;
  for (let e = 0; e < count; e++) {
    const key = leastOf(vertices, e * size, size);
    let sum = 0;
    for (let v = e * size; v < (e + 1) * size; v++) sum = (sum + vertices[v]) | 0;
    const end = starts[key + 1] * (size + 1);
    let at = starts[key] * (size + 1);
    for (; at < end; at += size + 1) {
      if (records[at] < 0) continue;
      let rest = sum;
      for (let v = at + 1; v <= at + size; v++) rest = (rest - records[v]) | 0;
      if (rest === 0 && findCorners(vertices, e * size, records, at + 1, size, corners)) break;
    }
    if (at === end) return -1;
    elements[e] = records[at];
    records[at] = -1;
    let moved = 0;
    for (let v = 0; v < size; v++) moved |= corners[e * size + v] ^ v;
    if (moved !== 0) turned++;
  }
  return turned;
}
