import type { Branch } from "../../formats/branch/read.ts";
import { rangeOf } from "../../ops/range.ts";
import { formatReal } from "../../text/format-real.ts";
import { choice, repeated } from "../options/options.ts";
import { toJson } from "../reports/answers.ts";
import { FieldSummary, fieldsInfo, span } from "../reports/info.ts";

export const QUESTIONS = repeated(
  choice({
    toc: ["-toc", "the index and the parameter of each step"],
    min: ["-min", "for each step, the parameter and the least value of each field"],
    max: ["-max", "the same with the greatest value"],
    info: ["-info", "a summary of the steps and fields"],
  }),
);

interface Request {
  readonly questions?: readonly ("toc" | "min" | "max" | "info")[];
  readonly json?: boolean;
  readonly digits?: number;
  readonly file: string;
}

export function answerAboutBranch(
  { key, marks, steps }: Branch,
  { questions = ["info"], json, digits, file }: Request,
): string {
  const extremes = [...new Set(questions)].filter((question) => question === "min" || question === "max");
  const wantsInfo = questions.includes("info");
  const summaries: FieldSummary[] = [];
  const rows: { index: number; value: number; extremes: number[][] }[] = [];
  for (const { index, value, fields } of steps) {
    const ranges = extremes.length > 0 ? fields.map(({ values }) => rangeOf(values)) : [];
    rows.push({ index, value, extremes: extremes.map((which) => ranges.map((range) => range.extreme(which))) });
    if (!wantsInfo) continue;
    for (const [i, field] of fields.entries()) {
      summaries[i] ??= new FieldSummary(marks[i], field);
      summaries[i].add(field.values);
    }
  }
  const [first, last] = [rows[0]?.value, rows.at(-1)?.value];
  const described = `${rows.length}${last === undefined ? "" : `, with ${key} from ${span(first, last)}`}`;
  const info = wantsInfo
    ? fieldsInfo(summaries, { stepCount: rows.length, first, last }, [["steps", described]])
    : undefined;
  const hasTable = questions.some((question) => question !== "info");
  if (json) {
    const byMark = (values: number[]): object => Object.fromEntries(values.map((x, i) => [marks[i], x]));
    const table = rows.map((row) => ({
      index: row.index,
      value: row.value,
      ...Object.fromEntries(extremes.map((which, i) => [which, byMark(row.extremes[i])])),
    }));
    return toJson({ file, key, marks, ...(info?.value as object), steps: hasTable ? table : undefined });
  }
  const isToc = questions.includes("toc");
  const lines = hasTable
    ? rows.map(
        (row) =>
          `${isToc ? `${row.index} ` : ""}${[row.value, ...row.extremes.flat()].map((x) => formatReal(x, digits)).join(" ")}`,
      )
    : [];
  return [...(isToc ? [`# i ${key}`] : []), ...lines, ...(info ? [info.text] : [])].map((line) => `${line}\n`).join("");
}
