import { rawBytes } from "../../base/arrays.ts";
import { Field } from "../../fem/field.ts";
import { Spool } from "../../files/spool.ts";
import { finiteRange } from "../../ops/magnitude.ts";
import type { Frame, Subject } from "../../plot/scene/subject.ts";
import { formatShort } from "../../text/format-real.ts";
import { sourceOfPieces, takeBytes } from "../../text/source.ts";

/** The steps of a branch, set aside while their common range is found: the input may be a pipe, and is read once. */
export class Series implements Subject {
  readonly range: [number, number] = [Infinity, -Infinity];
  private readonly spool = new Spool();
  private readonly steps: (Omit<Frame, "field"> & Pick<Field, "approximation" | "link"> & { bytes: number })[] = [];

  constructor(readonly isSeries: boolean) {}

  add(field: Field, title: string, key: string, value: number): void {
    const { mesh, values, approximation, link } = field;
    const [min, max] = finiteRange(field);
    [this.range[0], this.range[1]] = [Math.min(this.range[0], min), Math.max(this.range[1], max)];
    this.spool.add(rawBytes(values));
    this.steps.push({
      mesh,
      title,
      mark: title,
      moment: `${key} = ${formatShort(value)}`,
      approximation,
      link,
      bytes: values.byteLength,
    });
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
    for (const { approximation, link, bytes, ...frame } of this.steps) {
      yield {
        ...frame,
        field: new Field(new Float64Array(takeBytes(source, bytes).buffer), approximation, link),
      };
    }
  }

  close(): void {
    this.spool.close();
  }
}
