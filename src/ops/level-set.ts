import type { ElementMap } from "../fem/element-map.ts";
import { Evaluator } from "../fem/evaluator.ts";
import type { Field } from "../fem/field.ts";
import { nodePositions } from "../fem/node-positions.ts";
import { space } from "../fem/space.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { formatShort } from "../text/format-real.ts";
import { COMPUTING_NOISE, Contour, snapToZero } from "./contour.ts";
import type { SectionOptions } from "./cut.ts";
import { interpolate } from "./interpolate.ts";
import { asScalar, finiteRange } from "./magnitude.ts";
import { rangeOf } from "./range.ts";
import { sampleLattice } from "./sample.ts";
import { checkSubdivision } from "./subdivide.ts";

/** The jumps of the field are averaged away, so that the contour has no cracks. */
export function contourOf(field: Field, k: number, level: number): Contour {
  const { mesh, degree, continuous } = field.space;
  const smooth = asScalar(continuous ? field : interpolate(space(mesh, `P${Math.max(degree, 1)}`), field));
  const { table } = sampleLattice(smooth, k);
  const { finiteMin, finiteMax } = rangeOf(table);
  const evaluator = new Evaluator(smooth.space, smooth.values);
  const value = new Float64Array(1);
  const at = (map: ElementMap): number => {
    evaluator.value(map, value);
    return value[0] - level;
  };
  const levels = snapToZero(table, level, COMPUTING_NOISE * (finiteMax - finiteMin));
  return new Contour(mesh, k, nodePositions(mesh, k), levels, {
    degree,
    at,
    uphill: (map, out) => evaluator.gradient(map, out),
  });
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
  const { mesh, degree } = field.lagrange.space;
  const k = options.subdivide ?? Math.max(degree, mesh.order);
  checkSubdivision(mesh, k);
  return contourOf(field.lagrange, k, level).toMesh(options.name ?? `${mesh.name}-iso`);
}

export function emptyLevelRemark(field: Field, level: number): string {
  const { min, max } = rangeOf(asScalar(field).values);
  return `the level set at ${formatShort(level)} is empty: the field goes from ${formatShort(min)} to ${formatShort(max)}`;
}
