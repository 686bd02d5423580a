import { InputError, NotFoundError, RheokitError } from "../base/errors.ts";
import { messageOf } from "../files/faults.ts";
import { filesOf, isPatternOf, sorted } from "../files/patterns.ts";
import type { Session } from "../files/session.ts";
import { formatReal } from "../text/format-real.ts";

/** The answer to one inquiry about one file. */
export interface Answer {
  /** Its name in JSON. */
  readonly key: string;
  readonly value: unknown;
  readonly text: string;
  /** Its cells in a table, with the names of their columns. */
  readonly cells?: readonly (readonly [name: string, cell: number | string])[];
}

/** JSON has no nan or infinity, so they are the strings "nan", "inf" and "-inf". */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, item) => (typeof item === "number" && !Number.isFinite(item) ? formatReal(item) : item), 2)}\n`;
}

export function jsonOf(answers: readonly Answer[]): object {
  const whole: Record<string, unknown> = {};
  for (const { key, value } of answers) {
    if (key === "info") Object.assign(whole, value);
    else whole[key] = key === "integrate" ? { ...(whole[key] as object), ...(value as object) } : value;
  }
  return whole;
}

export interface Inquiry {
  readonly json?: boolean;
  readonly suffix: string;
  /** The path that a name leads to. */
  find(name: string): string;
  ask(path: string): Answer[];
  /** The lines for one plain file name, where Rheolef sets the form. */
  linesForOne(answers: Answer[]): string[];
}

/** With several files or a pattern, each line starts with the path, and a bad file does not stop the others. */
export async function answerForEach(names: readonly string[], inquiry: Inquiry, session: Session): Promise<number> {
  const isPattern = (name: string): boolean => isPatternOf(name, inquiry.find);
  if (names.length === 1 && !isPattern(names[0])) {
    const file = inquiry.find(names[0]);
    const answers = inquiry.ask(file);
    session.print(
      inquiry.json
        ? toJson({ file, ...jsonOf(answers) })
        : inquiry
            .linesForOne(answers)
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
  const paths: string[] = [];
  for (const name of names) {
    const matches = isPattern(name) ? await filesOf(name, inquiry.suffix) : [name];
    if (matches.length === 0) fail(name, new RheokitError("no file matches this pattern"));
    for (const match of matches) paths.push(match);
  }
  for (const file of sorted(paths)) {
    let answers: Answer[];
    try {
      answers = inquiry.ask(inquiry.find(file));
    } catch (error) {
      fail(file, error);
      continue;
    }
    if (inquiry.json) records.push({ file, ...jsonOf(answers) });
    else if (answers.some(({ key }) => key === "info"))
      session.print(`${file}\n${inquiry.linesForOne(answers).join("\n").replace(/^/gm, "  ")}\n`);
    else if (answers.length > 0) session.print(`${[file, ...answers.map(({ text }) => text)].join("\t")}\n`);
  }
  if (inquiry.json) session.print(toJson(records));
  return status;
}
