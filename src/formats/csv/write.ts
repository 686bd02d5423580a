import { RheokitError } from "../../base/errors.ts";
import { forEachPiece, PIECE_ROWS } from "../../kernels/workspace.ts";
import { formatReal } from "../../text/format-real.ts";
import { COMMA, NEWLINE, type Sink, SPACE } from "../../text/sink.ts";
import type { Dataset } from "../dataset.ts";
import { namedFields, withoutProducts } from "../entries.ts";
import type { Label } from "./table.ts";
import { type Columns, columnsAtNodes } from "./table.ts";

/** A spreadsheet would run text that starts with one of these signs as a formula, so an apostrophe goes before it. */
function csvText(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\r\n\t]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Writes tables one after another, under one header if it is CSV, or else with blanks between the numbers. */
export class TableWriter {
  private header?: string;

  constructor(
    private readonly sink: Sink,
    private readonly isCsv: boolean,
  ) {}

  private start(names: readonly string[]): void {
    const header = `${names.map(csvText).join(",")}\n`;
    if (this.header === undefined && this.isCsv) this.sink.text(header);
    else if (this.header !== undefined && this.header !== header && this.isCsv)
      throw new RheokitError("the columns change from one step or file to the next: choose a field with -mark");
    this.header = header;
  }

  private joined(cells: readonly (string | number)[]): string {
    const text = (cell: string | number): string =>
      typeof cell === "number" ? formatReal(cell, this.sink.digits) : this.isCsv ? csvText(cell) : cell;
    return cells.map(text).join(this.isCsv ? "," : " ");
  }

  addRow(names: readonly string[], cells: readonly (string | number)[]): void {
    this.start(names);
    this.sink.text(`${this.joined(cells)}\n`);
  }

  /** `labels` are columns that have the same in every row: the parameter of a step, or a file. */
  addColumns(columns: Columns, labels: readonly Label[]): void {
    const { sink } = this;
    this.start([...labels, ...columns].map(({ name }) => name));
    const prefix = new TextEncoder().encode(this.joined([...labels.map(({ cell }) => cell), ""]));
    const [width, total, separator] = [columns.length, columns[0].values.length, this.isCsv ? COMMA : SPACE];
    const gaps = columns.map((_, c) => String.fromCharCode(c + 1 < width ? separator : NEWLINE));
    const rows = new Float64Array(Math.min(total, PIECE_ROWS) * width);
    forEachPiece(total, (first, count) => {
      for (const [c, { values }] of columns.entries())
        for (let i = 0; i < count; i++) rows[i * width + c] = values[first + i];
      if (labels.length === 0) sink.table(rows.subarray(0, count * width), gaps);
      for (let i = 0; labels.length > 0 && i < count; i++) {
        sink.bytes(prefix);
        sink.reals(rows, i * width, width, separator, NEWLINE);
      }
    });
  }
}

/** A row for each node of each step. */
export function writeCsv(sink: Sink, { key, isSeries, steps }: Dataset): void {
  const table = new TableWriter(sink, true);
  for (const { value, entries, picks } of steps)
    table.addColumns(
      columnsAtNodes(namedFields(withoutProducts(entries)), picks),
      isSeries ? [{ name: key, cell: value }] : [],
    );
}
