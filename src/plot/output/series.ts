import { rawBytes } from "../../base/arrays.ts";
import { Field } from "../../fem/field.ts";
import { Spool } from "../../files/writing/spool.ts";
import { sourceOfPieces, takeBytes } from "../../text/source.ts";
import { longestOf } from "../scene/displacement.ts";
import type { Frame, FrameOf, Subject } from "../scene/frame.ts";
import { mappedFrame } from "../scene/frame.ts";
import type { PictureOptions } from "../scene/options.ts";
import { shownRange } from "../scene/shown-range.ts";

type SpooledField = Pick<Field, "approximation" | "link"> & { bytes: number };

/** The steps of a branch, set aside while their common range is found: the input may be a pipe, and is read once. */
export class Series implements Subject {
  readonly range: [number, number] = [Infinity, -Infinity];
  readonly longest = { warp: 0, overlay: 0 };
  private readonly spool = new Spool();
  private readonly steps: FrameOf<SpooledField>[] = [];
  private widest = { index: 0, span: 0 };

  constructor(
    readonly isSeries: boolean,
    private readonly options: PictureOptions,
  ) {}

  /** The frame whose values differ the most. */
  get telling(): Frame {
    let index = 0;
    for (const frame of this.frames()) if (index++ === this.widest.index) return frame;
    return this.first;
  }

  add(frame: Frame): void {
    const ranges = (frame.curves ?? [frame]).flatMap(({ field }) => (field ? [shownRange(field, this.options)] : []));
    const [min, max] = [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
    if (max - min > this.widest.span) this.widest = { index: this.count, span: max - min };
    [this.range[0], this.range[1]] = [Math.min(this.range[0], min), Math.max(this.range[1], max)];
    for (const name of ["warp", "overlay"] as const) {
      const own = frame[name];
      if (own) this.longest[name] = Math.max(this.longest[name], longestOf(own.field));
    }
    this.steps.push(
      mappedFrame(
        frame,
        (mesh) => mesh,
        ({ approximation, link, values }) => {
          this.spool.add(rawBytes(values));
          return { approximation, link, bytes: values.byteLength };
        },
      ),
    );
  }

  get count(): number {
    return this.steps.length;
  }

  get first(): Frame {
    const [frame] = this.frames();
    return frame;
  }

  *frames(): Generator<Frame> {
    const pieces = this.spool.pieces();
    const source = sourceOfPieces("", () => pieces.next().value);
    for (const step of this.steps)
      yield mappedFrame(
        step,
        (mesh) => mesh,
        ({ approximation, link, bytes }) =>
          new Field(new Float64Array(takeBytes(source, bytes).buffer), approximation, link),
      );
  }

  close(): void {
    this.spool.close();
  }
}
