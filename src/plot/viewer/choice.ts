import type { Field } from "../../fem/field.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { ColourScale } from "../scene/colours/colour-scale.ts";
import { longestOf } from "../scene/displacement.ts";
import type { Frame } from "../scene/frame.ts";
import type { PictureOptions } from "../scene/options.ts";
import type { NamedField } from "../scene/scene.ts";
import { shownRange } from "../scene/shown-range.ts";

export const NORM = "norm";
export const NO_WARP = "none";

/** What the user has chosen to see. */
export class Choice {
  step = 0;
  /** 0 for the first field, and then the others. */
  fieldIndex = 0;
  component = NORM;
  /** The name of the vector that deforms the mesh. */
  warp: string;

  constructor(
    readonly frames: readonly Frame[],
    readonly options: PictureOptions,
  ) {
    this.warp = frames[0].warp?.name ?? NO_WARP;
    const spreads = options.range ? frames.map(({ field }) => (field ? spreadOfColours(field, options) : 0)) : [0];
    this.step = spreads.indexOf(spreads.reduce((a, b) => Math.max(a, b), 0));
  }

  /** The one that the page was given, and the vectors of the file. */
  private warpsIn({ warp, field, title, others = [] }: Frame): NamedField[] {
    const own = [...(field ? [{ name: title, field }] : []), ...others];
    const vectors = own.filter(
      (each) => each.field.kind === "vector" && each.field.mesh === field?.mesh && each.name !== warp?.name,
    );
    return [...(warp ? [warp] : []), ...vectors];
  }

  get warpNames(): string[] {
    return this.warpsIn(this.frames[0]).map(({ name }) => name);
  }

  get fieldNames(): string[] {
    const [{ title, others = [] }] = this.frames;
    return [title, ...others.map(({ name }) => name)];
  }

  /** With all its components. */
  get whole(): Frame {
    return this.withField(this.frames[this.step]);
  }

  get frame(): Frame {
    return this.narrowed(this.frames[this.step]);
  }

  /** The steps of a series share one scale, which is another for each field and component. */
  refreshRange(): void {
    const { longest } = this.options;
    if (longest)
      longest.warp = Math.max(
        ...this.frames.map((frame) => this.withField(frame).warp).map((warp) => (warp ? longestOf(warp.field) : 0)),
      );
    if (this.options.range)
      this.options.range = this.ranges().reduce(([min, max], [low, high]) => [Math.min(min, low), Math.max(max, high)]);
  }

  private ranges(): [number, number][] {
    const frames = this.frames.map((frame) => this.narrowed(frame));
    return frames
      .flatMap((frame): readonly { field?: Field }[] => frame.curves ?? [frame])
      .flatMap(({ field }) => (field ? [shownRange(field, this.options)] : []));
  }

  private withField(frame: Frame): Frame {
    const other = frame.others?.[this.fieldIndex - 1];
    const { mesh } = other?.field ?? frame;
    const onMesh = (own?: NamedField): NamedField | undefined => (own?.field.mesh === mesh ? own : undefined);
    const shown = {
      ...frame,
      mesh,
      warp: onMesh(this.warpsIn(frame).find(({ name }) => name === this.warp)),
      overlay: onMesh(frame.overlay),
    };
    // The spots are the extremes of the first field.
    return other ? { ...shown, field: other.field, title: other.name, spots: undefined } : shown;
  }

  private narrowed(given: Frame): Frame {
    const frame = this.withField(given);
    if (this.component === NORM) return frame;
    return {
      ...frame,
      spots: undefined,
      field: frame.field?.component(this.component),
      title: `${frame.title}[${this.component}]`,
    };
  }
}

/** How far the colours are from their mean. A step with one hot spot has a wide range, and yet is dark all over. */
function spreadOfColours(field: Field, options: PictureOptions): number {
  const scale = new ColourScale(options.range ?? [0, 1], options);
  const positions = asScalar(field).values.map((x) => Math.max(0, Math.min(1, scale.position(x) || 0)));
  const mean = positions.reduce((sum, x) => sum + x, 0) / positions.length;
  return positions.reduce((sum, x) => sum + Math.abs(x - mean), 0) / positions.length || 0;
}
