import { realList, sequence } from "../../../base/arrays.ts";
import type { Vector } from "../../../base/vectors.ts";
import { dot, pointAt, unitVector } from "../../../base/vectors.ts";
import type { Bounds } from "../../../mesh/mesh.ts";

export interface Sites {
  /** Three numbers each. */
  readonly points: Float64Array;
  readonly vectors: Float64Array;
  /** Outward, where the points are on the skin of a solid. */
  readonly normals?: Float64Array;
}

/** The distance between arrows that can still be read. */
export function arrowSpacing({ min, max }: Bounds, dimension: number): number {
  const extents = max.map((x, c) => x - min[c]).sort((a, b) => b - a);
  if (dimension === 3) return Math.max(Math.cbrt(extents[0] * extents[1] * extents[2]) / 8, extents[0] / 30);
  const across = extents[2] > 0 ? 13 : 20;
  return Math.max(Math.sqrt(extents[0] * (extents[1] ?? 0)) / across, extents[0] / 50) || 1;
}

/** One of the points in each box of a grid: the nearest to the middle of the box, if it is near enough. */
export function thinnedSites(points: Float64Array, { min, max }: Bounds, spacing: number, reach = 0.3): Int32Array {
  const counts = max.map((x, c) => Math.max(1, Math.round((x - min[c]) / spacing)));
  const nearest = new Int32Array(counts[0] * counts[1] * counts[2]).fill(-1);
  const distances = new Float64Array(nearest.length).fill(Infinity);
  for (let site = 0; site < points.length / 3; site++) {
    let [box, squared] = [0, 0];
    for (let c = 0; c < 3; c++) {
      const along = max[c] > min[c] ? ((points[3 * site + c] - min[c]) / (max[c] - min[c])) * counts[c] : 0.5;
      const index = Math.max(0, Math.min(counts[c] - 1, Math.floor(along)));
      if (along < 0 || along > counts[c]) squared = Infinity;
      box = box * counts[c] + index;
      squared += (along - index - 0.5) ** 2;
    }
    if (squared < distances[box]) [nearest[box], distances[box]] = [site, squared];
  }
  return nearest.filter((site, box) => site >= 0 && distances[box] <= reach);
}

/** An arrow centred on each of the thinned sites. */
export function thinnedArrows(
  { points, vectors, normals }: Sites,
  bounds: Bounds,
  spacing: number,
  factor: number,
  stretch: Vector,
): { points: Float64Array; cells: Int32Array; values: Float64Array } {
  const [ends, lengths] = [realList(), realList()];
  for (const site of thinnedSites(points, bounds, spacing, normals ? 1 : 0.3)) {
    const length = Math.hypot(...vectors.subarray(3 * site, 3 * site + 3));
    if (!(length > 0 && length < Infinity)) continue;
    const direction = unitVector(stretch.map((each, c) => each * vectors[3 * site + c]));
    const shift = normals ? (dot(direction, pointAt(normals, 3, site)) < 0 ? -0.5 : 0.5) : 0;
    for (const side of [-0.5, 0.5]) {
      for (let c = 0; c < 3; c++) ends.push(points[3 * site + c] + (side + shift) * factor * length * direction[c]);
      lengths.push(length);
    }
  }
  return { points: ends.view(), cells: sequence(lengths.length), values: lengths.view() };
}
