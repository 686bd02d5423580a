import type { Dataset } from "../../formats/dataset.ts";
import type { BranchHeader } from "../../formats/series.ts";
import { formatReal } from "../../text/format-real.ts";
import { answersOf, INFO, type Question } from "../pipeline/inquiries.ts";
import { type Answer, toJson } from "./answers.ts";
import { FieldSummary, fieldsInfo, span } from "./info.ts";

export const TABLE_OF_CONTENTS = "toc";

interface Request {
  readonly questions?: readonly (Question | typeof TABLE_OF_CONTENTS)[];
  readonly json?: boolean;
  readonly digits?: number;
  readonly file: string;
}

/** A row for each step: the parameter, then each answer for each field. */
export function answerForSteps({ key, marks, steps }: Dataset & BranchHeader, request: Request): string {
  const { questions: given = [INFO], json, digits, file } = request;
  const questions = [...new Set(given)]
    .filter((question) => question !== TABLE_OF_CONTENTS)
    .filter((question) => question !== INFO);
  const [isToc, wantsInfo] = [given.includes(TABLE_OF_CONTENTS), given.includes(INFO)];
  const summaries: FieldSummary[] = [];
  /** `answers` are by field, then by question. */
  const rows: { index: number; value: number; answers: Answer[][] }[] = [];
  for (const { index, value, entries } of steps) {
    rows.push({ index, value, answers: Array.from(entries, (entry) => answersOf(entry, questions)) });
    for (const [i, entry] of wantsInfo ? [...entries].entries() : []) {
      summaries[i] ??= new FieldSummary(marks[i], entry.read());
      summaries[i].add(entry.read().values);
    }
  }
  const [first, last] = [rows[0]?.value, rows.at(-1)?.value];
  const described = `${rows.length}${last === undefined ? "" : `, with ${key} from ${span(first, last)}`}`;
  const info = wantsInfo
    ? fieldsInfo(summaries, { stepCount: rows.length, first, last }, [["steps", described]])
    : undefined;
  const shown = isToc || questions.length > 0 ? rows : undefined;
  if (json) {
    const table = shown?.map(({ index, value, answers }) => {
      const byMark = (q: number): object => Object.fromEntries(answers.map((own, i) => [marks[i], own[q].value]));
      return { index, value, ...Object.fromEntries(questions.map((question, q) => [question.key, byMark(q)])) };
    });
    return toJson({ file, key, marks, ...(info?.value as object), steps: table });
  }
  const lines = (shown ?? []).map(({ index, value, answers }) => {
    const cells = [value, ...questions.flatMap((_, q) => answers.flatMap((own) => own[q].value))];
    return [
      ...(isToc ? [index] : []),
      ...cells.map((cell) => (typeof cell === "number" ? formatReal(cell, digits) : cell)),
    ].join(" ");
  });
  return [...(isToc ? [`# i ${key}`] : []), ...lines, ...(info ? [info.text] : [])].map((line) => `${line}\n`).join("");
}
