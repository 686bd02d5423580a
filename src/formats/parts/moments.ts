// A series whose steps are opened one at a time, in any order.

import { counted, type InputError, MissingError, TruncatedError } from "../../base/errors.ts";
import { type DataStep, type Dataset, TIME } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { type Contents, shortestTime } from "./piece.ts";
import { SharedMeshes } from "./shared-meshes.ts";
import { stepOfPieces } from "./step.ts";

export interface Moment {
  readonly value: number;
  /** What messages call it. */
  readonly name: string;
  open(): Contents;
}

/** Times are one if they differ by less than this share, as 0.15 and 0.15000000000000002 do. */
const SAME_TIME = 1e-14;

function isSameTime(a: number, b: number): boolean {
  return Math.abs(shortestTime(a) - shortestTime(b)) <= SAME_TIME * Math.abs(a);
}

/** In order of time. Those at one time stay in the order that they had. */
export function groupedByTime<T extends { value: number }>(items: readonly T[]): T[][] {
  const groups: T[][] = [];
  for (const item of items.toSorted((a, b) => a.value - b.value)) {
    const last = groups.at(-1);
    if (last && isSameTime(last[0].value, item.value)) last.push(item);
    else groups.push([item]);
  }
  const rankOf = new Map(items.map((item, i) => [item, i]));
  return groups.map((group) => group.sort((a, b) => (rankOf.get(a) ?? 0) - (rankOf.get(b) ?? 0)));
}

const isUnfinished = (error: unknown): error is InputError =>
  error instanceof TruncatedError || error instanceof MissingError;

/** Last steps that are cut short or missing end the series with a note, since the solver may still be running. */
export function seriesOfMoments(moments: readonly Moment[], file: string, context: ReadContext, key = TIME): Dataset {
  const shared = context.shared ?? new SharedMeshes();
  const fails = (moment: Moment): boolean => {
    try {
      moment.open();
      return false;
    } catch (error) {
      return isUnfinished(error);
    }
  };
  function* stepsAmong(isWanted: (index: number) => boolean): Generator<DataStep> {
    for (const [index, { value, name, open }] of moments.entries()) {
      if (!isWanted(index)) continue;
      let step: DataStep;
      try {
        step = { ...stepOfPieces(open(), name, context, shared), index, value };
      } catch (error) {
        if (index === 0 || !isUnfinished(error) || !moments.slice(index + 1).every(fails)) throw error;
        context.note?.(`${error.message}; using the ${counted(index, "complete step")} of ${file}`);
        return;
      }
      yield step;
    }
  }
  return {
    key,
    stepCount: moments.length,
    isSeries: true,
    isRepeatable: true,
    times: moments.map(({ value }) => value),
    stepsAmong,
    steps: { [Symbol.iterator]: () => stepsAmong(() => true) },
  };
}

/** A file of one moment is no series. */
export function datasetOfMoments(moments: readonly Moment[], file: string, context: ReadContext, key = TIME): Dataset {
  return { ...seriesOfMoments(moments, file, context, key), isSeries: moments.length > 1 };
}
