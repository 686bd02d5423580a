// A series as one printed file, or as a file for each step.

import { basename } from "node:path";
import { mapLazily } from "../base/lazy.ts";
import { codec } from "../files/compression/codec.ts";
import type { Session } from "../files/session.ts";
import { SideMeshes } from "../files/writing/side-meshes.ts";
import type { Dataset } from "../formats/dataset.ts";
import type { FormatName } from "../formats/table.ts";
import { FORMATS } from "../formats/table.ts";
import { writePvd } from "../formats/vtk/xml/write.ts";
import type { Writer } from "../text/sink.ts";
import { withDigits } from "../text/sink.ts";

export function printSeries(series: Dataset, format: FormatName, digits: number, session: Session): Promise<void> {
  const { namesMesh = false, writeSeries } = FORMATS[format];
  const meshes = new SideMeshes();
  const steps = mapLazily(series.steps, (step) => ({
    ...step,
    entries: Array.from(step.entries, (entry) => meshes.linked(entry, namesMesh, false)),
  }));
  const write = withDigits(digits, (sink) => writeSeries?.(sink, { ...series, steps }, { codec, note: session.note }));
  return session.writeWhenDone(write, () => meshes.save(session));
}

export function saveSteps(
  series: Dataset,
  format: FormatName,
  { name, digits }: { name: string; digits: number },
  session: Session,
): Promise<void> {
  return session.saveFiles(async (files) => {
    const index: { value: number; file: string }[] = [];
    for (const step of series.steps) {
      const file = `${name}-${step.index}.${format}`;
      const write: Writer = (sink) => FORMATS[format].writeFields?.(sink, step.entries, { codec, note: session.note });
      await files.addStep(file, format === "vtu" ? `${name}.pvd` : undefined, withDigits(digits, write));
      index.push({ value: step.value, file: basename(file) });
    }
    if (format === "vtu") await files.add(`${name}.pvd`, (sink) => writePvd(sink, index));
  });
}
