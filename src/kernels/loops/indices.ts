// Loops over lists of node numbers, and over the words that a file stores them in.
import { type i32, times } from "../dialect.ts";

/**
 * Takes elements from `count` rows that are `width` wide, and list `listed` nodes, counted from 1, from the column `first`
 * on. Node n goes to `places[n]` among the `size` of an element, and other places get -1. Stops at a node that is out of
 * range, and returns how many rows it took.
 */
export function placeNodes(
  rows: Int32Array,
  count: i32,
  width: i32,
  first: i32,
  places: Int32Array,
  listed: i32,
  size: i32,
  nodeCount: i32,
  out: Int32Array,
): i32 {
  for (let row = 0; row < count; row++) {
    if (listed < size) for (let n = 0; n < size; n++) out[row * size + n] = -1;
    for (let n = 0; n < listed; n++) {
      const node = rows[row * width + first + n] - 1;
      if (node < 0 || node >= nodeCount) return row;
      out[row * size + places[n]] = node;
    }
  }
  return count;
}

export function pickColumn(rows: Int32Array, count: i32, width: i32, column: i32, out: Int32Array): i32 {
  for (let row = 0; row < count; row++) out[row] = rows[row * width + column];
  return count;
}

/** How many of `count` rows, from the first on, have `value` in that column. */
export function countMatching(rows: Int32Array, count: i32, width: i32, column: i32, value: i32): i32 {
  let row = 0;
  for (; row < count; row++) if (rows[row * width + column] !== value) break;
  return row;
}

/** How many of the numbers, from the first on, are `first`, `first + step`, and so on. */
export function countEven(numbers: Int32Array, count: i32, first: i32, step: i32): i32 {
  let i = 0;
  while (
    step === 0 &&
    i + 4 <= count &&
    ((numbers[i] ^ first) | (numbers[i + 1] ^ first) | (numbers[i + 2] ^ first) | (numbers[i + 3] ^ first)) === 0
  )
    i += 4;
  for (let expected = first; i < count && numbers[i] === expected; expected = (expected + step) | 0) i++;
  return i;
}

/** Marks the nodes, up to one that is not below `limit` or is negative. Returns how many it marked. */
export function markNodes(nodes: Int32Array, count: i32, marks: Uint8Array, limit: i32): i32 {
  let i = 0;
  for (const last = limit - 1; i + 4 <= count; i += 4) {
    const a = nodes[i];
    const b = nodes[i + 1];
    const c = nodes[i + 2];
    const d = nodes[i + 3];
    if ((a | b | c | d | (last - a) | (last - b) | (last - c) | (last - d)) < 0) break;
    marks[a] = 1;
    marks[b] = 1;
    marks[c] = 1;
    marks[d] = 1;
  }
  for (; i < count; i++) {
    const node = nodes[i];
    if (node < 0 || node >= limit) return i;
    marks[node] = 1;
  }
  return count;
}

/** Lists the elements, numbered from `first`, whose nodes have no bit of `flags` in common. Returns how many there are. */
export function listAcross(
  nodes: Int32Array,
  count: i32,
  size: i32,
  flags: Uint8Array,
  first: i32,
  out: Int32Array,
): i32 {
  let found = 0;
  for (let e = 0; e < count; e++) {
    let common = 255;
    let at = e * size;
    for (; at + 4 <= (e + 1) * size; at += 4)
      common &= flags[nodes[at]] & flags[nodes[at + 1]] & flags[nodes[at + 2]] & flags[nodes[at + 3]];
    for (; at < (e + 1) * size; at++) common &= flags[nodes[at]];
    if (common === 0) out[found++] = first + e;
  }
  return found;
}

/** The rows `picks` of a table that is `width` wide. */
export function pickRows(table: Int32Array, width: i32, picks: Int32Array, count: i32, out: Int32Array): void {
  for (let c = 0; c < width; c++) for (let i = 0; i < count; i++) out[i * width + c] = table[picks[i] * width + c];
}

function hashOfVertex(vertex: i32, seed: i32): i32 {
  const mixed = times(vertex + 1, seed);
  return times(mixed ^ (mixed >>> 15), -2048144789);
}

/** From the sum of those of its vertices. */
function hashOfSide(sum: i32): i32 {
  return times(sum ^ (sum >>> 13), -1028477387);
}

/** `flagSides` for tetrahedra, where a vertex has all the sides but one. */
export function flagTetrahedra(vertices: Int32Array, count: i32, seed: i32, flags: Int32Array): void {
  for (let at = 0; at < 4 * count; at += 4) {
    const a = hashOfVertex(vertices[at], seed);
    const b = hashOfVertex(vertices[at + 1], seed);
    const c = hashOfVertex(vertices[at + 2], seed);
    const d = hashOfVertex(vertices[at + 3], seed);
    const withoutA = hashOfSide((b + c + d) | 0);
    const withoutB = hashOfSide((a + c + d) | 0);
    const withoutC = hashOfSide((a + b + d) | 0);
    const withoutD = hashOfSide((a + b + c) | 0);
    const all = withoutA ^ withoutB ^ withoutC ^ withoutD;
    flags[vertices[at]] ^= all ^ withoutA;
    flags[vertices[at + 1]] ^= all ^ withoutB;
    flags[vertices[at + 2]] ^= all ^ withoutC;
    flags[vertices[at + 3]] ^= all ^ withoutD;
  }
}

/** The same for hexahedra, where it has one of each two opposite faces. */
export function flagHexahedra(vertices: Int32Array, count: i32, seed: i32, flags: Int32Array): void {
  for (let at = 0; at < 8 * count; at += 8) {
    const a = hashOfVertex(vertices[at], seed);
    const b = hashOfVertex(vertices[at + 1], seed);
    const c = hashOfVertex(vertices[at + 2], seed);
    const d = hashOfVertex(vertices[at + 3], seed);
    const e = hashOfVertex(vertices[at + 4], seed);
    const f = hashOfVertex(vertices[at + 5], seed);
    const g = hashOfVertex(vertices[at + 6], seed);
    const h = hashOfVertex(vertices[at + 7], seed);
    const left = hashOfSide((a + d + e + h) | 0);
    const right = hashOfSide((b + c + f + g) | 0);
    const front = hashOfSide((a + b + e + f) | 0);
    const back = hashOfSide((c + d + g + h) | 0);
    const bottom = hashOfSide((a + b + c + d) | 0);
    const top = hashOfSide((e + f + g + h) | 0);
    flags[vertices[at]] ^= left ^ front ^ bottom;
    flags[vertices[at + 1]] ^= right ^ front ^ bottom;
    flags[vertices[at + 2]] ^= right ^ back ^ bottom;
    flags[vertices[at + 3]] ^= left ^ back ^ bottom;
    flags[vertices[at + 4]] ^= left ^ front ^ top;
    flags[vertices[at + 5]] ^= right ^ front ^ top;
    flags[vertices[at + 6]] ^= right ^ back ^ top;
    flags[vertices[at + 7]] ^= left ^ back ^ top;
  }
}

/**
 * Lists the sides of one size that have a flag at all their vertices: in `out` the element of each,
 * numbered from `first`, and its place in `sides`, and in `corners` its vertices. Returns how many there are.
 */
export function listFlaggedSides(
  vertices: Int32Array,
  count: i32,
  size: i32,
  sides: Int32Array,
  sideCount: i32,
  sideSize: i32,
  flags: Uint8Array,
  first: i32,
  out: Int32Array,
  corners: Int32Array,
): i32 {
  let found = 0;
  for (let e = 0; e < count; e++) {
    let flagged = 0;
    for (let v = e * size; v < (e + 1) * size; v++) flagged += flags[vertices[v]];
    for (let side = 0; side < sideCount && flagged >= sideSize; side++) {
      let all = 1;
      for (let v = 0; v < sideSize; v++) {
        const vertex = vertices[e * size + sides[side * sideSize + v]];
        corners[found * sideSize + v] = vertex;
        all &= flags[vertex];
      }
      out[2 * found] = first + e;
      out[2 * found + 1] = side;
      found += all;
    }
  }
  return found;
}

/** Adds a hash of each side to the flags of its vertices, without carries. `sides` has the size of each, and its vertices. */
export function flagSides(
  vertices: Int32Array,
  count: i32,
  size: i32,
  sides: Int32Array,
  length: i32,
  hashes: Int32Array,
  seed: i32,
  flags: Int32Array,
): void {
  for (let start = 0; start < count * size; start += size) {
    for (let v = 0; v < size; v++) hashes[v] = hashOfVertex(vertices[start + v], seed);
    for (let at = 0; at < length; at += 1 + sides[at]) {
      let sum = 0;
      for (let i = at + sides[at]; i > at; i--) sum = (sum + hashes[sides[i]]) | 0;
      const hash = hashOfSide(sum);
      for (let i = at + sides[at]; i > at; i--) {
        const vertex = vertices[start + sides[i]];
        flags[vertex] ^= hash;
      }
    }
  }
}
