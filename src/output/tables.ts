// Rows as a table or as a graph.

import type { Note } from "../base/errors.ts";
import { counted, RheokitError } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { Session } from "../files/session.ts";
import type { Label } from "../formats/csv/table.ts";
import { TableWriter } from "../formats/csv/write.ts";
import { NEAR, OUTSIDE } from "../ops/point-set.ts";
import type { Question } from "../query/query.ts";
import type { Sampled } from "../query/sampling.ts";
import type { Row } from "../query/table.ts";
import { cellsOfRow } from "../query/table.ts";
import { formatPoint, formatShort } from "../text/format-real.ts";
import { toJson } from "../text/json.ts";
import { withDigits } from "../text/sink.ts";
import type { TableSettings } from "./table-settings.ts";
import { asksForCsv, asksForGraph } from "./table-settings.ts";

/** With what tells it from the others, unless it is the only one: the parameter of a step, or a path. */
export interface LabelledRow {
  readonly label?: Label;
  readonly row: Row;
}

const labelText = (label?: Label): string | undefined =>
  label && (typeof label.cell === "number" ? `${label.name} = ${formatShort(label.cell)}` : label.cell);

/** Where the values of a graph are taken. Several points are told apart in its legend. */
function probeOf({ from, to, domain, where }: TableSettings, questions: readonly Question[] = []): string {
  const points = questions.flatMap(({ point }) => (point ? [point] : []));
  const parts = [
    from && to && `from ${formatPoint(from)} to ${formatPoint(to)}`,
    points.length === 1 && `at ${formatPoint(points[0])}`,
    domain && `on ${domain}`,
    where && `where ${where}`,
  ];
  return parts.filter(Boolean).join(" ");
}

/** To the file of `-o`, or to standard output once all is read. */
function deliver(settings: TableSettings, session: Session, fill: (writer: TableWriter) => void): Promise<void> {
  const { output, savedFormat, digits = 15 } = settings;
  if (output !== undefined && savedFormat !== "csv")
    throw new RheokitError(`-o ${output} cannot hold a table: name a .csv file or a picture`);
  const table = withDigits(digits, (sink) => fill(new TableWriter(sink, asksForCsv(settings))));
  return output === undefined
    ? session.writeWhenDone(table)
    : session.saveFiles((files) => files.addNamed(output, table));
}

/** A row for each point of each step or file, or a graph with a curve for each column. */
export async function reportSamples(
  rows: Iterable<LabelledRow>,
  settings: TableSettings,
  session: Session,
): Promise<void> {
  let worst: Uint8Array | undefined;
  const tables = mapLazily(rows, ({ label, row }) => {
    const sampled = row.sampled as Sampled;
    worst = sampled.standings.map((x, i) => Math.min(x, worst?.[i] ?? x));
    return { label, ...sampled };
  });
  if (asksForGraph(settings)) {
    const all = [...tables];
    const curves = all.flatMap(({ label, places, values }) => {
      const xs = settings.from ? places[0].values : places[0].values.map((_, i) => i + 1);
      return values.map(({ name, values: ys }) => ({
        name: [labelText(label), (values.length > 1 || !label) && name].filter(Boolean).join(": "),
        quantity: name,
        xs,
        ys,
      }));
    });
    await (await import("../plot/output/picture.ts")).drawCurves(
      curves,
      {
        abscissa: settings.from ? "s" : "point",
        probe: probeOf(settings),
        isOfOneFile: all[0]?.label?.name !== "file",
      },
      settings,
      session,
    );
  } else if (settings.json) {
    const records = [...tables].map(({ label, places, values }) => ({
      ...(label && { [label.name]: label.cell }),
      columns: Object.fromEntries([...places, ...values].map(({ name, values: own }) => [name, [...own]])),
    }));
    session.print(toJson(records));
  } else {
    await deliver(settings, session, (writer) => {
      for (const { label, places, values } of tables) writer.addColumns([...places, ...values], label ? [label] : []);
    });
  }
  noteStandings(worst ?? new Uint8Array(0), session.note);
}

/** One note for all the steps and files. */
function noteStandings(standings: Uint8Array, note: Note): void {
  const [near, outside] = [NEAR, OUTSIDE].map((standing) => standings.filter((x) => x === standing).length);
  if (near > 0) note(`took the nearest value for ${counted(near, "point")} just outside the mesh, where it is curved`);
  if (outside > 0)
    note(
      `${outside} of ${counted(standings.length, "point")} ${outside === 1 ? "lies" : "lie"} outside the mesh, and got nan`,
    );
}

/** A row of answers for each step or file, or a graph of them over the parameter, with curves for each value of `-by`. */
export async function reportAnswers(
  rows: Iterable<LabelledRow>,
  questions: readonly Question[],
  settings: TableSettings,
  session: Session,
): Promise<void> {
  if (!asksForGraph(settings)) {
    return deliver(settings, session, (writer) => {
      for (const { label, row } of rows) {
        const cells = [...(label ? [label] : []), ...cellsOfRow(row, questions)];
        writer.addRow(
          cells.map(({ name }) => name),
          cells.map(({ cell }) => cell),
        );
      }
    });
  }
  const curves = new Map<string, { quantity: string; xs: number[]; ys: number[] }>();
  let abscissa = "";
  for (const { label, row } of rows) {
    abscissa = label?.name ?? "";
    for (const [c, { name, cell }] of cellsOfRow({ ...row, group: undefined }, questions).entries()) {
      if (typeof cell !== "number") throw new RheokitError("a graph needs numbers from every step");
      const key = `${c} ${[labelText(row.group), name].filter(Boolean).join(": ")}`;
      const curve = curves.get(key) ?? { quantity: name, xs: [], ys: [] };
      curves.set(key, curve);
      curve.xs.push(Number(label?.cell));
      curve.ys.push(cell);
    }
  }
  const named = Array.from(curves, ([key, { quantity, xs, ys }]) => ({
    name: key.replace(/^\d+ /, ""),
    quantity,
    xs: Float64Array.from(xs),
    ys: Float64Array.from(ys),
  }));
  await (await import("../plot/output/picture.ts")).drawCurves(
    named,
    { abscissa, probe: probeOf(settings, questions) },
    settings,
    session,
  );
}
