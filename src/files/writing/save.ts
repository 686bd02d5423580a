import { dirname, join } from "node:path";
import { choices, type Note, quote, RheokitError } from "../../base/errors.ts";
import { mapLazily } from "../../base/lazy.ts";
import { type Dataset, type Entry, oneStep } from "../../formats/dataset.ts";
import { withoutProducts } from "../../formats/entries.ts";
import type { Format, Wanted } from "../../formats/format.ts";
import { FORMAT_NAMES, FORMATS, type FormatName, suffixOf } from "../../formats/table.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Writer, withDigits } from "../../text/sink.ts";
import { codec } from "../compression/codec.ts";
import { baseName } from "../reading/search.ts";
import { MeshesBeside } from "./meshes-beside.ts";
import type { RunFiles } from "./run-files.ts";

export type Savable = { mesh: Mesh } | { entries: Iterable<Entry> } | { series: Dataset };

export interface Saving {
  /** By default the suffix decides. */
  readonly format?: FormatName;
  readonly note?: Note;
  /** Significant digits, where numbers are text. */
  readonly digits?: number;
}

function holds({ writeMesh, writeFields, writeSeries, index }: Format, wanted: Wanted): boolean {
  return Boolean(wanted === "mesh" ? writeMesh : (writeFields ?? writeSeries ?? index));
}

/** `others` are further suffixes that the caller knows, for the message. */
export function formatFor(path: string, wanted: Wanted, others: readonly string[] = []): FormatName {
  const able = FORMAT_NAMES.filter((name) => holds(FORMATS[name], wanted));
  // Of two rows with one suffix, the later holds more.
  const format = able.findLast((name) => FORMATS[name].suffixes[0] === suffixOf(path));
  if (format) return format;
  const suffixes = [...new Set(able.map((name) => FORMATS[name].suffixes[0])), ...others];
  throw new RheokitError(`cannot tell the format of ${path}; ${choices("suffixes", suffixes)}`);
}

/** Stages the file that the user named, with the meshes or steps that it refers to. */
export async function stageFile(files: RunFiles, path: string, subject: Savable, saving: Saving): Promise<void> {
  const wanted = "mesh" in subject ? "mesh" : "field";
  const { format: name = formatFor(path, wanted), note, digits = 15 } = saving;
  const format = FORMATS[name];
  if (!format || !holds(format, wanted)) throw new RheokitError(`there is no format ${quote(name)} for a ${wanted}`);
  const context = { codec, note, isWhole: true };

  if ("mesh" in subject)
    return files.addNamed(
      path,
      withDigits(digits, (sink) => format.writeMesh?.(sink, subject.mesh, context)),
    );
  const meshes = new MeshesBeside(path, files, note);
  const prepared = (entries: Iterable<Entry>): Iterable<Entry> =>
    format.namesMesh ? mapLazily(entries, (entry) => meshes.linked(entry)) : withoutProducts(entries);
  const given = "series" in subject ? subject.series : oneStep(subject);
  const series = { ...given, steps: mapLazily(given.steps, (step) => ({ ...step, entries: prepared(step.entries) })) };
  const { index, writeFields, writeSeries } = format;
  if (index) {
    const listed: { value: number; file: string }[] = [];
    for (const { value, entries, index: number } of series.steps) {
      const file = `${baseName(path)}-${number}${FORMATS[index.of].suffixes[0]}`;
      await files.addStep(join(dirname(path), file), path, (sink) =>
        FORMATS[index.of].writeFields?.(sink, entries, context),
      );
      listed.push({ value, file });
    }
    return files.addNamed(path, (sink) => index.write(sink, listed, series.key));
  }
  const write: Writer = (sink) => {
    if (writeSeries) return writeSeries(sink, series, context);
    let count = 0;
    for (const { entries } of series.steps) {
      if (count++ > 0)
        throw new RheokitError(
          `${path} can hold one step: choose it with -extract, or write a .pvd, .branch or .msh file`,
        );
      writeFields?.(sink, entries, context);
    }
    if (count === 0) throw new RheokitError("the series has no steps to write");
  };
  await files.addNamed(path, withDigits(digits, write));
  await meshes.save();
}
