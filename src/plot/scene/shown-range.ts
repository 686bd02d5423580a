import { concatenateReals } from "../../base/arrays.ts";
import type { Field } from "../../fem/field.ts";
import { gatherRows } from "../../kernels/tables.ts";
import { numberElementNodes } from "../../mesh/connectivity/numbering.ts";
import { COMPUTING_NOISE } from "../../ops/contours/contour.ts";
import { asScalar, magnitudes } from "../../ops/magnitude.ts";
import { rangeOf } from "../../ops/range.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { INK } from "./colours/colours.ts";
import type { PictureOptions } from "./options.ts";
import { patchesOf } from "./skin/patches.ts";
import { Skin, smoothSubdivision } from "./skin/skin.ts";
import { clipped } from "./window.ts";

/** On a logarithmic scale, a value below this share of the largest is a 0 with rounding error. */
const LOG_NOISE = 1e-15;

/** Of the finite values, or on a logarithmic scale of the positive ones. The first is the greater if there are none. */
export function rangeFor(values: Float64Array, { log }: PictureOptions): [number, number] {
  const { finiteMin, finiteMax } = rangeOf(values);
  if (!log) return [finiteMin, finiteMax];
  const positive = rangeOf(values.filter((x) => x > 0 && x > LOG_NOISE * finiteMax));
  return [positive.finiteMin, positive.finiteMax];
}

/** Of the magnitudes that a picture shows, which in a window are only some. `values` are at the nodes of the skin. */
export function rangeOnSkin(skin: Skin, values: Float64Array, options: PictureOptions): [number, number] {
  if (!options.window || skin.mesh.dimension !== 2) return rangeFor(values, options);
  return rangeFor(clipped(skin.body("", { colour: INK, values }), options.window).values ?? values, options);
}

export function shownRange(field: Field, options: PictureOptions): [number, number] {
  const { mesh, degree, continuous } = field.space;
  if (!options.window || mesh.dimension !== 2 || options.cut) return rangeFor(asScalar(field).values, options);
  const skin = new Skin(mesh, options.subdivide ?? smoothSubdivision(mesh, degree), { shared: continuous });
  return rangeOnSkin(skin, magnitudes(sampleLattice(field, skin.degree).table, field.approximation.type), options);
}

export function levelOf({ iso = false, log }: PictureOptions, [min, max]: readonly number[]): number | undefined {
  if (iso !== true) return iso === false ? undefined : iso;
  return log ? Math.sqrt(min) * Math.sqrt(max) : (min + max) / 2;
}

/** A boundary that shows less than this share of a field's range tells nothing of it. */
const TELLING_SHARE = 0.25;

/** Whether a picture of a 3D field needs to show its inside, where the user has not said what to show. */
export function needsInside(field: Field, options: PictureOptions): boolean {
  const { iso, cut, volume, vectors, ellipses, fill, overlay, isWarped } = options;
  if (
    field.mesh.elementDimension < 3 ||
    iso !== undefined ||
    cut ||
    volume ||
    vectors ||
    ellipses ||
    fill ||
    overlay ||
    isWarped
  )
    return false;
  const [outer, all] = outerAndAll(field).map(rangeOf);
  const span = all.finiteMax - all.finiteMin;
  return span > COMPUTING_NOISE * all.largestMagnitude && outer.finiteMax - outer.finiteMin < TELLING_SHARE * span;
}

/** The magnitudes at the nodes of the boundary of a solid, and at all its nodes. */
function outerAndAll(field: Field): Float64Array[] {
  const { mesh, degree, continuous } = field.space;
  const k = Math.max(degree, 1);
  const values = magnitudes(sampleLattice(field, k).table, field.approximation.type);
  const patches = patchesOf(mesh, k, continuous ? mesh.numbering(k) : numberElementNodes(mesh, k));
  return [concatenateReals(patches.map(({ nodes }) => gatherRows(values, 1, nodes))), values];
}

/** Whether a vector all but vanishes on much of the boundary of a solid, as a flow does. */
export function restsOnWalls(field: Field): boolean {
  const [outer, all] = outerAndAll(field);
  const little = 0.03 * rangeOf(all).finiteMax;
  return outer.filter((length) => length <= little).length > 0.3 * outer.length;
}
