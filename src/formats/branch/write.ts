import { RheokitError } from "../../base/errors.ts";
import { formatReal } from "../../text/format-real.ts";
import type { Sink } from "../../text/sink.ts";
import { type Dataset, held } from "../dataset.ts";
import { writeFields } from "../field/write.ts";

export function writeBranch(sink: Sink, { key, marks, stepCount, steps }: Dataset): void {
  let header: string | undefined;
  const start = (names: readonly (string | undefined)[]): void => {
    const line = [key, ...names].join(" ");
    if (header === undefined) sink.text(`#!branch\n\nbranch\n1 ${names.length} ${stepCount}\n${line}\n`);
    else if (header !== line)
      throw new RheokitError("the steps have different fields, and a branch cannot: choose one with -mark");
    header = line;
  };
  for (const step of steps) {
    const entries = Array.from(step.entries, (entry) => ({ ...held(entry), mark: entry.mark ?? "u" }));
    start(entries.map(({ mark }) => mark));
    sink.text(`\n#${key} ${formatReal(step.value, sink.digits)}\n\n`);
    writeFields(sink, entries);
  }
  if (header === undefined) start(marks ?? []);
}
