// Cells into simplices. Every cut starts from the vertex with the least number, so that neighbours agree on their faces.
// `sides` has the number of sides of the shape, and then for each its size, a bit for each of its vertices, and those in turn.
import type { i32 } from "../dialect.ts";

/** Writes the local vertices of the simplices of one cell, and returns how many it wrote. A simplex has no `sides`. */
export function splitCell(cell: Int32Array, vertexCount: i32, dimension: i32, sides: Int32Array, out: Int32Array): i32 {
  let apex = 0;
  for (let v = 0; v < vertexCount; v++) {
    out[v] = v;
    if (cell[v] < cell[apex]) apex = v;
  }
  let length = sides[0] === 0 ? vertexCount : 0;
  for (let side = 0, at = 3; side < sides[0]; side++, at += 2 + sides[at - 2]) {
    const size = sides[at - 2];
    if ((sides[at - 1] >> apex) & 1) continue;
    let first = 0;
    for (let v = 1; size === 4 && v < size; v++) if (cell[sides[at + v]] < cell[sides[at + first]]) first = v;
    for (let fan = 0; fan === 0 || fan < size - 2; fan++) {
      out[length++] = apex;
      out[length++] = sides[at + first];
      for (let v = 1; v < dimension; v++) out[length++] = sides[at + ((first + fan + v) & 3)];
    }
  }
  return length;
}

/** Room for a cell, and for the six tetrahedra of a hexahedron. */
export const CELL_ITEMS = 8;
export const SPLIT_ITEMS = 24;

/**
 * Splits the small cells of the `chosen` elements, from the `from`th of all to the `to`th. `small` has the lattice nodes of the
 * `smallCount` in one element. Unless a simplex is wholly above or below zero, it lists its nodes in the mesh and in the
 * element, and that element. Returns how many it listed.
 */
export function splitCrossed(
  numbers: Int32Array,
  each: i32,
  levels: Float64Array,
  chosen: Int32Array,
  small: Int32Array,
  smallCount: i32,
  vertexCount: i32,
  dimension: i32,
  sides: Int32Array,
  cell: Int32Array,
  corners: Int32Array,
  nodes: Int32Array,
  locals: Int32Array,
  owners: Int32Array,
  from: i32,
  to: i32,
): i32 {
  let count = 0;
  for (let i = from; i < to; i++) {
    const element = chosen[(i / smallCount) | 0];
    const start = (i % smallCount) * vertexCount;
    let above = 0;
    let below = 0;
    for (let v = 0; v < vertexCount; v++) {
      const node = numbers[element * each + small[start + v]];
      cell[v] = node;
      above |= (levels[node] > 0 ? 1 : 0) << v;
      below |= (levels[node] < 0 ? 1 : 0) << v;
    }
    if (above === (1 << vertexCount) - 1 || below === (1 << vertexCount) - 1) continue;
    const length = splitCell(cell, vertexCount, dimension, sides, corners);
    for (let first = 0; first < length; first += dimension + 1) {
      let own = 0;
      for (let v = 0, at = count * (dimension + 1); v <= dimension; v++, at++) {
        const corner = corners[first + v];
        nodes[at] = cell[corner];
        locals[at] = small[start + corner];
        own |= 1 << corner;
      }
      owners[count] = element;
      if ((own & above) !== own && (own & below) !== own) count++;
    }
  }
  return count;
}
