// Which fields of a step a query takes.

import type { Note } from "../base/errors.ts";
import { InputError } from "../base/errors.ts";
import { entriesNamed, firstEntry, mainEntries } from "../formats/choice.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { Filters } from "./query.ts";
import { wantsLevelSet } from "./query.ts";

/**
 * `first` is the marked field or the first solution, `main` the solutions, `stored` every array but the masks of
 * domains, and `every` those too. A mark, a formula or a level set picks one in any case.
 */
export type FieldChoice = "first" | "main" | "stored" | "mainAndMasks" | "every";

export const picksOne = (filters: Filters): boolean =>
  (filters.mark ?? filters.formula) !== undefined || wantsLevelSet(filters);

export function* chosenEntries(
  dataset: OpenDataset,
  step: DataStep,
  choice: FieldChoice,
  filters: Filters,
  note?: Note,
): Generator<Entry> {
  if (choice === "first" || picksOne(filters)) {
    yield firstEntry(dataset, step, filters.mark, note);
    return;
  }
  const [isMain, takesMasks] = [choice.startsWith("main"), choice === "every" || choice === "mainAndMasks"];
  let count = 0;
  for (const entry of isMain ? mainEntries(dataset, step) : entriesNamed(dataset, step)) {
    if (entry.remark && isMain) note?.(entry.remark);
    if (!takesMasks && entry.isDomain?.()) continue;
    count++;
    yield entry;
  }
  if (count === 0 && !takesMasks)
    throw new InputError(dataset.file, undefined, "the file has domains, but no fields; open it with geo");
}
