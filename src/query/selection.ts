import type { Note } from "../base/errors.ts";
import { InputError } from "../base/errors.ts";
import type { FilterSettings } from "../cli/options/filter-options.ts";
import { wantsLevelSet } from "../cli/options/filter-options.ts";
import { Field } from "../fem/field.ts";
import { entriesNamed, firstEntry, mainEntries } from "../formats/choice.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { held } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { FormatName } from "../formats/table.ts";
import type { Outcome, Pipeline, Situation } from "./pipeline.ts";

/**
 * The entries that go into a file or table that can hold them all: every field but the masks of domains, unless a
 * mark, a formula or a level set picks one.
 */
export function* allEntriesOf(
  dataset: OpenDataset,
  step: DataStep,
  settings: FilterSettings & { mark?: string; savedFormat?: FormatName; format?: FormatName },
  note?: Note,
): Generator<Entry> {
  if ((settings.mark ?? settings.formula) !== undefined || wantsLevelSet(settings)) {
    yield firstEntry(dataset, step, settings.mark, note);
    return;
  }
  let count = 0;
  const format = settings.savedFormat ?? settings.format;
  for (const entry of format && format !== "csv" ? entriesNamed(dataset, step) : mainEntries(dataset, step)) {
    if (entry.remark && !format) note?.(entry.remark);
    if (entry.isDomain?.()) continue;
    count++;
    yield entry;
  }
  if (count === 0)
    throw new InputError(dataset.file, undefined, "the file has domains, but no fields; open it with geo");
}

/** Each entry through the pipeline. Among several, `-comp` passes the scalars by. */
export function* filteredEntries(
  entries: Iterable<Entry>,
  pipeline: Pipeline,
  situation: Situation,
): Generator<Outcome> {
  const { component, formula } = pipeline.settings;
  if (component === undefined || formula !== undefined) {
    for (const entry of entries) yield pipeline.run(entry, situation);
    return;
  }
  const all = Array.from(entries, held);
  const areScalars = all.map(({ read }) => read()).map((field) => field instanceof Field && field.kind === "scalar");
  const passing = { ...situation, skipped: [...(situation.skipped ?? []), "component" as const] };
  for (const [i, entry] of all.entries())
    yield pipeline.run(entry, areScalars[i] && areScalars.includes(false) ? passing : situation);
}
