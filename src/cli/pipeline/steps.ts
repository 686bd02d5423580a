import { counted, InputError } from "../../base/errors.ts";
import type { DataStep, Dataset, Entry } from "../../formats/dataset.ts";
import type { OpenDataset } from "../../formats/read.ts";
import { type BranchHeader, withHeader } from "../../formats/series.ts";

/** The steps and fields that the settings ask for, each field through the pipeline. */
export function filteredSteps(
  dataset: OpenDataset,
  { extract, mark }: { extract?: number; mark?: string },
  entriesOf: (step: DataStep) => Iterable<Entry>,
): Dataset & BranchHeader {
  const whole = withHeader(dataset);
  function* steps(): Generator<DataStep> {
    let count = 0;
    for (const step of whole.steps) {
      if (count++ !== extract && extract !== undefined) continue;
      yield { ...step, entries: [...entriesOf(step)] };
      if (extract !== undefined) return;
    }
    if (extract !== undefined)
      throw new InputError(
        dataset.file,
        undefined,
        `there is no step ${extract}: it has ${counted(count, "step")}, counted from 0`,
      );
  }
  return { ...whole, marks: mark === undefined ? whole.marks : [mark], steps: steps() };
}
