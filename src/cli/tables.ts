import { RheokitError } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { Session } from "../files/session.ts";
import { TableWriter } from "../formats/csv/write.ts";
import type { FormatName } from "../formats/table.ts";
import type { Question } from "../query/inquiries.ts";
import { answersOfAll, INFO, rowOf } from "../query/inquiries.ts";
import type { Outcome } from "../query/pipeline.ts";
import type { Sampling, SamplingSettings } from "../query/sampling.ts";
import { formatShort } from "../text/format-real.ts";
import type { Writer } from "../text/sink.ts";
import { withDigits } from "../text/sink.ts";
import { toJson } from "./answers.ts";
import type { PictureSettings } from "./options/picture-options.ts";
import { namesBackEnd } from "./options/picture-options.ts";

/** The fields of one step or one file. */
export interface Sheet {
  /** What tells it from the others, unless it is the only one: the parameter of a step, or a path. */
  readonly label?: { name: string; cell: string | number };
  readonly outcomes: Iterable<Outcome>;
}

export type TableSettings = PictureSettings &
  SamplingSettings & { name: string; output?: string; savedFormat?: FormatName; json?: boolean; digits?: number };

export const asksForCsv = ({ csv, savedFormat }: Pick<TableSettings, "csv" | "savedFormat">): boolean =>
  csv === true || savedFormat === "csv";
export const asksForGraph = (settings: Omit<TableSettings, "name">): boolean =>
  namesBackEnd(settings) && !asksForCsv(settings) && !settings.json;

function labelText({ label }: Sheet): string | undefined {
  return label && (typeof label.cell === "number" ? `${label.name} = ${formatShort(label.cell)}` : label.cell);
}

/** To the file of `-o`, or to standard output once all is read. */
function deliver(settings: TableSettings, session: Session, write: Writer): Promise<void> {
  const { output, savedFormat, digits = 15 } = settings;
  if (output !== undefined && savedFormat !== "csv")
    throw new RheokitError(`-o ${output} cannot hold a table: name a .csv file or a picture`);
  const table = withDigits(digits, write);
  return output === undefined
    ? session.writeWhenDone(table)
    : session.saveFiles((files) => files.addNamed(output, table));
}

/** A row for each point of each sheet, or a graph with a curve for each column. */
export async function reportSamples(
  sheets: Iterable<Sheet>,
  sampling: Sampling,
  settings: TableSettings,
  session: Session,
): Promise<void> {
  const tables = mapLazily(sheets, (sheet) => ({ sheet, ...sampling.columnsOf(sheet.outcomes) }));
  if (asksForGraph(settings)) {
    let abscissa = "";
    const curves = [...tables].flatMap(({ sheet, places, values }) => {
      const xs = settings.from ? places[0].values : places[0].values.map((_, i) => i + 1);
      abscissa = settings.from ? "s" : "point";
      return values.map(({ name, values: ys }) => ({
        name: [labelText(sheet), (values.length > 1 || !sheet.label) && name].filter(Boolean).join(": "),
        xs,
        ys,
      }));
    });
    await (await import("../plot/output/picture.ts")).drawCurves(curves, abscissa, settings, session);
  } else if (settings.json) {
    const records = [...tables].map(({ sheet: { label }, places, values }) => ({
      ...(label && { [label.name]: label.cell }),
      columns: Object.fromEntries([...places, ...values].map(({ name, values: own }) => [name, [...own]])),
    }));
    session.print(toJson(records));
  } else {
    await deliver(settings, session, (sink) => {
      const writer = new TableWriter(sink, asksForCsv(settings));
      for (const { sheet, places, values } of tables) writer.addColumns([...places, ...values], sheet.label);
    });
  }
  sampling.finish();
}

/** A row of answers for each sheet, or a graph of them over the parameter. */
export async function reportAnswers(
  sheets: Iterable<Sheet>,
  questions: readonly Question[],
  settings: TableSettings,
  session: Session,
): Promise<void> {
  if (questions.includes(INFO)) throw new RheokitError("-info is no table or graph: ask for it alone, or with -json");
  const rows = mapLazily(sheets, ({ label, outcomes }) => {
    const { names, cells } = rowOf(answersOfAll(outcomes, questions), questions);
    return label ? { names: [label.name, ...names], cells: [label.cell, ...cells] } : { names, cells };
  });
  if (!asksForGraph(settings)) {
    return deliver(settings, session, (sink) => {
      const writer = new TableWriter(sink, asksForCsv(settings));
      for (const { names, cells } of rows) writer.addRow(names, cells);
    });
  }
  const all = [...rows];
  const [abscissa, ...names] = all[0]?.names ?? [];
  if (all.some(({ cells }) => cells.length !== names.length + 1 || cells.some((cell) => typeof cell !== "number")))
    throw new RheokitError("a graph needs the same numbers from every step");
  const column = (c: number): Float64Array => Float64Array.from(all, ({ cells }) => Number(cells[c]));
  const curves = names.map((name, c) => ({ name, xs: column(0), ys: column(c + 1) }));
  await (await import("../plot/output/picture.ts")).drawCurves(curves, abscissa, settings, session);
}
