import { choices, counted, InputError, quote, shortList } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { wantsLevelSet } from "../cli/options/filter-options.ts";
import { sweeper } from "../files/sweeper.ts";
import { entriesNamed, hasSolution, mainEntries } from "../formats/choice.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { BranchHeader } from "../formats/series.ts";
import { withHeader } from "../formats/series.ts";
import { atWidestTypes } from "../formats/widest.ts";
import { formatShort } from "../text/format-real.ts";
import type { Outcome, Pipeline, Situation } from "./pipeline.ts";
import { allEntriesOf, filteredEntries } from "./selection.ts";

export interface FilteredSeries extends BranchHeader {
  readonly steps: Iterable<{ index: number; value: number; outcomes(): Outcome[] }>;
}

interface StepChoice extends Situation {
  readonly extract?: number;
  readonly mark?: string;
  readonly withMasks: boolean;
  /** Whether each field gets a question, and not only formulas. */
  readonly asksOfFields: boolean;
  /** Whether the answers have one column for each field, whatever its components. */
  readonly isPlain: boolean;
}

/** The steps that the settings ask for, and their fields through the pipeline. With `withMasks`, those of domains count too. */
export function filteredSteps(
  dataset: OpenDataset,
  pipeline: Pipeline,
  { extract, mark, withMasks, asksOfFields, isPlain, ...situation }: StepChoice,
): FilteredSeries {
  const whole = withHeader(extract === undefined && !isPlain ? atWidestTypes(dataset) : dataset);
  const { settings, note } = pipeline;
  const picksOne = (mark ?? settings.formula) !== undefined || wantsLevelSet(settings);
  const marks = mark === undefined ? whole.marks.slice(0, picksOne ? 1 : undefined) : [mark];
  function* steps(): FilteredSeries["steps"] {
    let count = 0;
    let firstMarks: string | undefined;
    for (const given of extract === undefined ? stepsWithFields(dataset, whole.steps, pipeline) : whole.steps) {
      if (count++ !== extract && extract !== undefined) continue;
      const { step, variables, mark: selected } = pipeline.prepare(given, whole.key);
      const choice = { ...settings, mark: selected };
      const noteChoice = pipeline.takesSelected(variables, asksOfFields) ? note : undefined;
      const entries = (): Entry[] => {
        if (!(step.mesh || whole.marks.length > 0 || picksOne)) return [];
        if (!withMasks || picksOne || selected !== undefined)
          return [...allEntriesOf(dataset, step, choice, noteChoice)];
        const all = [...(isPlain && asksOfFields ? mainEntries : entriesNamed)(dataset, step)];
        for (const { remark } of isPlain ? all : []) if (remark) note(remark);
        return all;
      };
      const outcomes = once(() => {
        const own = [...filteredEntries(entries(), pipeline, { ...situation, variables })];
        const names = own.map((outcome) => outcome.mark ?? "");
        if (firstMarks === undefined && mark === undefined && (!dataset.marks || picksOne))
          marks.splice(0, Infinity, ...names);
        firstMarks ??= names.join(", ");
        if (asksOfFields && firstMarks !== names.join(", "))
          note(
            `${dataset.file}: the fields change from ${firstMarks} to ${names.join(", ")}, and the columns with them; -mark takes one`,
          );
        return own;
      });
      yield { index: step.index, value: step.value, outcomes };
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
    marks,
    steps: steps(),
  };
}

/** Passes over the steps that lack a field which the command needs. If all do, all stay. */
function* stepsWithFields(dataset: OpenDataset, steps: Iterable<DataStep>, pipeline: Pipeline): Generator<DataStep> {
  const { file, key, isRepeatable } = dataset;
  const values = new Map<string, string[]>();
  let kept = 0;
  const sweep = sweeper();
  const needsField = pipeline.settings.needsField !== false;
  for (const step of steps) {
    if (kept > 0) sweep();
    const lack = isRepeatable
      ? (pipeline.lackOf(step, key) ?? (needsField && !hasSolution(step) ? "a solution" : undefined))
      : undefined;
    if (lack === undefined) {
      kept++;
      yield step;
    } else values.set(lack, [...(values.get(lack) ?? []), formatShort(step.value)]);
  }
  if (kept === 0 && values.size > 0) yield* dataset.steps;
  else
    for (const [lack, list] of values)
      pipeline.note(
        `${file}: passed over ${counted(list.length, "step")} without ${lack}, at ${key} = ${shortList(list)}`,
      );
}
