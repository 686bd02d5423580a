import { minus } from "../../base/vectors.ts";
import { multiplicities } from "../../fem/approximation.ts";
import type { Field } from "../../fem/field.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import { magnitudeAt } from "../../ops/magnitude.ts";
import { Lookup } from "./glyphs/lookup.ts";

/** A field on a regular grid over the bounds of its mesh, x running fastest. It is `NaN` outside the mesh. */
export interface Voxels {
  readonly bounds: Bounds;
  readonly counts: readonly number[];
  readonly values: Float64Array;
}

const VOXEL_COUNT = 200_000;
const known = new WeakMap<Field, Voxels>();

/** Of the magnitudes, at the centres of the voxels. */
export function voxelsOf(field: Field): Voxels {
  const found = known.get(field);
  if (found) return found;
  const bounds = field.mesh.bounds();
  const sides = minus(bounds.max, bounds.min);
  const step = Math.cbrt((sides[0] * sides[1] * sides[2]) / VOXEL_COUNT);
  const counts = sides.map((side) => Math.max(8, Math.min(Math.round(side / step), 256)));
  const lookup = new Lookup(field);
  const weights = multiplicities(field.approximation.type);
  const values = new Float64Array(counts[0] * counts[1] * counts[2]).map((_, i) => {
    const indices = [i % counts[0], Math.floor(i / counts[0]) % counts[1], Math.floor(i / counts[0] / counts[1])];
    const value = lookup.at(indices.map((index, c) => bounds.min[c] + ((index + 0.5) * sides[c]) / counts[c]));
    if (!value) return NaN;
    return field.kind === "scalar" ? value[0] : magnitudeAt(value, 0, weights);
  });
  known.set(field, { bounds, counts, values });
  return { bounds, counts, values };
}
