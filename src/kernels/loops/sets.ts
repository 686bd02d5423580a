// A chained hash table of sets of vertices, which numbers them in order of first appearance. The slot of a set grows
// with its least vertex, so neighbours share cache lines. `heads` and `next` hold a number plus one, so that 0 ends a
// chain, and `stored` has the vertices of each set as they were first given. A set that is new gets -1 if there is no room.
import { greatest, type i32, least, times } from "../dialect.ts";

// The items of `state`.
export const COUNT = 0;
export const ROOM = 1;
export const MASK = 2;
export const STRIDE = 3;

function append(heads: Int32Array, next: Int32Array, state: Int32Array, slot: i32): i32 {
  const index = state[COUNT];
  if (index >= state[ROOM]) return -1;
  state[COUNT] = index + 1;
  next[index] = heads[slot];
  heads[slot] = index + 1;
  return index;
}

function slotOf(state: Int32Array, size: i32, min: i32, max: i32, sum: i32): i32 {
  return (times(min, state[STRIDE] - size - 2) + 2 * max + sum) & state[MASK];
}

export function numberPair(
  heads: Int32Array,
  next: Int32Array,
  stored: Int32Array,
  state: Int32Array,
  a: i32,
  b: i32,
): i32 {
  const slot = (times(least(a, b), state[STRIDE] - 1) + greatest(a, b)) & state[MASK];
  for (let i = heads[slot] - 1; i >= 0; i = next[i] - 1) {
    const x = stored[2 * i];
    const y = stored[2 * i + 1];
    if (((x + y - a - b) | (least(x, y) - least(a, b))) === 0) return i;
  }
  const index = append(heads, next, state, slot);
  if (index < 0) return index;
  stored[2 * index] = a;
  stored[2 * index + 1] = b;
  return index;
}

export function numberTriple(
  heads: Int32Array,
  next: Int32Array,
  stored: Int32Array,
  state: Int32Array,
  a: i32,
  b: i32,
  c: i32,
): i32 {
  const sum = a + b + c;
  const min = least(least(a, b), c);
  const max = greatest(greatest(a, b), c);
  const slot = slotOf(state, 3, min, max, sum);
  for (let i = heads[slot] - 1; i >= 0; i = next[i] - 1) {
    const x = stored[3 * i];
    const y = stored[3 * i + 1];
    const z = stored[3 * i + 2];
    if (((x + y + z - sum) | (least(least(x, y), z) - min) | (greatest(greatest(x, y), z) - max)) === 0) return i;
  }
  const index = append(heads, next, state, slot);
  if (index < 0) return index;
  stored[3 * index] = a;
  stored[3 * index + 1] = b;
  stored[3 * index + 2] = c;
  return index;
}

function holdsAll(stored: Int32Array, at: i32, items: Int32Array, start: i32, size: i32): boolean {
  for (let v = start; v < start + size; v++) {
    let w = at;
    while (w < at + size && stored[w] !== items[v]) w++;
    if (w === at + size) return false;
  }
  return true;
}

/** The set of any other size that starts at `items[start]`. */
export function numberSet(
  heads: Int32Array,
  next: Int32Array,
  stored: Int32Array,
  state: Int32Array,
  items: Int32Array,
  start: i32,
  size: i32,
): i32 {
  let min = items[start];
  let max = min;
  let sum = min;
  for (let v = start + 1; v < start + size; v++) {
    min = least(min, items[v]);
    max = greatest(max, items[v]);
    sum = (sum + items[v]) | 0;
  }
  const slot = slotOf(state, size, min, max, sum);
  for (let i = heads[slot] - 1; i >= 0; i = next[i] - 1) if (holdsAll(stored, i * size, items, start, size)) return i;
  const index = append(heads, next, state, slot);
  for (let v = 0; v < size && index >= 0; v++) stored[index * size + v] = items[start + v];
  return index;
}

/**
 * Numbers `each` sets in each of `count` rows that are `width` wide. `columns` has the `size` columns of each set, and
 * `gathered` is room for one. Returns how many rows it finished before the table was full.
 */
export function numberSets(
  heads: Int32Array,
  next: Int32Array,
  stored: Int32Array,
  state: Int32Array,
  size: i32,
  rows: Int32Array,
  count: i32,
  width: i32,
  columns: Int32Array,
  each: i32,
  gathered: Int32Array,
  out: Int32Array,
): i32 {
  for (let row = 0; row < count; row++) {
    const start = row * width;
    for (let s = 0; s < each; s++) {
      let index = 0;
      if (size === 2) {
        index = numberPair(heads, next, stored, state, rows[start + columns[2 * s]], rows[start + columns[2 * s + 1]]);
      } else if (size === 3) {
        const a = rows[start + columns[3 * s]];
        const b = rows[start + columns[3 * s + 1]];
        index = numberTriple(heads, next, stored, state, a, b, rows[start + columns[3 * s + 2]]);
      } else {
        for (let v = 0; v < size; v++) gathered[v] = rows[start + columns[size * s + v]];
        index = numberSet(heads, next, stored, state, gathered, 0, size);
      }
      if (index < 0) return row;
      out[row * each + s] = index;
    }
  }
  return count;
}
