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

/** How many of the numbers, from the first on, are `first`, `first + step`, and so on. */
export function countEven(numbers: Int32Array, count: i32, first: i32, step: i32): i32 {
  let i = 0;
  for (let expected = first; i < count && numbers[i] === expected; expected = (expected + step) | 0) i++;
  return i;
}

/** Marks the nodes, up to one that is not below `limit` or is negative. Returns how many it marked. */
export function markNodes(nodes: Int32Array, count: i32, marks: Uint8Array, limit: i32): i32 {
  for (let i = 0; i < count; i++) {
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
    for (let at = e * size; at < (e + 1) * size; at++) common &= flags[nodes[at]];
    if (common === 0) out[found++] = first + e;
  }
  return found;
}

/** The rows `picks` of a table that is `width` wide. */
export function pickRows(table: Int32Array, width: i32, picks: Int32Array, count: i32, out: Int32Array): void {
  for (let c = 0; c < width; c++) for (let i = 0; i < count; i++) out[i * width + c] = table[picks[i] * width + c];
}

/** Adds a hash of each side to the flags of its vertices, without carries. `sides` has the size of each, and its vertices. */
export function flagSides(
  vertices: Int32Array,
  count: i32,
  size: i32,
  sides: Int32Array,
  length: i32,
  hashes: Int32Array,
  flags: Int32Array,
): void {
  for (let start = 0; start < count * size; start += size) {
    for (let v = 0; v < size; v++) {
      const mixed = times(vertices[start + v] + 1, -1640531535);
      hashes[v] = times(mixed ^ (mixed >>> 15), -2048144789);
    }
    for (let at = 0; at < length; at += 1 + sides[at]) {
      let sum = 0;
      for (let i = at + sides[at]; i > at; i--) sum = (sum + hashes[sides[i]]) | 0;
      const hash = times(sum ^ (sum >>> 13), -1028477387);
      for (let i = at + sides[at]; i > at; i--) {
        const vertex = vertices[start + sides[i]];
        flags[vertex] ^= hash;
      }
    }
  }
}
