import { Field } from "../../fem/field.ts";
import { nodePositions } from "../../fem/geometry/node-positions.ts";
import { Space, space } from "../../fem/space.ts";
import { columnsOf, withWidth } from "../../kernels/tables.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { completePlane, cut } from "../../ops/contours/cut.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { rangeOf } from "../../ops/range.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { formatReal } from "../../text/format-real.ts";
import { displaced, longestOf, visibleFactor, widened } from "./displacement.ts";
import type { Frame } from "./frame.ts";
import type { PictureOptions } from "./options.ts";
import type { NamedField } from "./scene.ts";
import { needsInside } from "./shown-range.ts";
import { smoothSubdivision } from "./skin/skin.ts";
import { slabOf } from "./slab.ts";

// From a frame as it is given to the one that every back end draws: the defaults are chosen, a slab is made flat, and a warp applied.

export interface Presentation {
  readonly frame: Frame;
  readonly options: PictureOptions;
  /** Of what was done to it. */
  readonly captions: readonly string[];
  readonly warpFactor?: number;
}

export function presented(frame: Frame, given: PictureOptions): Presentation {
  const shown = warped(flattened({ frame, options: withDefaults(frame, given), captions: [] }));
  return {
    ...shown,
    frame: sectioned(shown.frame, shown.options),
    options: { ...shown.options, overlay: shown.frame.overlay?.field },
  };
}

/** `DISP`, `displacement (m)` or `nodalDisplacements`, but not `dispersion` or `grad(disp_x)`. */
export function namesDisplacement(name: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, "$1 $2");
  return (
    !/\w\(|electric/i.test(name) &&
    /(^|\P{L})(displ?|disp[ri]|displacements?|deformations?|deflections?|d[eé]pl(acements?)?|verschiebung(en)?)(\P{L}|$)/iu.test(
      words,
    )
  );
}

function withDefaults({ field, title, warp, overlay }: Frame, options: PictureOptions): PictureOptions {
  const { source, vectors, ellipses, elevation, ground, volume, cut, iso = false } = options;
  if (!field || field.mesh.dimension === 1 || warp || overlay || elevation || ground || volume || iso !== false)
    return options;
  if (cut && field.mesh.dimension === 2) return options;
  if (field.kind === "tensor" && source === "rheolef") return { ...options, ellipses: ellipses ?? true };
  const takesArrows = field.kind === "vector" && source === "foreign" && !namesDisplacement(title);
  return takesArrows ? { ...options, vectors: vectors ?? "velocity" } : options;
}

/** A slab that bends by over this share of its displacement is a plate, and stays a solid. */
const BENDING = 0.2;

function flattened(given: Presentation): Presentation {
  const { frame, options, captions } = given;
  const { mesh, field, warp, overlay, spots } = frame;
  const wantsSolid =
    options.view || options.cut || options.volume || options.stereo || options.full || options.ellipses;
  // Above degree 1, much may happen within the one layer.
  const slab =
    wantsSolid || Math.max(mesh.order, field?.space.degree ?? 1) > 1 ? undefined : slabOf(mesh, frame.surroundings);
  if (!slab) return given;
  const { axes, face, height, onFace } = slab;
  const moves =
    warp?.field ??
    (field?.kind === "vector" && !overlay && (options.vectors ?? "deformation") === "deformation" ? field : undefined);
  const largestOf = (values: Float64Array): number => rangeOf(values).largestMagnitude;
  if (
    moves &&
    largestOf(columnsOf(moves.values, moves.space.components, [axes[2]])) > BENDING * largestOf(moves.values)
  )
    return given;
  const [x, y, across] = axes.map((c) => "xyz"[c]);
  const placed = (named?: NamedField): NamedField | undefined => named && { ...named, field: onFace(named.field) };
  return {
    options,
    captions: [...captions, `one cell thick, at ${across} = ${formatReal(height, 4)}`],
    frame: {
      ...frame,
      mesh: face,
      field: field && onFace(field),
      warp: placed(warp),
      overlay: placed(overlay),
      surroundings: undefined,
      spots: spots?.map((spot) => ({ ...spot, point: axes.slice(0, 2).map((c) => spot.point[c]) })),
      axes: [x, y],
    },
  };
}

function warped(given: Presentation): Presentation {
  const { frame, options, captions } = given;
  const { mesh, field, warp, overlay, spots } = frame;
  if (!warp || !field || mesh.dimension === 1 || (options.cut && mesh.dimension === 2)) return given;
  const { dimension } = mesh;
  const order = Math.max(mesh.order, warp.field.space.degree);
  // Each element would go its own way with a discontinuous displacement.
  const moves = warp.field.space.continuous ? warp.field : interpolate(space(mesh, `P${order}`), warp.field);
  const largest = options.longest?.warp ?? longestOf(moves);
  const factor = options.scale ?? visibleFactor(largest, diagonal(mesh.bounds()));
  const steps = withWidth(sampleLattice(moves, order).table, moves.space.components, dimension);
  const nodes = nodePositions(mesh, order).map((x, i) => x + (Number.isFinite(steps[i]) ? factor * steps[i] : 0));
  const moved = mesh.with({ order, nodes });
  const carried = ({ approximation, values }: Field): Field => Field.from(new Space(moved, approximation), values);
  return {
    warpFactor: factor,
    captions: [...captions, `deformed by ${warp.name} × ${formatReal(factor, 4)}`],
    options: {
      ...options,
      scale: undefined,
      isWarped: true,
      edges: options.edges ?? (mesh.elementCount <= MOST_EDGED && !frame.surroundings),
      vectors: options.vectors === "deformation" ? undefined : options.vectors,
      box: options.longest && widened(mesh.bounds(), Math.abs(factor) * largest, dimension),
    },
    frame: {
      ...frame,
      mesh: moved,
      field: carried(field),
      overlay: overlay && { ...overlay, field: carried(overlay.field) },
      surroundings: frame.surroundings ?? mesh,
      spots: spots?.map((spot) => displaced(spot, moves, factor)),
    },
  };
}

/** The edges of more elements would hide the colours. */
const MOST_EDGED = 20_000;

/** The section of a 2D field is a curve. In 3D it is shown in its place. */
function sectioned(frame: Frame, options: PictureOptions): Frame {
  if (!frame.field || !options.cut || frame.mesh.dimension === 3) return frame;
  const sectionOf = (field: Field): Field =>
    cut(field, { ...options, subdivide: options.subdivide ?? smoothSubdivision(field.mesh, field.space.degree) });
  const field = sectionOf(frame.field);
  const curves = frame.curves?.map((curve) => ({
    ...curve,
    field: curve.field.mesh.dimension === 2 ? sectionOf(curve.field) : curve.field,
  }));
  const { normal } = completePlane(options, 2);
  const spots = frame.spots?.map((spot) => ({
    ...spot,
    point: [normal[1] * spot.point[0] - normal[0] * spot.point[1]],
  }));
  return { ...frame, field, mesh: field.mesh, curves, spots };
}

/** Whether the outside of a solid tells so little that an isosurface is shown instead. */
export function wantsIsosurface(given: Frame, asked: PictureOptions): boolean {
  // These never do, and a warp or a section takes long to present.
  if (given.warp || given.surroundings || given.mesh.elementDimension < 3) return false;
  const { frame, options } = presented(given, asked);
  return frame.field !== undefined && needsInside(frame.field, options);
}
