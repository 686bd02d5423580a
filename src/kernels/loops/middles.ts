// The nodes of quadratic triangles and tetrahedra, where the node amid an edge tells which edge it is.
import type { i32 } from "../dialect.ts";

// The roles of a node.
export const VERTEX = 1;
export const USED = 2;

/** Marks the nodes of `count` elements with their roles. A missing node is -1. */
export function markRoles(
  nodes: Int32Array,
  size: i32,
  vertexCount: i32,
  marks: Uint8Array,
  first: i32,
  count: i32,
): void {
  for (let start = first * size; start < (first + count) * size; start += size) {
    for (let n = 0; n < size; n++) {
      const node = nodes[start + n];
      if (node >= 0) marks[node] |= n < vertexCount ? VERTEX : USED;
    }
  }
}

/** The vertices of `count` elements, by their own numbers. */
export function renumberVertices(
  nodes: Int32Array,
  size: i32,
  vertexCount: i32,
  numbers: Int32Array,
  out: Int32Array,
  first: i32,
  count: i32,
): void {
  for (let e = first; e < first + count; e++)
    for (let v = 0; v < vertexCount; v++) out[e * vertexCount + v] = numbers[nodes[e * size + v]];
}

/**
 * Numbers the middles as they first appear, from `next` on. `numbers` starts with those of the vertices, and -1 for the
 * others. `edges` has the two vertices and the middle of each edge of the shape, and `ends` takes those of each middle.
 * Returns the next number, or -1 if a middle is missing, or is not that of one edge alone.
 */
export function numberMiddles(
  nodes: Int32Array,
  size: i32,
  vertexCount: i32,
  edges: Int32Array,
  numbers: Int32Array,
  firstMiddle: i32,
  ends: Int32Array,
  out: Int32Array,
  first: i32,
  count: i32,
  next: i32,
): i32 {
  let total = next;
  for (let start = first * size; start < (first + count) * size; start += size) {
    for (let v = start; v < start + vertexCount; v++) out[v] = numbers[nodes[v]];
    for (let at = 0; at < 3 * (size - vertexCount); at += 3) {
      const a = out[start + edges[at]];
      const b = out[start + edges[at + 1]];
      const middle = nodes[start + edges[at + 2]];
      if (middle < 0) return -1;
      let number = numbers[middle];
      if (number < 0) {
        number = total++;
        numbers[middle] = number;
        ends[2 * (number - firstMiddle)] = a;
        ends[2 * (number - firstMiddle) + 1] = b;
      }
      if (number < firstMiddle) return -1;
      const x = ends[2 * (number - firstMiddle)];
      if (x + ends[2 * (number - firstMiddle) + 1] !== a + b || (x !== a && x !== b)) return -1;
      out[start + edges[at + 2]] = number;
    }
  }
  return total;
}
