import { choices, InputError, type Note, quote, RheokitError } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Scanner } from "../text/scanner.ts";
import { type DataStep, type Dataset, type Entry, isNamed } from "./dataset.ts";
import type { ReadContext, Wanted } from "./format.ts";
import { type Content, isFormat, recognise, refuse } from "./recognise.ts";
import { FORMATS, type FormatName, OWN_FORMATS, readersOf } from "./table.ts";

/** What the platform supplies to a reader. */
export type Surroundings = Omit<ReadContext, "giveUp" | "wanted">;

export interface OpenDataset extends Dataset {
  readonly format: FormatName;
  /** As messages show it. */
  readonly file: string;
}

function chooseFormat(file: string, content: Content, wanted: Wanted, forced?: FormatName): FormatName {
  const own = OWN_FORMATS[wanted];
  if (forced !== undefined && !readersOf(wanted).includes(forced))
    throw new RheokitError(
      `there is no format ${quote(String(forced))} for a ${wanted}; ${choices("formats", readersOf(wanted))}`,
    );
  const chosen = forced ?? (isFormat(content) && FORMATS[content].gives?.includes(wanted) ? content : own);
  // A log may look like anything, so Rheolef's keyword is sought in any text.
  if (content === chosen || content === "unknown" || (chosen === own && content !== "binary")) return chosen;
  return refuse(file, forced ? `a ${forced} ${wanted}` : `a ${wanted}`, content);
}

/** The format is by default the one that the content shows. */
export function readDataset(
  scanner: Scanner,
  surroundings: Surroundings,
  wanted: Wanted,
  forced?: FormatName,
): OpenDataset {
  const { file } = scanner;
  const content = recognise(scanner, wanted);
  const format = chooseFormat(file, content, wanted, forced);
  const refusal = (): never => refuse(file, `a ${wanted}`, content);
  const knowsBetter =
    wanted === "field" || format !== OWN_FORMATS[wanted] || (content !== "unknown" && content !== format);
  const dataset =
    FORMATS[format].read?.(scanner, { ...surroundings, wanted, giveUp: knowsBetter ? refusal : undefined }) ??
    refusal();
  return { ...dataset, format, file };
}

export function meshOf(dataset: OpenDataset): Mesh {
  const mesh = firstOf(dataset.steps)?.mesh?.();
  if (!mesh) throw new InputError(dataset.file, undefined, "the file has no mesh");
  return mesh;
}

/** The entries of a step: all, or the first with that name. There is at least one. */
export function* entriesNamed(dataset: OpenDataset, step: DataStep, name?: string): Generator<Entry> {
  const known = new Set<string>();
  let count = 0;
  for (const entry of step.entries) {
    if (name === undefined || isNamed(entry, name)) yield entry;
    if (name !== undefined && isNamed(entry, name)) return;
    count++;
    for (const other of entry.spelling === undefined ? (entry.aliases ?? [entry.mark]) : [entry.spelling])
      if (other !== undefined && known.size < 100) known.add(other);
  }
  const fail = (reason: string): never => {
    throw new InputError(dataset.file, undefined, reason);
  };
  if (count === 0 && step.mesh) fail("the file has no point or cell data; open it with geo");
  if (name === undefined) return;
  if (step.mesh) fail(`there is no array ${quote(name)}; ${choices("arrays", [...known])}`);
  fail(
    `${dataset.isSeries ? "there is no field" : "no field follows a mark"} ${quote(name)}; ${choices("marks", [...known])}`,
  );
}

/** For a command that works on one step. */
export function firstStep(dataset: OpenDataset, note?: Note): DataStep {
  const step = firstOf(dataset.steps);
  if (!step) throw new InputError(dataset.file, undefined, "the series has no steps");
  if (dataset.stepCount > 1)
    note?.(`${dataset.file}: took the first of its ${dataset.stepCount} steps; branch reads them all`);
  return step;
}

export function firstEntry(dataset: OpenDataset, step: DataStep, name?: string): Entry {
  const entry = firstOf(entriesNamed(dataset, step, name));
  if (!entry) throw new InputError(dataset.file, undefined, "the file has no field");
  return entry;
}
