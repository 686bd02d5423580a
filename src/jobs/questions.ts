// A job whose result is answers.

import { RheokitError } from "../base/errors.ts";
import { packageVersion } from "../files/package.ts";
import type { FileList } from "../files/reading/patterns.ts";
import { looksLikePattern } from "../files/reading/patterns.ts";
import { baseName, statOf } from "../files/reading/search.ts";
import type { Session } from "../files/session.ts";
import type { AnswerRow } from "../output/answers.ts";
import { answerForEach, answerRowOf, lastOfThePlain } from "../output/answers.ts";
import { answerForSteps } from "../output/step-answers.ts";
import { asksForCsv, asksForGraph } from "../output/table-settings.ts";
import type { LabelledRow } from "../output/tables.ts";
import { reportAnswers, reportSamples } from "../output/tables.ts";
import type { Answer } from "../query/answer.ts";
import { JoinNeeded } from "../query/need-of-whole.ts";

import type { Plan } from "../query/plan.ts";
import { hasSamples, isPlain, isPlainOrSurvey, wantsLevelSet } from "../query/query.ts";
import type { Table } from "../query/table.ts";
import { Asking, fieldsAsked } from "./asking.ts";
import type { Inputs } from "./inputs.ts";
import type { JobSettings } from "./settings.ts";
import { fingerprintOf, shareText } from "./share-file.ts";
import type { ShareNumber } from "./shares.ts";
import { mergedShares, shareOf, unitOf } from "./shares.ts";
import { defaultThreads, isLarge, sharesInThreads } from "./threads.ts";

/** `field` draws a graph of points only. Scripts count on the rows of Rheolef's inquiries, whatever else is on the line. */
function isTable(settings: JobSettings): boolean {
  const { isSeries, output, questions = [] } = settings;
  if (hasSamples(settings) || asksForCsv(settings)) return true;
  return isSeries === true && (output !== undefined || (asksForGraph(settings) && !questions.every(isPlainOrSurvey)));
}

/** Prints the tables of the files in the form that is asked for, and returns the exit status. */
export async function report(
  list: FileList,
  tableOf: (file: string) => Table,
  settings: JobSettings & { name: string },
  session: Session,
): Promise<number> {
  const { questions = [], isSeries, json } = settings;
  function* rows(): Generator<LabelledRow> {
    for (const file of list.files) {
      const { key, rows: own } = tableOf(file);
      const label = list.isLone ? undefined : { name: "file", cell: file };
      for (const row of own) yield { row, label: isSeries ? { name: key, cell: row.value } : label };
    }
  }
  // The values are scaled already.
  const style = isSeries && !hasSamples(settings) ? { ...settings, scale: undefined } : settings;
  if (hasSamples(settings)) await reportSamples(rows(), style, session);
  else if (isTable(settings)) await reportAnswers(rows(), questions, style, session);
  else if (isSeries)
    session.print(answerForSteps(tableOf(list.files[0]), questions, { ...settings, file: list.files[0] }));
  else {
    const ask = (file: string): AnswerRow[] => Array.from(tableOf(file).rows, (row) => answerRowOf(row, questions));
    const linesForOne = (answers: Answer[]): string[] => lastOfThePlain(answers, session.note).map(({ text }) => text);
    return answerForEach(list, { json, ask, linesForOne }, session);
  }
  return 0;
}

function checkForm(settings: JobSettings, session: Session): void {
  const { questions = [], output, share } = settings;
  if (isTable(settings) && questions.some(({ kind }) => kind === "info"))
    throw new RheokitError("-info is no table or graph: ask for it alone, or with -json");
  if (!isTable(settings) && output !== undefined)
    throw new RheokitError(`answers are printed, or go to a .csv file, and not to ${output}`);
  if (share && (output !== undefined || (isTable(settings) && asksForGraph(settings))))
    throw new RheokitError("-share is for answers that are printed: leave out the file or the picture");
  if (
    wantsLevelSet(settings) &&
    questions.some((each) => !isPlain(each) && each.kind !== "integrate" && each.kind !== "toc")
  )
    session.note("of the inquiries, -iso acts on -integrate alone");
  if (!isTable(settings))
    settings.noteIdle(`the answers are printed${settings.isSeries ? ", unless -o names a picture" : ""}`);
}

/** The command line without the options that only say who does the work. */
function argsOfJob({ line }: Session): string[] {
  const flags = line.flags.filter(({ setting }) => setting !== "share" && setting !== "jobs");
  return [...flags.flatMap(({ words }) => words), "--", ...line.operands];
}

export async function answerQuestions(
  plan: Plan,
  settings: JobSettings,
  inputsOf: (isSorted: boolean) => Promise<Inputs>,
  session: Session,
): Promise<number> {
  checkForm(settings, session);
  const inputs = await inputsOf(!isTable(settings));
  const asking = new Asking(plan, inputs, fieldsAsked(settings, isTable(settings)));
  const { files, unmatched, isLone } = inputs;
  if (settings.share) {
    const units = unitOf(asking);
    const job = {
      version: packageVersion(),
      command: session.name,
      args: argsOfJob(session),
      list: { files, unmatched, isLone },
      fingerprint: fingerprintOf(pathsOfJob(files, session)),
    };
    session.print(
      shareText(
        job,
        unlessJoined(() => shareOf(asking, settings.share as ShareNumber, units)),
      ),
    );
    return 0;
  }
  const tableOf = (await threadedTables(asking, settings, session)) ?? ((file: string): Table => asking.table(file));
  return report(
    inputs,
    tableOf,
    { ...settings, name: isLone ? inputs.nameOf(files[0]) : (settings.name ?? nameOfSeveral(session)) },
    session,
  );
}

export function nameOfSeveral({
  line: {
    operands: [first],
  },
}: Session): string {
  return looksLikePattern(first) && !statOf(first) ? "output" : baseName(first);
}

const pathsOfJob = (files: readonly string[], session: Session): Set<string> =>
  new Set([...files, ...session.inputs.paths]);

/** Shares cannot fall back on the whole mesh. */
export function unlessJoined<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof JoinNeeded)
      throw new RheokitError(`${error.message}, so this cannot be shared out: run it without -share`);
    throw error;
  }
}

/** Undefined for a job that one thread does. */
async function threadedTables(
  asking: Asking,
  { jobs, questions }: JobSettings,
  session: Session,
): Promise<((file: string) => Table) | undefined> {
  const { files, isMade } = asking.inputs;
  const args = argsOfJob(session);
  // A pipe can be read only once.
  if (
    jobs === 1 ||
    isMade ||
    args.some((word) => /(^|=)(-$|\/dev\/|\/proc\/)/.test(word)) ||
    files.some((file) => statOf(file)?.isFile() === false)
  )
    return undefined;
  if (
    jobs === undefined &&
    files.length === 1 &&
    !LISTS_FILES.test(files[0]) &&
    session.inputs.paths.size < 3 &&
    session.line.operands.length < 3
  )
    return undefined;
  try {
    const units = unitOf(asking);
    const count = Math.min(jobs ?? (isLarge(pathsOfJob(files, session)) ? defaultThreads(units.unit) : 1), units.count);
    const shares = count > 1 ? await sharesInThreads(asking, units, count, args, session) : undefined;
    return shares && mergedShares(shares, files, questions, session.note);
  } catch (error) {
    if (error instanceof RheokitError) return undefined;
    throw error;
  }
}

/** Other files are not opened ahead to see how large the job is. */
const LISTS_FILES = /\.(pvd|pvt.|series)$/i;
