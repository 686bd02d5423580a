import type { Vector } from "../../base/vectors.ts";
import type { Field } from "../../fem/field.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { ColourScale } from "./colours/colour-scale.ts";
import { longestOf, visibleFactor } from "./displacement.ts";
import { arrowSpacing } from "./glyphs/arrows.ts";
import type { PictureOptions } from "./options.ts";
import { levelOf, restsOnWalls, shownRange } from "./shown-range.ts";
import { stretchedBounds, stretchOf } from "./stretch.ts";
import { windowed } from "./window.ts";

/** How a field is shown. Every back end follows these choices. */
export class FieldStyle {
  readonly mode: "graph" | "colours" | "elevation" | "deformation" | "velocity" | "streamlines" | "ellipses";
  /** What the values are multiplied by before they are shown. */
  readonly valueFactor: number;
  /** The length that stands for a value of 1, as a height, a displacement or an arrow. */
  readonly lengthFactor: number;
  /** Of the values shown, before the ends that the user sets. */
  readonly range: [number, number];
  readonly scale: ColourScale;
  /** Of the isoline or isosurface, if there is one. */
  readonly level?: number;
  readonly stretch: Vector;
  /** Whether it is only the edges, in the colours of the values. */
  readonly isWireframe: boolean;
  /** Of the isolines that are drawn beside that of `level`. */
  readonly isolineLevels: readonly number[];
  /** Whether a solid is opened to show its glyphs. */
  readonly hasGlyphsInside: boolean;
  /** The vector that is drawn as arrows or streamlines, or the tensor of the ellipses. It may be another than the field. */
  readonly glyphs?: { kind: "velocity" | "streamlines" | "ellipses"; field: Field; factor: number };

  constructor(field: Field, options: PictureOptions) {
    const { mesh } = field;
    const { scale } = options;
    this.mode = modeOf(field, options);
    this.valueFactor = this.mode === "graph" || (this.mode === "colours" && !options.overlay) ? (scale ?? 1) : 1;
    const [low, high] = options.range ?? shownRange(field, options);
    const ends = low <= high ? [low * this.valueFactor, high * this.valueFactor] : [0, 0];
    this.range = [Math.min(...ends), Math.max(...ends)];
    this.scale = new ColourScale(this.range, options);
    this.level = levelOf(options, this.range);
    const bounds = windowed(mesh.bounds(), mesh.dimension === 2 ? options.window : undefined);
    const { mode } = this;
    const keepsProportions =
      options.isWarped || mesh.elementDimension < 2 || mode === "deformation" || mode === "ellipses";
    this.stretch =
      options.volume || mode === "elevation" ? [1, 1, 1] : stretchOf(bounds, options.aspect, !keepsProportions);
    this.lengthFactor = this.factorFor(diagonal(bounds), options);
    this.glyphs = this.glyphsOf(field, bounds, options);
    const wantsIsolines = (options.isoCount ?? options.negativeIsoCount) !== undefined;
    const isMoved = mode === "deformation" || mode === "elevation" || options.isWarped === true;
    this.isWireframe =
      isMoved && options.fill === false && options.palette !== "bw" && !wantsIsolines && mesh.elementDimension > 1;
    const hasOtherLines =
      this.isWireframe ||
      (this.glyphs && !options.overlay) ||
      (this.level !== undefined && mesh.elementDimension === 2);
    this.isolineLevels = wantsIsolines || !hasOtherLines ? this.scale.levels : [];
    const { overlay } = options;
    this.hasGlyphsInside =
      mesh.elementDimension === 3 &&
      this.glyphs !== undefined &&
      (!overlay || this.glyphs.kind === "streamlines" || restsOnWalls(overlay));
  }

  private factorFor(size: number, { scale, ground }: PictureOptions): number {
    if (scale !== undefined || ground) return scale ?? 1;
    return this.mode === "elevation"
      ? (0.4 * size) / (this.scale.max - this.scale.min)
      : visibleFactor(this.range[1], size);
  }

  private glyphsOf(
    field: Field,
    bounds: Bounds,
    { overlay, vectors, scale = 1, cut, longest }: PictureOptions,
  ): FieldStyle["glyphs"] {
    const { mode } = this;
    if (mode === "ellipses") return { kind: mode, field, factor: scale };
    if (mode !== "velocity" && mode !== "streamlines" && !(overlay && mode === "colours")) return undefined;
    const largest = (overlay ? (longest?.overlay ?? longestOf(overlay)) : this.range[1]) || 1;
    const spacing = arrowSpacing(stretchedBounds(bounds, this.stretch), cut ? 2 : field.mesh.elementDimension);
    return {
      kind: vectors === "streamlines" ? vectors : "velocity",
      field: overlay ?? field,
      factor: (scale * 0.95 * spacing) / largest,
    };
  }
}

function modeOf(
  { mesh, kind }: Field,
  { elevation, ground, vectors, iso = false, cut, ellipses, volume, overlay, isWarped }: PictureOptions,
): FieldStyle["mode"] {
  if (mesh.dimension === 1) return "graph";
  if ((elevation || ground) && mesh.dimension === 2) return "elevation";
  if (overlay) return "colours";
  if (kind === "tensor" && ellipses) return "ellipses";
  if (kind !== "vector") return "colours";
  return (
    vectors ?? (cut || isWarped || (volume && mesh.elementDimension === 3) || iso !== false ? "colours" : "deformation")
  );
}
