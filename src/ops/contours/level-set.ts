import { multiplicities } from "../../fem/approximation.ts";
import type { Field } from "../../fem/field.ts";
import type { ElementMap } from "../../fem/geometry/element-map.ts";
import { nodePositions } from "../../fem/geometry/node-positions.ts";
import { Evaluator } from "../../fem/sampling/evaluator.ts";
import { space } from "../../fem/space.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { formatShort } from "../../text/format-real.ts";
import { roundingOf } from "../../text/rounding.ts";
import { interpolate } from "../interpolate.ts";
import { asScalar, finiteRange, magnitudeAt, magnitudes } from "../magnitude.ts";
import { rangeOf } from "../range.ts";
import { sampleLattice } from "../sample.ts";
import { checkSubdivision } from "../subdivide.ts";
import { COMPUTING_NOISE, Contour, type LevelFunction, snapRounded, snapToZero } from "./contour.ts";
import type { SectionOptions } from "./cut.ts";

/** The jumps of the field are averaged away, so that the contour has no cracks. */
export function contourOf(field: Field, k: number, level: number): Contour {
  const { mesh, degree, continuous } = field.space;
  const smooth = continuous ? field : interpolate(space(mesh, `P${Math.max(degree, 1)}`), field);
  const table = magnitudes(sampleLattice(smooth, k).table, smooth.approximation.type);
  const { finiteMin, finiteMax } = rangeOf(table);
  const levels = snapToZero(table, level, COMPUTING_NOISE * (finiteMax - finiteMin));
  snapRounded(mesh, k, levels, roundingOf(field.values, Math.abs(level)));
  return new Contour(mesh, k, nodePositions(mesh, k), levels, {
    ...levelFunction(smooth, level),
    source: { field: smooth, level },
    degree: levelDegree(field),
  });
}

/** The length of a vector is no polynomial, but its square has twice the degree. */
export const levelDegree = ({ kind, space }: Field): number => (kind === "scalar" ? 1 : 2) * space.degree;

function levelFunction(
  { space, values, kind, approximation }: Field,
  level: number,
): Pick<LevelFunction, "at" | "uphill"> {
  const evaluator = new Evaluator(space, values);
  const [value, slopes] = [new Float64Array(space.components), new Float64Array(3 * space.components)];
  const weights = multiplicities(approximation.type);
  return {
    at(map: ElementMap): number {
      evaluator.value(map, value);
      return (kind === "scalar" ? value[0] : magnitudeAt(value, 0, weights)) - level;
    },
    uphill(map: ElementMap, out: Float64Array): void {
      if (kind === "scalar") value[0] = 1;
      else evaluator.value(map, value);
      evaluator.gradient(map, slopes);
      for (let axis = 0; axis < 3; axis++)
        out[axis] = weights.reduce((sum, w, c) => sum + w * value[c] * slopes[3 * c + axis], 0);
    },
  };
}

export function middleLevel(field: Field): number {
  const [min, max] = finiteRange(field.lagrange);
  return (min + max) / 2;
}

/**
 * The isoline or isosurface as a mesh in the original space, facing the higher values. The level is by default the
 * middle of the field's range. A vector or tensor counts by its norm. The mesh is empty if the field never has that value.
 */
export function levelSet(field: Field, level = middleLevel(field), options: SectionOptions = {}): Mesh {
  const { mesh } = field;
  const k = options.subdivide ?? Math.max(levelDegree(field.lagrange), mesh.order);
  checkSubdivision(mesh, k);
  return contourOf(field.lagrange, k, level).toMesh(options.name ?? `${mesh.name}-iso`);
}

export function emptyLevelRemark(field: Field, level: number): string {
  const { min, max } = rangeOf(asScalar(field).values);
  return `the level set at ${formatShort(level)} is empty: the field goes from ${formatShort(min)} to ${formatShort(max)}`;
}
