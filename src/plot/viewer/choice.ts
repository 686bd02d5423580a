import type { PictureOptions } from "../scene/options.ts";
import { shownRange } from "../scene/shown-range.ts";
import type { Frame } from "../scene/subject.ts";

export const NORM = "norm";
/** A page opens on the first step that shows at least this share of the widest range of any. */
const TELLING_SHARE = 0.2;

/** What the user has chosen to see. */
export class Choice {
  step = 0;
  /** 0 for the first field, and then the others. */
  fieldIndex = 0;
  component = NORM;

  constructor(
    readonly frames: readonly Frame[],
    readonly options: PictureOptions,
  ) {
    const spans = this.ranges().map(([min, max]) => max - min);
    const widest = spans.reduce((a, b) => Math.max(a, b), 0);
    this.step = Math.max(
      0,
      spans.findIndex((span) => span > TELLING_SHARE * widest),
    );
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
    if (this.options.range)
      this.options.range = this.ranges().reduce(([min, max], [low, high]) => [Math.min(min, low), Math.max(max, high)]);
  }

  private ranges(): [number, number][] {
    const fields = this.options.range ? this.frames.map((frame) => this.narrowed(frame).field) : [];
    return fields.flatMap((field) => (field ? [shownRange(field, this.options)] : []));
  }

  private withField(frame: Frame): Frame {
    const other = frame.others?.[this.fieldIndex - 1];
    return other ? { ...frame, field: other.field, mesh: other.field.mesh, title: other.name } : frame;
  }

  private narrowed(given: Frame): Frame {
    const frame = this.withField(given);
    if (this.component === NORM) return frame;
    return { ...frame, field: frame.field?.component(this.component), title: `${frame.title}[${this.component}]` };
  }
}
