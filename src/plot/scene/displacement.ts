import type { Field } from "../../fem/field.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { sample } from "../../ops/point-set.ts";
import { rangeOf } from "../../ops/range.ts";
import type { Spot } from "./scene.ts";

/** A displacement is true to scale if it can then be seen and does not tangle a mesh of that size. */
export function visibleFactor(largest: number, size: number): number {
  return largest === 0 || (largest > 0.01 * size && largest < 0.25 * size)
    ? 1
    : Number(((0.08 * size) / largest).toPrecision(1));
}

export const longestOf = (field: Field): number => Math.max(rangeOf(asScalar(field).values).finiteMax, 0);

export function displaced(spot: Spot, moves: Field, factor: number): Spot {
  const [step] = sample(moves, [spot.point], { extrapolate: true });
  return { ...spot, point: spot.point.map((x, c) => x + factor * (step[c] || 0)) };
}

export const widened = ({ min, max }: Bounds, margin: number, dimension: number): Bounds => ({
  min: min.map((x, c) => (c < dimension ? x - margin : x)),
  max: max.map((x, c) => (c < dimension ? x + margin : x)),
});

export const around = (a: Bounds, b: Bounds = a): Bounds => ({
  min: a.min.map((x, c) => Math.min(x, b.min[c] ?? x)),
  max: a.max.map((x, c) => Math.max(x, b.max[c] ?? x)),
});
