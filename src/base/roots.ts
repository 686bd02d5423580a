import { sequence } from "./arrays.ts";

/**
 * Where on [0, 1] each of many functions is zero, given values of opposite signs at the ends. It is the Illinois method.
 * `at` gives a row of `width` for each of the chosen functions, at its own `t`, and the value is the first of the row.
 */
export function rootsBetween(
  at: (chosen: Int32Array, ts: Float64Array) => ArrayLike<number>,
  width: number,
  atStart: Float64Array,
  atEnd: Float64Array,
): Float64Array {
  const [a, b, atA, atB] = [atStart.map(() => 0), atStart.map(() => 1), atStart.slice(), atEnd.slice()];
  const ts = b.slice();
  let open = sequence(ts.length);
  for (let turn = 0; turn < 60 && open.length > 0; turn++) {
    for (const i of open) ts[i] = a[i] + ((b[i] - a[i]) * atA[i]) / (atA[i] - atB[i]);
    const values = at(open, ts);
    open = open.filter((i, row) => {
      const value = values[row * width];
      if (!(Math.abs(value) > 1e-15 * Math.abs(atEnd[i] - atStart[i])) || Math.abs(ts[i] - b[i]) < 1e-14) return false;
      if (value < 0 === atB[i] < 0) atA[i] /= 2;
      else {
        a[i] = b[i];
        atA[i] = atB[i];
      }
      b[i] = ts[i];
      atB[i] = value;
      return Math.abs(b[i] - a[i]) > 1e-15;
    });
  }
  return ts;
}

export function rootBetween(at: (t: number) => number, atStart: number, atEnd: number): number {
  return rootsBetween((_, [t]) => [at(t)], 1, Float64Array.of(atStart), Float64Array.of(atEnd))[0];
}
