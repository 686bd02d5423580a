import { intList, realList } from "../../../base/arrays.ts";
import { pointAt } from "../../../base/vectors.ts";
import { VertexSets } from "../../../mesh/connectivity/vertex-sets.ts";
import { formatReal } from "../../../text/format-real.ts";
import type { Layer, Scene } from "../scene.ts";

/** Lines across the triangles of a layer, at levels in increasing order. Each point has its level as its value. */
export function isolines(
  { points, cells }: Layer,
  values: Float64Array,
  levels: readonly number[],
): Pick<Layer, "kind" | "points" | "cells" | "values"> {
  const [ends, heights, segments] = [realList(), realList(), intList()];
  // A crossing is known by the two points of its edge and, numbered after the points, its level.
  const crossings = new VertexSets(3, values.length, values.length / 2);
  for (let t = 0; t < cells.length; t += 3) {
    const low = Math.min(values[cells[t]], values[cells[t + 1]], values[cells[t + 2]]);
    const high = Math.max(values[cells[t]], values[cells[t + 1]], values[cells[t + 2]]);
    // Where a field is flat, rounding would scribble.
    if (!(high - low > 1e-12 * Math.max(-low, high))) continue;
    for (let l = 0; l < levels.length && levels[l] <= high; l++) {
      const level = levels[l];
      if (level <= low) continue;
      const at = segments.extend(2);
      for (let side = 0; side < 3; side++) {
        const [a, b] = [cells[t + side], cells[t + ((side + 1) % 3)]];
        if (values[a] < level === values[b] < level) continue;
        const crossing = crossings.triple(a, b, values.length + l);
        segments.items[values[a] < level ? at : at + 1] = crossing;
        if (crossing < heights.length) continue;
        const share = (level - values[a]) / (values[b] - values[a]);
        for (let c = 0; c < 3; c++) ends.push(points[3 * a + c] + share * (points[3 * b + c] - points[3 * a + c]));
        heights.push(level);
      }
    }
  }
  return {
    kind: "lines",
    points: ends.view(),
    cells: chained(segments.view(), heights.length),
    values: heights.view(),
  };
}

/** The same segments, each followed by one that starts where it ends: unbroken lines are drawn evenly. */
function chained(segments: Int32Array, pointCount: number): Int32Array {
  const leaving = new Int32Array(pointCount).fill(-1);
  for (let s = 0; s < segments.length; s += 2) leaving[segments[s]] = s;
  const taken = new Uint8Array(segments.length);
  const ordered = intList(segments.length);
  const isReached = new Uint8Array(pointCount);
  for (let s = 1; s < segments.length; s += 2) isReached[segments[s]] = 1;
  // Open lines from their beginnings, then loops.
  for (const reached of [0, 1]) {
    for (let first = 0; first < segments.length; first += 2) {
      if (isReached[segments[first]] !== reached) continue;
      for (let s = first; s >= 0 && !taken[s]; s = leaving[segments[s + 1]]) {
        taken[s] = 1;
        ordered.push(segments[s]);
        ordered.push(segments[s + 1]);
      }
    }
  }
  return ordered.view();
}

/** The lines at negative levels, and the others. */
export function bySign<T extends Pick<Layer, "cells" | "values">>(lines: T): [negative: T, rest: T] {
  const { cells, values = [] } = lines;
  return [
    { ...lines, cells: cells.filter((point) => values[point] < 0) },
    { ...lines, cells: cells.filter((point) => !(values[point] < 0)) },
  ];
}

const PLACES_FOR_A_LEVEL = 40;

/** Each level as a text, with places spread along its lines. Neighbouring levels start at different ones. */
export function levelLabels(
  { points, cells, values }: Pick<Layer, "points" | "cells" | "values">,
  levels: readonly number[],
): Scene["labels"] {
  const GOLDEN = 0.6180339887;
  let digits = 2;
  const gap = Math.min(...levels.slice(1).map((level, i) => level - levels[i]));
  while (
    digits < 15 &&
    levels.some(
      (level) => Math.abs(Number(formatReal(level, digits)) - level) > Math.min(gap / 20, Math.abs(level) / 200),
    )
  )
    digits++;
  return levels.map((level, l) => {
    const own = cells.filter((point) => values?.[point] === level);
    const places = Array.from({ length: Math.min(own.length, PLACES_FOR_A_LEVEL) }, (_, i) =>
      pointAt(points, 3, own[Math.floor((((i + 1) * GOLDEN + 0.37 * l) % 1) * own.length)]),
    );
    return { text: formatReal(Number(formatReal(level, digits)), Math.max(digits, 5)), places };
  });
}
