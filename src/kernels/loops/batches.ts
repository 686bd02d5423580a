// Between tables and the registers of a tape, for a batch of `count` cells. The arguments that vary come last.
import { type i32, least } from "../dialect.ts";

/** The last cell is repeated in the lanes that are left, so that nothing depends on the batch before. */
export function listCells(cells: Int32Array, first: i32, stride: i32, count: i32, lanes: i32): void {
  for (let i = 0; i < lanes; i++) cells[i] = first + least(i, count - 1) * stride;
}

export function findParents(parents: Int32Array, cells: Int32Array, out: Int32Array, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = parents[cells[i]];
}

/** Column c of the row of node n goes to the register `places[n * width + c]`, unless that is negative. */
export function gatherNodes(
  table: Float64Array,
  width: i32,
  rows: Int32Array,
  size: i32,
  cells: Int32Array,
  places: Int32Array,
  r: Float64Array,
  count: i32,
): void {
  for (let n = 0; n < size; n++) {
    const at = n * width;
    // Points and vectors are most of the work, and one row serves their three columns.
    if (width === 3 && (places[at] | places[at + 1] | places[at + 2]) >= 0) {
      const x = places[at];
      const y = places[at + 1];
      const z = places[at + 2];
      for (let i = 0; i < count; i++) {
        const row = 3 * rows[cells[i] * size + n];
        r[x + i] = table[row];
        r[y + i] = table[row + 1];
        r[z + i] = table[row + 2];
      }
      continue;
    }
    for (let c = 0; c < width; c++) {
      const out = places[at + c];
      if (out >= 0) for (let i = 0; i < count; i++) r[out + i] = table[rows[cells[i] * size + n] * width + c];
    }
  }
}

/** The same where each cell has `length` numbers of its own, from `start` on. */
export function gatherOwn(
  table: Float64Array,
  start: i32,
  length: i32,
  cells: Int32Array,
  places: Int32Array,
  r: Float64Array,
  count: i32,
): void {
  for (let at = 0; at < length; at++) {
    const out = places[at];
    if (out >= 0) for (let i = 0; i < count; i++) r[out + i] = table[start + cells[i] * length + at];
  }
}

export function copyOut(r: Float64Array, out: Float64Array, from: i32, start: i32, stride: i32, count: i32): void {
  for (let i = 0; i < count; i++) out[start + i * stride] = r[from + i];
}
