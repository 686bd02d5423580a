import type { Field } from "../../fem/field.ts";
import { diagonal, type Mesh } from "../../mesh/mesh.ts";
import { arrowSpacing } from "./arrows.ts";
import { ColourScale } from "./colour-scale.ts";
import type { PictureOptions } from "./options.ts";
import { levelOf, shownRange } from "./shown-range.ts";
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

  constructor(field: Field, options: PictureOptions) {
    const { mesh } = field;
    const { scale } = options;
    this.mode = modeOf(field, options);
    this.valueFactor = this.mode === "graph" || this.mode === "colours" ? (scale ?? 1) : 1;
    const [low, high] = options.range ?? shownRange(field, options);
    const ends = low <= high ? [low * this.valueFactor, high * this.valueFactor] : [0, 0];
    this.range = [Math.min(...ends), Math.max(...ends)];
    this.scale = new ColourScale(this.range, options);
    this.level = levelOf(options, this.range);
    this.lengthFactor = this.factorFor(mesh, options);
  }

  private factorFor(mesh: Mesh, { scale, cut, ground, window }: PictureOptions): number {
    const bounds = windowed(mesh.bounds(), mesh.dimension === 2 ? window : undefined);
    const size = diagonal(bounds);
    const largest = this.range[1] || 1;
    if (this.mode === "velocity")
      return ((scale ?? 1) * 0.95 * arrowSpacing(bounds, cut ? 2 : mesh.elementDimension)) / largest;
    if (scale !== undefined || ground) return scale ?? 1;
    if (this.mode === "elevation") return (0.4 * size) / (this.scale.max - this.scale.min);
    // A displacement is true to scale if it can then be seen and does not tangle the mesh.
    return largest > 0.01 * size && largest < 0.25 * size ? 1 : Number(((0.08 * size) / largest).toPrecision(1));
  }
}

function modeOf(
  { mesh, kind }: Field,
  { elevation, ground, vectors, iso = false, cut, ellipses, volume }: PictureOptions,
): FieldStyle["mode"] {
  if (mesh.dimension === 1) return "graph";
  if ((elevation || ground) && mesh.dimension === 2) return "elevation";
  if (kind === "tensor" && ellipses) return "ellipses";
  if (kind !== "vector") return "colours";
  return vectors ?? (cut || (volume && mesh.elementDimension === 3) || iso !== false ? "colours" : "deformation");
}
