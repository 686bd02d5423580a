import { choices, counted, InputError, quote } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { sweeper } from "../../files/sweeper.ts";
import { entriesNamed, type OpenDataset } from "../../formats/read.ts";
import { type BranchHeader, withHeader } from "../../formats/series.ts";
import { wantsLevelSet } from "./filter-options.ts";
import type { Outcome, Pipeline, Situation } from "./pipeline.ts";
import { allEntriesOf, filteredEntries } from "./selection.ts";

export interface FilteredSeries extends BranchHeader {
  readonly steps: Iterable<{ index: number; value: number; outcomes(): Outcome[] }>;
}

/** The steps that the settings ask for, and their fields through the pipeline. With `withMasks`, those of domains count too. */
export function filteredSteps(
  dataset: OpenDataset,
  pipeline: Pipeline,
  { extract, mark, withMasks, ...situation }: Situation & { extract?: number; mark?: string; withMasks: boolean },
): FilteredSeries {
  const whole = withHeader(dataset);
  const settings = { ...pipeline.settings, mark };
  const picksOne = (mark ?? settings.formula) !== undefined || wantsLevelSet(settings);
  function* steps(): FilteredSeries["steps"] {
    let count = 0;
    const sweep = sweeper();
    for (const given of whole.steps) {
      if (count > 0) sweep();
      if (count++ !== extract && extract !== undefined) continue;
      const { step, variables } = pipeline.prepare(given, whole.key);
      const entries = withMasks && !picksOne ? entriesNamed(dataset, step) : allEntriesOf(dataset, step, settings);
      const chosen = step.mesh || whole.marks.length > 0 || picksOne ? entries : [];
      yield {
        index: step.index,
        value: step.value,
        outcomes: once(() => [...filteredEntries(chosen, pipeline, { ...situation, variables })]),
      };
      if (extract !== undefined) return;
    }
    if (extract !== undefined)
      throw new InputError(
        dataset.file,
        undefined,
        `there is no step ${extract}: it has ${counted(count, "step")}, counted from 0`,
      );
  }
  if (mark !== undefined && dataset.marks?.includes(mark) === false)
    throw new InputError(
      dataset.file,
      undefined,
      `there is no field ${quote(mark)}; ${choices("marks", dataset.marks)}`,
    );
  return {
    key: whole.key,
    stepCount: whole.stepCount,
    marks: mark === undefined ? whole.marks.slice(0, picksOne ? 1 : undefined) : [mark],
    steps: steps(),
  };
}
