import { realList, sequence } from "../text/arrays.ts";
import type { Layer } from "./scene.ts";

/** Segments across the triangles of a layer, at levels in increasing order. Each point has its level as its value. */
export function isolines(
  { points, cells }: Layer,
  values: Float64Array,
  levels: readonly number[],
): Pick<Layer, "kind" | "points" | "cells"> & { values: Float64Array } {
  const [ends, heights] = [realList(), realList()];
  for (let t = 0; t < cells.length; t += 3) {
    const low = Math.min(values[cells[t]], values[cells[t + 1]], values[cells[t + 2]]);
    const high = Math.max(values[cells[t]], values[cells[t + 1]], values[cells[t + 2]]);
    // Where a field is flat, rounding would scribble.
    if (!(high - low > 1e-12 * Math.max(-low, high))) continue;
    for (let l = 0; l < levels.length && levels[l] <= high; l++) {
      const level = levels[l];
      for (let side = 0; side < 3 && level > low; side++) {
        const [a, b] = [cells[t + side], cells[t + ((side + 1) % 3)]];
        if (values[a] < level === values[b] < level) continue;
        const share = (level - values[a]) / (values[b] - values[a]);
        for (let c = 0; c < 3; c++) ends.push(points[3 * a + c] + share * (points[3 * b + c] - points[3 * a + c]));
        heights.push(level);
      }
    }
  }
  return { kind: "lines", points: ends.view(), cells: sequence(heights.length), values: heights.view() };
}
