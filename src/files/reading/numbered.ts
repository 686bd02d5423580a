// Several files as one series.

import { counted, RheokitError, TruncatedError } from "../../base/errors.ts";
import { firstOf } from "../../base/lazy.ts";
import type { DataStep } from "../../formats/dataset.ts";
import { held } from "../../formats/dataset.ts";
import { withoutSuperseded } from "../../formats/parts/gather.ts";
import { groupedByTime } from "../../formats/parts/moments.ts";
import { SharedMeshes } from "../../formats/parts/shared-meshes.ts";
import { stepOfPieces } from "../../formats/parts/step.ts";
import type { OpenDataset } from "../../formats/read.ts";
import { formatShort } from "../../text/format-real.ts";
import type { DatasetRequest, Loader } from "./loader.ts";
import { copyName } from "./loader.ts";

/** The number that tells each name from the others: a decimal if that is all they differ in, or else the last whole one. */
function numbersInNames(paths: readonly string[]): number[] | undefined {
  const names = paths.map((path) => path.replace(/(\.[a-z]\w*)?(\.gz)?$/i, ""));
  for (const pattern of [/\d+\.\d+(?:e[-+]?\d+)?|\d+/g, /\d+/g]) {
    const lists = names.map((name) => (name.match(pattern) ?? []).reverse());
    const place = lists[0].findIndex((first, i) => lists.length === 1 || lists.some((list) => list[i] !== first));
    const words = lists.map((list) => list[place]);
    // In run1.1 and run1.10, the point is no decimal one.
    const isSound = words.every(Boolean) && new Set(words).size === new Set(words.map(Number)).size;
    if (isSound) return words.map(Number);
  }
  return undefined;
}

/** In numerical order. The parameter is a file's own time, or else the number in its name, or else its place. */
export function openNumbered(
  loader: Loader,
  given: readonly string[],
  request: DatasetRequest,
): OpenDataset & { close(): void } {
  const { note, onRefer } = loader.options;
  const numbers = numbersInNames(given);
  if (!numbers) note?.("the names of the files have no numbers, so they are taken in the order given");
  const groups = groupedByTime(given.map((path, i) => ({ path, value: numbers?.[i] ?? i })));
  const file = given.length === 1 ? given[0] : `${groups[0][0].path} to ${groups[groups.length - 1][0].path}`;
  for (const path of given) onRefer?.(path);
  const shared = new SharedMeshes();
  const open = (path: string): ReturnType<Loader["openDataset"]> =>
    loader.openDataset(path, {
      ...request,
      shared,
      wanted: loader.contentOf(path) === "branch" ? "branch" : "field",
      name: request.name ?? copyName(groups[0][0].path),
    });
  const first = open(groups[0][0].path);
  first.close();

  /** Files with one number are the pieces of a step. */
  function* stepsOf(group: readonly { path: string; value: number }[]): Generator<Omit<DataStep, "index">> {
    const [{ path, value }] = group;
    if (group.length > 1) {
      const parts = group.map(({ path: each }) => {
        const contents = loader.withDataset(
          each,
          { ...request, wanted: "field" },
          (dataset) => firstOf(dataset.steps)?.contents,
        );
        if (!contents)
          throw new RheokitError(`${path} and ${group[1].path} have the same number, and such files cannot be joined`);
        return { ...contents, file: each };
      });
      const contents = withoutSuperseded(parts, note ?? (() => {}));
      yield {
        ...stepOfPieces(contents, path, { ...loader.options, name: copyName(path) }, shared),
        value: contents.time ?? value,
      };
      return;
    }
    const dataset = open(path);
    try {
      for (const step of dataset.steps) {
        const isTimed = dataset.isSeries || step.value !== 0 || step.contents?.time !== undefined;
        yield {
          ...step,
          value: isTimed ? step.value : value,
          entries: step.mesh ? step.entries : Array.from(step.entries, held),
        };
      }
    } finally {
      dataset.close();
    }
  }

  function* steps(isWanted?: (index: number) => boolean): Generator<DataStep> {
    let [index, last] = [0, -Infinity];
    for (const [place, group] of groups.entries()) {
      if (isWanted) index = place;
      if (isWanted?.(place) === false) continue;
      try {
        for (const step of stepsOf(group)) {
          if (isWanted && index > place)
            throw new RheokitError(
              `${group[0].path} has several steps, and the first file one: they cannot be shared out`,
            );
          if (step.value <= last)
            note?.(`${group[0].path}: its time, ${formatShort(step.value)}, is not after that of the file before it`);
          last = step.value;
          yield { ...step, index: index++ };
        }
      } catch (error) {
        if (index === 0 || group !== groups.at(-1) || !(error instanceof TruncatedError)) throw error;
        note?.(`${error.message}; using the ${counted(index, "complete step")}`);
      }
    }
  }
  const stepCount = first.stepCount === 1 ? groups.length : -1;
  return {
    file,
    format: first.format,
    key: first.key,
    stepCount,
    isSeries: true,
    isRepeatable: true,
    steps: { [Symbol.iterator]: () => steps() },
    stepsAmong: stepCount > 0 ? steps : undefined,
    close() {},
  };
}
