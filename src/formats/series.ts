// A series as the library shows it.

import type { Field } from "../fem/field.ts";
import type { ProductField } from "../fem/product-field.ts";
import type { DataStep, Dataset } from "./dataset.ts";
import { storedEntries } from "./dataset.ts";

export interface BranchHeader {
  /** The name of the parameter: `t`, `lambda`. */
  readonly key: string;
  /** The names of the fields of each step. */
  readonly marks: readonly string[];
  /** As the file announces it: -1 when the solver did not know. */
  readonly stepCount: number;
}

export interface Step {
  readonly index: number;
  /** Of the parameter. */
  readonly value: number;
  /** In the order of the marks. */
  readonly fields: readonly (Field | ProductField)[];
}

/** A series of fields. Steps are read as they are asked for, once. */
export interface Branch extends BranchHeader {
  readonly steps: Iterable<Step>;
}

export function stepOf({ index, value, entries }: DataStep): Step {
  return { index, value, fields: Array.from(storedEntries(entries), (entry) => entry.read()) };
}

/** The names of the fields, and the same steps. A file that does not list its marks has those of its first step. */
export function withHeader(dataset: Dataset): Dataset & BranchHeader {
  if (dataset.marks) return { ...dataset, marks: dataset.marks };
  const rest = dataset.steps[Symbol.iterator]();
  let first: DataStep | undefined = rest.next().value;
  const marks = Array.from(storedEntries(first?.entries ?? []), ({ mark }) => mark ?? "");
  function* steps(): Generator<DataStep> {
    if (first) yield first;
    first = undefined;
    yield* { [Symbol.iterator]: () => rest };
  }
  return { ...dataset, marks, steps: steps() };
}
