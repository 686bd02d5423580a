// Answers about the steps of a series, as lines of text or as JSON.

import { printable } from "../base/errors.ts";
import type { Answer } from "../query/answer.ts";
import type { FieldSummary } from "../query/info.ts";
import { fieldsInfo, overBoth, span } from "../query/info.ts";
import type { Question } from "../query/query.ts";
import type { Row, Table } from "../query/table.ts";
import { answersOf, cellsOfRow } from "../query/table.ts";
import { formatReal } from "../text/format-real.ts";
import { toJson } from "../text/json.ts";
import { jsonOf } from "./answers.ts";

function infoOfSteps(key: string, rows: readonly Row[], q: number): Answer {
  const summaries: FieldSummary[] = [];
  for (const { parts, marks } of rows)
    for (const [i, { summary }] of parts[q].entries())
      if (summary) summaries[i] = summaries[i] ? overBoth(summaries[i], summary) : { ...summary, mark: marks[i] };
  const [first, last] = [rows[0]?.value, rows.at(-1)?.value];
  const described = `${rows.length}${last === undefined ? "" : `, with ${key} from ${span(first, last)}`}`;
  return fieldsInfo(summaries, { stepCount: rows.length, first, last }, [["steps", described]]);
}

function recordOf(row: Row, questions: readonly Question[]): object {
  const { index, value, marks, group } = row;
  const byMark = (own: Answer[]): unknown => Object.fromEntries(own.map((answer, i) => [marks[i], answer.value]));
  const merged = answersOf(row, questions).flatMap((own, q) => {
    if (own.length === 0 || questions[q].kind === "info") return [];
    return questions[q].formula === undefined ? { ...own[0], value: byMark(own) } : own[0];
  });
  return { index, value, label: group?.cell, ...jsonOf(merged) };
}

/** A row for each step: the parameter, then each answer for each field. */
export function answerForSteps(
  table: Table,
  questions: readonly Question[],
  { json, digits, file }: { json?: boolean; digits?: number; file: string },
): string {
  const rows = [...table.rows];
  const { key, marks } = table;
  const [isToc, infoAt] = [
    questions.some(({ kind }) => kind === "toc"),
    questions.findIndex(({ kind }) => kind === "info"),
  ];
  const info = infoAt < 0 ? undefined : infoOfSteps(key, rows, infoAt);
  const shown = questions.some(({ kind }) => kind !== "info") ? rows : undefined;
  if (json)
    return toJson({
      file,
      key,
      marks,
      by: rows[0]?.group?.name,
      ...(info?.value as object),
      steps: shown?.map((row) => recordOf(row, questions)),
    });
  const lines = (shown ?? []).map((row) => {
    const cells = [row.value, ...cellsOfRow(row, questions).map(({ cell }) => cell)];
    return [
      ...(isToc ? [row.index] : []),
      ...cells.map((cell) => (typeof cell === "number" ? formatReal(cell, digits) : printable(cell))),
    ].join(" ");
  });
  return [...(isToc ? [`# i ${key}`] : []), ...lines, ...(info ? [info.text] : [])].map((line) => `${line}\n`).join("");
}
