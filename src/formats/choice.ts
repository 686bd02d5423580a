// Which of the entries of a step a command takes.

import { choices, InputError, type Note, quote, shortList } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import { type DataStep, type Entry, isNamed, isStored } from "./dataset.ts";
import type { OpenDataset } from "./read.ts";

/** The entries of a step: all that the file has, or the first with that name. There is at least one. */
export function* entriesNamed(dataset: OpenDataset, step: DataStep, name?: string): Generator<Entry> {
  const known = new Set<string>();
  let count = 0;
  for (const entry of step.entries) {
    if (name === undefined ? isStored(entry) : isNamed(entry, name)) yield entry;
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

/** Without labels and bookkeeping, unless there is nothing else. */
export function mainEntries(dataset: OpenDataset, step: DataStep): Iterable<Entry> {
  // Rheolef's files are read in one pass, and hold solutions only.
  if (!step.mesh) return entriesNamed(dataset, step);
  const all = [...entriesNamed(dataset, step)];
  if (hasSolution(step)) return all.filter(({ role }) => role === undefined);
  const labels = all.filter(({ role }) => role === "label");
  if (all.length === 0) return [...step.entries];
  return labels.length > 0 ? labels : all;
}

const isSolution = (entry: Entry): boolean => entry.role === undefined && !entry.isDomain?.();

export const hasSolution = ({ mesh, entries }: DataStep): boolean => !mesh || [...entries].some(isSolution);

/** The one with that name, or else the first solution. */
export function firstEntry(dataset: OpenDataset, step: DataStep, name?: string, note?: Note): Entry {
  const candidates = name === undefined && step.mesh ? [...mainEntries(dataset, step)] : undefined;
  const entry = candidates
    ? (candidates.find(isSolution) ?? candidates[0])
    : firstOf(entriesNamed(dataset, step, name));
  if (!entry) throw new InputError(dataset.file, undefined, "the file has no field");
  const others = note && candidates?.filter((other) => other !== entry && isSolution(other)).map(({ mark }) => mark);
  if (others?.length)
    note?.(`${dataset.file}: took the field ${entry.mark}; -mark takes another: ${shortList(others.map(String))}`);
  if (entry.remark) note?.(entry.remark);
  return entry;
}

/** For a command that works on one step: the first that `isWanted`, or failing that the very first. */
export function firstStep(
  dataset: OpenDataset,
  note?: Note,
  isWanted: (step: DataStep) => boolean = hasSolution,
): DataStep {
  const steps = dataset.steps[Symbol.iterator]();
  const first: DataStep | undefined = steps.next().value;
  if (!first) throw new InputError(dataset.file, undefined, "the series has no steps");
  let step: DataStep | undefined = first;
  while (step && dataset.isRepeatable && !isWanted(step)) step = steps.next().value;
  const which = step && step !== first ? `step ${step.index}, the first with the field,` : "the first";
  if (dataset.stepCount > 1)
    note?.(`${dataset.file}: took ${which} of its ${dataset.stepCount} steps; branch reads them all`);
  return step ?? first;
}
