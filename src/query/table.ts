// Every answer is rows of one table, which is plain data.

import type { Note } from "../base/errors.ts";
import { EmptyError, shortList } from "../base/errors.ts";
import type { Label } from "../formats/csv/table.ts";
import { formatShort } from "../text/format-real.ts";
import type { Answer } from "./answer.ts";
import type { Part } from "./inquiries.ts";
import { answerOf, partOf } from "./inquiries.ts";
import type { ChosenSteps, Plan } from "./plan.ts";
import type { Filters, Question } from "./query.ts";
import { integrandsOf, isPlain } from "./query.ts";
import type { QueryStep } from "./query-step.ts";
import { Respondent } from "./respondent.ts";
import type { Sampled } from "./sampling.ts";

export interface Row {
  /** Of its step. */
  readonly index: number;
  readonly value: number;
  /** Its value of `-by`. */
  readonly group?: Label;
  readonly marks: readonly string[];
  /** For each question: the part of each field, or the one of a formula. */
  readonly parts: readonly (readonly Part[])[];
  readonly sampled?: Sampled;
}

export interface Table {
  /** The name of the parameter. */
  readonly key: string;
  readonly marks: readonly string[];
  readonly rows: Iterable<Row>;
}

/** One row, or one for each value of `-by`. `ask` gives the part of one field. */
export function rowsOfStep(step: QueryStep, { query, sampling, sources }: Plan, ask = partOf): Row[] {
  const { questions = [], by } = query;
  const { index, value } = step.data;
  if (sampling) return [{ index, value, marks: [], parts: [], sampled: sampling.of(step.outcomes()) }];
  const isStreamed = questions.every(isPlain) || questions.every(({ kind }) => kind === "info");
  const rowOf = (group?: Label, changes?: Filters): Row => {
    const [marks, parts] = [[] as string[], questions.map((): Part[] => [])];
    for (const outcome of questions.every(({ kind }) => kind === "toc") ? [] : step.outcomes(changes)) {
      const respondent = new Respondent(outcome, isStreamed, step.isNative, sources.note);
      // A fault in the last formula should not wait for the integral of the first.
      for (const text of marks.length === 0 && questions.length > 1 ? integrandsOf(query) : [])
        outcome.site().compile(text);
      for (const [q, question] of questions.entries())
        if (question.kind !== "toc" && (marks.length === 0 || question.formula === undefined))
          parts[q].push(ask(question, respondent));
      marks.push(outcome.mark ?? "u");
    }
    return { index, value, group, marks, parts };
  };
  return by === undefined ? [rowOf()] : step.groups(by).map(({ label, changes }) => rowOf(label, changes));
}

const emptinessOf = ({ parts }: Row): string | undefined =>
  parts.flat().find(({ emptiness }) => emptiness !== undefined)?.emptiness;

/** The rows of one step. A question with no answer is an error, but `-by` only leaves out that row. */
export function answeredRows(rows: readonly Row[], note: Note): Row[] {
  const [empty, full] = [rows.filter(emptinessOf), rows.filter((row) => !emptinessOf(row))];
  if (full.length === 0 && empty.length > 0) throw new EmptyError(emptinessOf(empty[0]));
  if (empty.length > 0)
    note(
      `left out ${empty[0].group?.name} ${shortList(empty.map(({ group }) => String(group?.cell)))}: ${emptinessOf(empty[0])}`,
    );
  return full;
}

export function tableOfSteps({ key, marks, steps }: ChosenSteps, plan: Plan): Table {
  function* rows(): Generator<Row> {
    for (const step of steps) yield* answeredRows(rowsOfStep(step, plan), plan.sources.note);
  }
  return { key, marks, rows: rows() };
}

export const answersOf = ({ parts }: Row, questions: readonly Question[]): Answer[][] =>
  parts.map((own, q) => own.map((part) => answerOf(questions[q], part)));

/** The cells of a row. Several points are told apart by their coordinates. */
export function cellsOfRow(row: Row, questions: readonly Question[]): Label[] {
  const hasSeveralPoints = questions.filter(({ point }) => point).length > 1;
  const answered = answersOf(row, questions).flatMap((own, q) => {
    const { point } = questions[q];
    const place = point && hasSeveralPoints ? `(${point.map(formatShort).join(" ")})` : "";
    return own.flatMap(({ cells = [] }) => cells.map(({ name, cell }) => ({ name: name + place, cell })));
  });
  return row.group ? [row.group, ...answered] : answered;
}
