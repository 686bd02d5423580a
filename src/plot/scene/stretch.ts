import type { Vector } from "../../base/vectors.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import { formatReal } from "../../text/format-real.ts";

/** A mesh that is over this many times as long as it is wide is drawn about `SHOWN_RATIO` times as long. */
const [SLENDER, SHOWN_RATIO] = [20, 6];

/** How many times as long a unit is drawn along each axis. `-aspect` is of y in a map, and of the two shorter axes of a solid. */
export function stretchOf({ min, max }: Bounds, aspect: number | undefined, isAutomatic: boolean): number[] {
  const extents = max.map((x, c) => x - min[c]);
  const isSolid = extents[2] > 0;
  if (aspect !== undefined && !isSolid) return aspect < 1 ? [1 / aspect, 1, 1] : [1, aspect, 1];
  const [longest, second] = extents.toSorted((a, b) => b - a);
  const isSlender = isAutomatic && second > 1e-9 * longest && longest > SLENDER * second;
  const factor = aspect ?? (isSlender ? Number((longest / second / SHOWN_RATIO).toPrecision(1)) : 1);
  return [0, 1, 2].map((c) => (c === extents.indexOf(longest) || (c === 2 && !isSolid) ? 1 : factor));
}

export const isStretched = (stretch: Vector = []): boolean => stretch.some((factor) => factor !== 1);

/** Says which axes are stretched, if any is. */
export function stretchCaption(stretch: Vector, axes: readonly string[]): string[] {
  const factor = stretch.find((each) => each !== 1);
  return factor
    ? [`${axes.filter((_, c) => stretch[c] !== 1).join(" and ")} stretched × ${formatReal(factor, 4)}`]
    : [];
}

export const stretchedRows = (table: Float64Array, stretch: Vector, width = 3): Float64Array =>
  isStretched(stretch) ? table.map((x, i) => x * (stretch[i % width] ?? 1)) : table;

export const stretchedBounds = ({ min, max }: Bounds, stretch: Vector): Bounds => ({
  min: min.map((x, c) => x * stretch[c]),
  max: max.map((x, c) => x * stretch[c]),
});
