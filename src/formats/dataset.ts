// Whatever the format, a file is steps, and a step is named fields on meshes. All of it is read when first needed.

import { mapLazily, once } from "../base/lazy.ts";
import type { AnyField } from "../fem/product-field.ts";
import type { Space } from "../fem/space.ts";
import { usableNames } from "../mesh/domain.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Contents } from "./parts/piece.ts";

/** A field that may not have been read yet. In a file that is read in one pass, it is good until the next is taken. */
export interface Entry {
  /** One word. */
  readonly mark?: string;
  /** As the file spells it, where that is not the mark. */
  readonly spelling?: string;
  /** Further names that `-mark` takes. */
  readonly aliases?: readonly string[];
  /** Left out for a solution. A field that is composed of other arrays, or of a constant, is taken only by its name. */
  readonly role?: "label" | "bookkeeping" | "composed" | "constant";
  /** What a user who takes this field should know. */
  readonly remark?: string;
  /** Whether the array only says which elements are in a domain of that name. */
  isDomain?(): boolean;
  read(): AnyField;
  /** The values without the mesh, in place of `read`. Each piece holds whole vectors and tensors. */
  pieces?(): Iterable<Float64Array>;
  /** Of a scalar: its values in any order, if they can be had without the mesh. */
  quickValues?(): Iterable<Float64Array> | undefined;
  /** What the pieces stand for. Without it, they are the right values in no useful order. */
  outline?(): Outline;
}

export interface Outline {
  /** With no values. */
  readonly field: AnyField;
  readonly count: number;
  /** Whether components come one whole block after another, and so not in the order of the field's values. */
  readonly inBlocks: boolean;
}

export interface DataStep {
  readonly index: number;
  /** Of the parameter. */
  readonly value: number;
  /** In a format that holds its mesh. */
  mesh?(): Mesh;
  readonly entries: Iterable<Entry>;
  /** In a format of pieces: those, to be joined with others. */
  readonly contents?: Contents;
  /** Numbers that hold for the whole mesh: a global variable, or field data. */
  readonly constants?: ReadonlyMap<string, number>;
  /** The names of the arrays that are no field and no constant, such as text. */
  readonly unread?: readonly string[];
  /** For a table of nodes that has only some: positive at each of those. */
  picks?(space: Space): Float64Array;
}

export interface Dataset {
  /** The name of the parameter: `t`, `lambda`. */
  readonly key: string;
  /** As the file announces it: -1 when the solver did not know. */
  readonly stepCount: number;
  /** Whether it is a series, even of one step. */
  readonly isSeries: boolean;
  /** Of the fields of each step, if the file lists them beforehand. */
  readonly marks?: readonly string[];
  /** Whether a loop over the steps may start again, as it cannot in a file that is read in one pass. */
  readonly isRepeatable?: boolean;
  readonly steps: Iterable<DataStep>;
  /** Some of the steps by their indices, where the others then need not be opened. */
  stepsAmong?(isWanted: (index: number) => boolean): Iterable<DataStep>;
  /** The parameter of each step, if the file lists them beforehand. */
  readonly times?: readonly number[];
  /** Whether its steps are files that list pieces, which shows only when one is opened. */
  readonly listsPieces?: boolean;
}

export function* stepsAmong(dataset: Dataset, isWanted: (index: number) => boolean): Generator<DataStep> {
  if (dataset.stepsAmong) yield* dataset.stepsAmong(isWanted);
  else for (const step of dataset.steps) if (isWanted(step.index)) yield step;
}

/** The same with each step changed, as it is reached. */
export function withSteps<T extends Dataset>(dataset: T, change: (step: DataStep) => DataStep): T {
  return {
    ...dataset,
    steps: { [Symbol.iterator]: () => mapLazily(dataset.steps, change) },
    stepsAmong: (isWanted: (index: number) => boolean) => mapLazily(stepsAmong(dataset, isWanted), change),
  };
}

/** The parameter of a file that does not name its own. */
export const TIME = "t";

export function oneStep(step: Partial<DataStep>): Dataset {
  return { key: TIME, stepCount: 1, isSeries: false, steps: [{ index: 0, value: 0, entries: [], ...step }] };
}

export const meshOnly = (mesh: Mesh): Dataset => oneStep({ mesh: () => mesh });

type Names = Pick<Entry, "mark" | "spelling" | "aliases" | "isDomain" | "role" | "remark">;

export function namesOf({ mark, spelling, aliases, isDomain, role, remark }: Names): Names {
  return { mark, spelling, aliases, isDomain, role, remark };
}

export const entryOf = (field: AnyField, names: Names = {}): Entry => ({ ...namesOf(names), read: () => field });

/** The same entry, good for as long as it is kept. */
export function held(entry: Entry): Entry {
  return entry.outline ? entryOf(entry.read(), entry) : { ...entry, read: once(entry.read) };
}

export const isNamed = ({ mark, spelling, aliases }: Entry, name: string): boolean =>
  name === spelling || name === mark || (aliases?.includes(name) ?? false);

export const piecesOf = (entry: Entry): Iterable<Float64Array> => entry.pieces?.() ?? [entry.read().values];

/** Entries for arrays whose names may hold spaces, or be the same. */
export function withMarks(arrays: readonly (Entry & { spelling: string })[]): Entry[] {
  const marks = usableNames(arrays.map(({ spelling }) => spelling));
  return arrays.map((array, i) => {
    const isFirst = arrays.findIndex(({ spelling }) => spelling === array.spelling) === i;
    return { ...array, mark: marks[i], spelling: isFirst ? array.spelling : undefined };
  });
}

/** Those that the file has as arrays of their own. */
export function* storedEntries(entries: Iterable<Entry>): Generator<Entry> {
  for (const entry of entries) if (isStored(entry)) yield entry;
}

export const isStored = ({ role }: Entry): boolean => role !== "composed" && role !== "constant";
