import type { Note } from "../../../base/errors.ts";
import { allFinite } from "../../../kernels/tables.ts";
import { NEWLINE, type Sink, SPACE } from "../../../text/sink.ts";
import type { VtkGrid } from "../grid.ts";
import { type GridArray, wholeOf } from "../grid-array.ts";

/** The legacy format, as text. */
export function writeVtk(sink: Sink, grid: VtkGrid, note?: Note): void {
  const [points, connectivity, ends, types] = [
    wholeOf(grid.points),
    wholeOf(grid.connectivity),
    wholeOf(grid.ends),
    wholeOf(grid.types),
  ];
  sink.text(
    `# vtk DataFile Version 3.0\nrheokit\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS ${points.length / 3} double\n`,
  );
  sink.rows(points, 3);
  sink.text(`CELLS ${types.length} ${types.length + connectivity.length}\n`);
  for (let cell = 0, start = 0; cell < types.length; start = ends[cell++]) {
    sink.integer(ends[cell] - start, SPACE);
    sink.integers(connectivity, start, ends[cell] - start, 0, NEWLINE);
  }
  sink.text(`CELL_TYPES ${types.length}\n`);
  for (const type of types) sink.integer(type, NEWLINE);
  writeData(sink, "POINT_DATA", points.length / 3, grid.pointData, note);
  writeData(sink, "CELL_DATA", types.length, grid.cellData, note);
}

/** By default VTK reads only the first scalars, vectors and tensors, and every array of a `FIELD`. */
function writeData(sink: Sink, section: string, rows: number, arrays: readonly GridArray[], note?: Note): void {
  if (arrays.length > 0) sink.text(`${section} ${rows}\n`);
  const firsts = [1, 3, 9].flatMap(
    (width) => arrays.find((array) => array.width === width && array.Type === Float64Array) ?? [],
  );
  const others = arrays.filter((array) => !firsts.includes(array));
  for (const array of [...firsts, ...others]) {
    const [{ width }, table] = [array, wholeOf(array)];
    if (table instanceof Float64Array && !allFinite(table))
      note?.("the values hold nan or inf, which VTK 9.1 cannot read as text: a .vtu file keeps them");
    const name = array.name.replace(/[^!$&-~]/gu, (c) => (c === '"' ? "%22" : encodeURIComponent(c)));
    if (array === others[0]) sink.text(`FIELD FieldData ${others.length}\n`);
    if (others.includes(array))
      sink.text(`${name} ${width} ${rows} ${table instanceof Float64Array ? "double" : "unsigned_char"}\n`);
    else
      sink.text(
        width === 1
          ? `SCALARS ${name} double 1\nLOOKUP_TABLE default\n`
          : `${width === 3 ? "VECTORS" : "TENSORS"} ${name} double\n`,
      );
    if (table instanceof Float64Array) sink.rows(table, width);
    else for (const flag of table) sink.integer(flag, NEWLINE);
  }
}
