import Papa from "papaparse";
import { counted, InputError, type Note, quote } from "../../base/errors.ts";
import { decodeText } from "../../text/encoding.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import type { Scanner } from "../../text/scanner.ts";

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** A comma in a cell can only be a decimal one, since the cells are already parted. */
function numberIn(cell = ""): number | undefined {
  const value = parseRealToken(
    cell
      .trim()
      .replace(/^\u2212/, "-")
      .replace(/^([-+]?\d*),(\d+(?:[ed][-+]?\d+)?)$/i, "$1.$2"),
  );
  return value !== undefined && Number.isFinite(value) ? value : undefined;
}

const numericColumns = ({ cells }: Row): number[] => [...cells.keys()].filter((c) => numberIn(cells[c]) !== undefined);

/** `x`, `X (m)`, `# x`, or ParaView's `Points:0`. */
function axisOf(cell: string): number {
  const [, letter, digit] = /^[#%\s]*(?:([xyz])\s*(?:[([/].*)?|points[:_]([012]))\s*$/i.exec(cell) ?? [];
  return letter ? "xyz".indexOf(letter.toLowerCase()) : Number(digit ?? -1);
}

function rowsOf(text: string, delimiter: string): Row[] {
  // Blanks part cells in any number, and a unit in brackets belongs to the name before it.
  const tidy = (line: string): string =>
    line
      .trim()
      .replace(/^[#%]\s+(?=[xyz]\b)/i, "")
      .replace(/\s+(?=[([])/g, "")
      .replace(/\s+/g, " ");
  const source = delimiter === " " ? text.split("\n").map(tidy).join("\n") : text;
  let line = 1;
  return Papa.parse<string[]>(source, { delimiter, newline: "\n" }).data.flatMap((cells) => {
    const row = { line, cells };
    line += cells.join("").split("\n").length;
    return cells.some((cell) => cell.trim() !== "") ? [row] : [];
  });
}

/** The rows, parted by the first sign that gives most of them enough numbers. */
function partedRows(text: string, dimension: number): Row[] {
  const scored = ["\t", ";", ",", " "].map((delimiter) => {
    const rows = rowsOf(text, delimiter);
    const fits = (row: Row): boolean =>
      row.cells.length > (delimiter === " " ? 0 : 1) &&
      numericColumns(row).length >= dimension &&
      // "0,5 0,3" is two numbers, not three.
      !(delimiter === "," && row.cells.some((cell) => /^\s*\d+[\s;]+[-+]?\d/.test(cell)));
    return { rows, score: rows.filter(fits).length };
  });
  const isOneColumn =
    dimension === 1 &&
    scored[3].rows.every(({ cells }) => cells.length === 1 && !cells[0].includes(".")) &&
    !/[a-z]\s*,/i.test(text);
  return isOneColumn ? scored[3].rows : scored.reduce((best, next) => (next.score > best.score ? next : best)).rows;
}

/** The points of a table as people save it, three coordinates each. */
export function readPoints(scanner: Scanner, dimension: number, note?: Note): Float64Array {
  const rows = partedRows(decodeText(scanner.takeRest()).replace(/\r\n?/g, "\n"), dimension);
  const fail = (reason: string, line?: number): never => {
    throw new InputError(scanner.file, line, reason);
  };
  const header = rows.find(
    (row) =>
      row.cells.some((cell) => axisOf(cell) === 0) &&
      numericColumns(row).length === 0 &&
      (dimension < 2 || row.cells.length > 1),
  );
  const isComment = ({ cells }: Row): boolean =>
    /^\s*(#\s|%|#$)/.test(cells[0]) || (cells[0].startsWith("#") && numberIn(cells[1]) === undefined);
  const after = rows.filter((row) => row.line > (header?.line ?? 0) && !isComment(row));
  const first = after.findIndex((row) => numericColumns(row).length >= (header ? 1 : dimension));
  if (first < 0) fail(`no row has the ${dimension} coordinates of a point`);
  const lost = after.slice(0, first).find((row) => numericColumns(row).length > 0);
  if (lost)
    note?.(`${scanner.file}:${lost.line}: took this line for a title, since it has fewer than ${dimension} numbers`);
  const numeric = numericColumns(after[first]);
  const columns = header
    ? [0, 1, 2].map((axis) => header.cells.findIndex((cell) => axisOf(cell) === axis))
    : numeric.slice(0, numeric.length === 3 ? 3 : dimension);
  if (header && columns.slice(0, dimension).includes(-1))
    fail(`the header has no column ${"xyz"[columns.indexOf(-1)]}`, header.line);
  if (!header && numeric.length > dimension)
    note?.(
      `${scanner.file}: no header names the columns x, y, z, so took the first ${counted(columns.length, "column")} of numbers`,
    );
  const data = after.slice(first);
  const points = new Float64Array(3 * data.length);
  for (const [i, { line, cells }] of data.entries()) {
    const width = (header ?? data[0]).cells.length;
    if (cells.slice(width).some((cell) => numberIn(cell) !== undefined))
      fail(`this row has ${cells.length} columns, and the first has ${width}`, line);
    for (const [axis, column] of columns.entries()) {
      if (column >= 0)
        points[3 * i + axis] =
          numberIn(cells[column]) ??
          fail(`expected a number for ${"xyz"[axis]}, found ${quote(cells[column] ?? "")}`, line);
    }
  }
  return points;
}
