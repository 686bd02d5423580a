// What is asked of a result, as a plain value: which steps, which fields, where, which filters, which answers.

import type { Note } from "../base/errors.ts";
import { RheokitError } from "../base/errors.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { NormKind } from "../ops/norm-kinds.ts";

/** `smooth` is a bare -proj, which leaves a continuous field alone. */
export type Projection = string | { readonly kind: "smooth" | "lumped" };

export interface Filters {
  readonly mark?: string;
  readonly domain?: string;
  /** A file whose domains are taken. */
  readonly domainsFile?: string;
  readonly where?: string;
  readonly projection?: Projection;
  readonly component?: string;
  readonly formula?: string;
  readonly lets?: readonly { readonly name: string; readonly text: string }[];
  readonly others?: readonly { readonly name: string; readonly text: string }[];
  readonly approximation?: string;
  readonly target?: string;
  readonly extrapolate?: boolean;
  readonly cut?: boolean;
  readonly origin?: number[];
  readonly normal?: number[];
  readonly iso?: number | boolean;
  readonly subdivide?: number;
  readonly factor?: number;
  readonly precision?: number;
}

export interface Question {
  readonly kind:
    | "min"
    | "max"
    | "mesh"
    | "at"
    | "integral"
    | "integrate"
    | "mean"
    | "sum"
    | "argmin"
    | "argmax"
    | "norm"
    | "info"
    | "toc";
  /** Of `at`. */
  readonly point?: readonly number[];
  /** Of `integrate`, which is asked once and not of each field. */
  readonly formula?: string;
  readonly norm?: NormKind;
}

/** The points of a profile or of a table. */
export interface Samples {
  readonly from?: number[];
  readonly to?: number[];
  readonly samples?: number;
  readonly points?: string;
  /** Given one by one. */
  readonly gauges?: readonly (readonly number[])[];
}

export interface Query extends Filters, Samples {
  /** Whether it is put to each step, and not to one. */
  readonly isSeries?: boolean;
  readonly extract?: number;
  readonly time?: number | "last";
  readonly over?: "max" | "min" | "mean";
  /** The name of an array of labels, or `domain`. */
  readonly by?: string;
  readonly questions?: readonly Question[];
  /** Formulas for fields that a picture shows with the first. */
  readonly companions?: readonly string[];
}

/** The files that a query names beside its input. */
export interface Sources {
  readonly note: Note;
  mesh(name: string): Mesh;
  /** `mayBeMesh` allows a file with no fields. */
  withDataset<T>(name: string, mayBeMesh: boolean, use: (dataset: OpenDataset) => T): T;
  /** Three coordinates for each row of a table. */
  points(name: string, dimension: number): Float64Array;
  /** Frees what earlier steps or pieces have left. */
  sweep(): void;
}

export const wantsLevelSet = ({ iso = false }: Pick<Filters, "iso">): boolean => iso !== false;
export const hasSamples = ({ from, points, gauges }: Samples): boolean => (from ?? points ?? gauges) !== undefined;
export const integrandsOf = ({ questions = [] }: Query): string[] => questions.flatMap(({ formula }) => formula ?? []);

/** Rheolef's own inquiries, which need only a pass over the values. */
export const isPlain = ({ kind }: Question): boolean => ["min", "max", "mesh"].includes(kind);
export const isPlainOrSurvey = (question: Question): boolean =>
  isPlain(question) || ["info", "toc"].includes(question.kind);

/** Refuses what contradicts itself, before anything is read. */
export function checkQuery(query: Query): void {
  const { from, to, samples, points, questions = [], by, extract, time, over, lets = [], others = [] } = query;
  const refuse = (isWrong: unknown, reason: string): void => {
    if (isWrong) throw new RheokitError(reason);
  };
  refuse(!from !== !to, "-from and -to go together");
  refuse(samples !== undefined && !from, "-samples needs -from and -to");
  refuse(from && points !== undefined, "give -from and -to, or -points, and not both");
  refuse(hasSamples(query) && questions.length > 0, "points make a table of their own: ask the other questions apart");
  refuse(
    [extract, time, over].filter((each) => each !== undefined).length > 1,
    "give one of -extract, -time and -over",
  );
  refuse(
    by !== undefined && (questions.length === 0 || questions.some(({ kind }) => kind === "info" || kind === "toc")),
    "-by needs an inquiry with a number for an answer, such as -mean",
  );
  for (const { name } of lets)
    refuse(
      others.some((other) => other.name === name),
      `-let and -with both give the name ${name}`,
    );
}
