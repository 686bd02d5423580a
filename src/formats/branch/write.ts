import { formatReal } from "../../text/format-real.ts";
import type { Sink } from "../../text/sink.ts";
import { writeField } from "../field/write.ts";
import type { Branch } from "./read.ts";

export function writeBranch(sink: Sink, { key, marks, stepCount, steps }: Branch): void {
  sink.text(`#!branch\n\nbranch\n1 ${marks.length} ${stepCount}\n${[key, ...marks].join(" ")}\n`);
  for (const { value, fields } of steps) {
    sink.text(`\n#${key} ${formatReal(value, sink.digits)}\n\n`);
    for (const [i, field] of fields.entries()) {
      sink.text(`#${marks[i]}\n`);
      writeField(sink, field);
    }
  }
}
