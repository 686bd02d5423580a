import { FieldSummary, fieldsInfo, span } from "../query/info.ts";
import type { Question } from "../query/inquiries.ts";
import { answersOfAll, INFO, rowOf } from "../query/inquiries.ts";
import type { FilteredSeries } from "../query/steps.ts";
import { formatReal } from "../text/format-real.ts";
import { type Answer, jsonOf, toJson } from "./answers.ts";

export const TABLE_OF_CONTENTS: Question = { key: "toc", ask: () => ({ key: "toc", value: undefined, text: "" }) };

interface Request {
  readonly questions?: readonly Question[];
  readonly json?: boolean;
  readonly digits?: number;
  readonly file: string;
}

/** A row for each step: the parameter, then each answer for each field. */
export function answerForSteps({ key, marks, steps }: FilteredSeries, request: Request): string {
  const { questions: given = [INFO], json, digits, file } = request;
  const questions = [...new Set(given)].filter((question) => question !== TABLE_OF_CONTENTS && question !== INFO);
  const [isToc, wantsInfo] = [given.includes(TABLE_OF_CONTENTS), given.includes(INFO)];
  const summaries: FieldSummary[] = [];
  const rows: { index: number; value: number; names: string[]; answers: Answer[][] }[] = [];
  for (const step of steps) {
    const outcomes = questions.length > 0 || wantsInfo ? step.outcomes() : [];
    const names = outcomes.map(({ mark }) => mark ?? "u");
    rows.push({ index: step.index, value: step.value, names, answers: answersOfAll(outcomes, questions) });
    for (const [i, { read }] of wantsInfo ? outcomes.entries() : []) {
      summaries[i] ??= new FieldSummary(names[i], read());
      summaries[i].add(read().values);
    }
  }
  const [first, last] = [rows[0]?.value, rows.at(-1)?.value];
  const described = `${rows.length}${last === undefined ? "" : `, with ${key} from ${span(first, last)}`}`;
  const info = wantsInfo
    ? fieldsInfo(summaries, { stepCount: rows.length, first, last }, [["steps", described]])
    : undefined;
  const shown = isToc || questions.length > 0 ? rows : undefined;
  if (json) {
    const table = shown?.map(({ index, value, names, answers }) => {
      const byMark = (own: Answer[]): unknown => Object.fromEntries(own.map((answer, i) => [names[i], answer.value]));
      const merged = answers.map((own, q) =>
        questions[q].formula === undefined ? { ...own[0], value: byMark(own) } : own[0],
      );
      return { index, value, ...jsonOf(merged) };
    });
    return toJson({ file, key, marks, ...(info?.value as object), steps: table });
  }
  const lines = (shown ?? []).map(({ index, value, answers }) => {
    const cells = [value, ...rowOf(answers, questions).cells].map((cell) =>
      typeof cell === "number" ? formatReal(cell, digits) : cell,
    );
    return [...(isToc ? [index] : []), ...cells].join(" ");
  });
  return [...(isToc ? [`# i ${key}`] : []), ...lines, ...(info ? [info.text] : [])].map((line) => `${line}\n`).join("");
}
