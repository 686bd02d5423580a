// Answers about files, as lines of text or as JSON.

import type { Note } from "../base/errors.ts";
import { InputError, NotFoundError, printable, RheokitError } from "../base/errors.ts";
import type { FileList } from "../files/reading/patterns.ts";
import type { Session } from "../files/session.ts";
import { messageOf } from "../files/system/faults.ts";
import type { Label } from "../formats/csv/table.ts";
import type { Answer } from "../query/answer.ts";
import { fieldsInfo } from "../query/info.ts";
import type { Question } from "../query/query.ts";
import type { Row } from "../query/table.ts";
import { answersOf } from "../query/table.ts";
import { toJson } from "../text/json.ts";

/** The answers of a file, or of one value of `-by` in it. */
export interface AnswerRow {
  readonly group?: Label;
  readonly answers: Answer[];
}

export function jsonOf(answers: readonly Answer[]): object {
  const whole: Record<string, unknown> = {};
  for (const { key, value } of answers) {
    if (key === "info") Object.assign(whole, value);
    else whole[key] = key === "integrate" ? { ...(whole[key] as object), ...(value as object) } : value;
  }
  return whole;
}

function jsonOfRows(rows: readonly AnswerRow[]): object {
  const by = rows[0]?.group?.name;
  return by === undefined
    ? jsonOf(rows[0]?.answers ?? [])
    : { by, rows: rows.map(({ group, answers }) => ({ label: group?.cell, ...jsonOf(answers) })) };
}

export interface Inquiry {
  readonly json?: boolean;
  ask(file: string): AnswerRow[];
  /** The lines for one plain file name, where Rheolef sets the form. */
  linesForOne(answers: Answer[]): string[];
}

const textsOf = ({ group, answers }: AnswerRow): string[] => [
  ...(group ? [printable(String(group.cell))] : []),
  ...answers.map(({ text }) => text),
];

/** With several files or a pattern, each line starts with the path, and a bad file does not stop the others. */
export function answerForEach(
  { files, unmatched, isLone, isMade }: FileList,
  inquiry: Inquiry,
  session: Session,
): number {
  if (isLone) {
    const rows = inquiry.ask(files[0]);
    const lines = (): string[] =>
      rows.flatMap((row) => (row.group ? textsOf(row).join(" ") : inquiry.linesForOne(row.answers)));
    session.print(
      inquiry.json
        ? toJson({ file: isMade ? undefined : files[0], ...jsonOfRows(rows) })
        : lines()
            .map((line) => `${line}\n`)
            .join(""),
    );
    return 0;
  }
  let status = 0;
  const records: object[] = [];
  const fail = (file: string, error: unknown): void => {
    const message = messageOf(error);
    session.note(error instanceof InputError || error instanceof NotFoundError ? message : `${file}: ${message}`);
    records.push({ file, error: message });
    status = 1;
  };
  for (const name of unmatched) fail(name, new RheokitError("no file matches this pattern"));
  for (const file of files) {
    let rows: AnswerRow[];
    try {
      rows = inquiry.ask(file);
    } catch (error) {
      fail(file, error);
      continue;
    }
    if (inquiry.json) records.push({ file, ...jsonOfRows(rows) });
    for (const row of inquiry.json ? [] : rows) {
      if (row.answers.some(({ key }) => key === "info"))
        session.print(`${file}\n${inquiry.linesForOne(row.answers).join("\n").replace(/^/gm, "  ")}\n`);
      else if (row.answers.length > 0) session.print(`${[file, ...textsOf(row)].join("\t")}\n`);
    }
  }
  if (inquiry.json) session.print(toJson(records));
  return status;
}

/** All the fields that a row has summed up are in one answer. */
export function answerRowOf(row: Row, questions: readonly Question[]): AnswerRow {
  const answers = answersOf(row, questions).flatMap((own, q) =>
    questions[q].kind === "info" ? fieldsInfo(row.parts[q].flatMap(({ summary }) => summary ?? [])) : own,
  );
  return { group: row.group, answers };
}

/** Of -min, -max and -get-geo Rheolef answers only the last, and scripts count on one line. */
export function lastOfThePlain(answers: Answer[], note: Note): Answer[] {
  const isPlain = (key: string): boolean => ["min", "max", "mesh"].includes(key);
  const last = answers.findLast(({ key }) => isPlain(key));
  const kept = answers.filter((each) => each === last || !isPlain(each.key));
  if (kept.length < answers.length)
    note("of -min, -max and -get-geo only the last is answered, as by Rheolef; -json answers all");
  return kept;
}
