import type { Note } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { DataStep } from "../formats/dataset.ts";
import { held } from "../formats/dataset.ts";
import { blendedSteps, isBetween } from "../query/moment.ts";

/** A step of the reference with that of the result. Either is left out where it has none. */
export type StepPair = readonly [reference?: DataStep, result?: DataStep];

export function* pairedByIndex(reference: Iterable<DataStep>, result: Iterable<DataStep>): Generator<StepPair> {
  const others = result[Symbol.iterator]();
  for (const own of reference) yield [own, others.next().value];
  for (let next = others.next(); !next.done; next = others.next()) yield [undefined, next.value];
}

/** The result at each time of the reference, linear between its own steps. Both go the same way. */
export function* pairedByTime(
  reference: Iterable<DataStep>,
  result: Iterable<DataStep>,
  note: Note,
): Generator<StepPair> {
  const others = mapLazily(result, (step) => ({ ...step, entries: Array.from(step.entries, held) }));
  let after: DataStep | undefined = others.next().value;
  let before = after;
  for (const own of reference) {
    const isPassed = (a: DataStep, b: DataStep): boolean => (own.value - a.value) * (b.value - a.value) < 0;
    while (before && after && !isBetween(own.value, before.value, after.value) && !isPassed(before, after))
      [before, after] = [after, others.next().value];
    yield [
      own,
      before && after && isBetween(own.value, before.value, after.value)
        ? blendedSteps(before, after, own.value, note)
        : undefined,
    ];
  }
}
