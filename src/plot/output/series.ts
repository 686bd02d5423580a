import { rawBytes } from "../../base/arrays.ts";
import { Field } from "../../fem/field.ts";
import { Spool } from "../../files/spool.ts";
import type { PictureOptions } from "../../plot/scene/options.ts";
import { shownRange } from "../../plot/scene/shown-range.ts";
import type { Frame, Subject } from "../../plot/scene/subject.ts";
import { sourceOfPieces, takeBytes } from "../../text/source.ts";
import type { NamedField } from "../scene/scene.ts";

type StoredField = Pick<Field, "approximation" | "link"> & { name: string; bytes: number };

/** The steps of a branch, set aside while their common range is found: the input may be a pipe, and is read once. */
export class Series implements Subject {
  readonly range: [number, number] = [Infinity, -Infinity];
  private readonly spool = new Spool();
  private readonly steps: { moment: string; fields: StoredField[] }[] = [];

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

  /** The first of the fields is the one that is drawn. */
  add(fields: readonly NamedField[], moment: string): void {
    const [min, max] = shownRange(fields[0].field, this.options);
    if (max - min > this.widest.span) this.widest = { index: this.count, span: max - min };
    [this.range[0], this.range[1]] = [Math.min(this.range[0], min), Math.max(this.range[1], max)];
    for (const { field } of fields) this.spool.add(rawBytes(field.values));
    const stored = fields.map(({ name, field: { approximation, link, values } }) => ({
      name,
      approximation,
      link,
      bytes: values.byteLength,
    }));
    this.steps.push({ moment, fields: stored });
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
    for (const { moment, fields } of this.steps) {
      const [{ name, field }, ...others] = fields.map(({ name: own, approximation, link, bytes }) => ({
        name: own,
        field: new Field(new Float64Array(takeBytes(source, bytes).buffer), approximation, link),
      }));
      yield { mesh: field.mesh, field, title: name, mark: name, moment, others };
    }
  }

  close(): void {
    this.spool.close();
  }
}
