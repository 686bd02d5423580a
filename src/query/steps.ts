// Which steps of a dataset a query takes.

import type { Note } from "../base/errors.ts";
import { counted, InputError, shortList } from "../base/errors.ts";
import { firstStep, hasSolution } from "../formats/choice.ts";
import type { DataStep } from "../formats/dataset.ts";
import { isNamed, TIME } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import { formatShort } from "../text/format-real.ts";
import type { Formulas } from "./formulas.ts";
import { stepAt } from "./moment.ts";
import type { Query, Sources } from "./query.ts";

/** The first name that the query needs, and that a step lacks. */
function lackOf(
  { entries, constants, mesh }: DataStep,
  key: string,
  { mark }: Query,
  formulas?: Formulas,
): string | undefined {
  if (!mesh) return undefined;
  const names = [...(mark === undefined ? [] : [mark]), ...(formulas?.freeNames ?? [])];
  return names.find(
    (name) =>
      ![key, TIME].includes(name) && !constants?.has(name) && ![...entries].some((entry) => isNamed(entry, name)),
  );
}

export class StepChooser {
  private readonly note: Note;

  constructor(
    private readonly dataset: OpenDataset,
    private readonly query: Query,
    private readonly sources: Sources,
    private readonly formulas?: Formulas,
  ) {
    this.note = sources.note;
  }

  private lackOf(step: DataStep, needsField = true): string | undefined {
    return (
      lackOf(step, this.dataset.key, this.query, this.formulas) ??
      (needsField && !hasSolution(step) ? "a solution" : undefined)
    );
  }

  /** That of `-time`, or else the first that has what is asked for. */
  one(): DataStep {
    const {
      dataset,
      query: { time },
      note,
    } = this;
    const isWanted = (step: DataStep): boolean => this.lackOf(step) === undefined;
    if (time === undefined) return firstStep(dataset, note, isWanted);
    return stepAt(dataset, time, (step) => !dataset.isRepeatable || isWanted(step), note);
  }

  /** `steps` are those of the dataset, or a share of them. */
  *series(steps: Iterable<DataStep>, isShare: boolean): Generator<DataStep> {
    const { extract, time } = this.query;
    if (time !== undefined) yield this.one();
    else yield* extract === undefined ? this.withFields(steps, isShare) : this.extracted(steps, extract);
  }

  private *extracted(steps: Iterable<DataStep>, index: number): Generator<DataStep> {
    let count = 0;
    for (const step of steps) {
      if (count++ !== index) continue;
      yield step;
      return;
    }
    throw new InputError(
      this.dataset.file,
      undefined,
      `there is no step ${index}: it has ${counted(count, "step")}, counted from 0`,
    );
  }

  /** Passes over the steps that lack a field which the query needs. If all do, all stay. */
  private *withFields(steps: Iterable<DataStep>, isShare: boolean): Generator<DataStep> {
    const { file, key, isRepeatable } = this.dataset;
    const values = new Map<string, string[]>();
    const needsField = !this.query.questions?.every(({ kind }) => kind === "toc");
    let kept = 0;
    for (const step of steps) {
      if (kept > 0) this.sources.sweep();
      const lack = isRepeatable ? this.lackOf(step, needsField) : undefined;
      if (lack === undefined) {
        kept++;
        yield step;
      } else values.set(lack, [...(values.get(lack) ?? []), formatShort(step.value)]);
    }
    if (kept === 0 && values.size > 0 && !isShare) yield* this.dataset.steps;
    else
      for (const [lack, list] of values)
        this.note(
          `${file}: passed over ${counted(list.length, "step")} without ${lack}, at ${key} = ${shortList(list)}`,
        );
  }
}
