import { mapLazily, once } from "../../base/lazy.ts";
import { checkEntityCount } from "../../base/limits.ts";
import { assemble, type MeshContext } from "../../mesh/assemble.ts";
import { RawMesh } from "../../mesh/raw-mesh.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import { type Dataset, entryOf, oneStep } from "../dataset.ts";
import { CellCollector, type CellList, readCellList } from "./cells.ts";
import { addDomains, type DataArray, fieldsOf, readArrays } from "./data.ts";
import { VtkInput } from "./input.ts";
import { POLY_LINE, POLY_VERTEX, POLYGON, STRIP } from "./kinds.ts";

/** A grid with no data is all header, so nothing else bounds the memory that it asks for. */
const BARE_GRID_POINTS = 2 ** 22;

const POLYDATA_TYPES = new Map([
  ["VERTICES", POLY_VERTEX],
  ["LINES", POLY_LINE],
  ["POLYGONS", POLYGON],
  ["TRIANGLE_STRIPS", STRIP],
]);

/** A legacy file with any kind of dataset. */
export function readVtk(scanner: Scanner, context: MeshContext): Dataset {
  const input = new VtkInput(scanner);
  const raw = new RawMesh();
  const cells = new CellCollector(input, raw);
  const box = { sizes: [] as number[], origin: [0, 0, 0], spacing: [1, 1, 1], axes: [] as Float64Array[] };
  const [globals, pointData, cellData]: DataArray[][] = [[], [], []];
  let [arrays, rows] = [globals, 0];
  let list: CellList | undefined;
  const triple = (what: string): number[] => [0, 1, 2].map(() => scanner.real(what));
  while (scanner.peek() !== END) {
    const keyword = input.keyword("a keyword");
    const polyType = POLYDATA_TYPES.get(keyword);
    if (keyword === "DATASET") input.keyword("the type of the dataset");
    else if (keyword === "POINTS") {
      if (raw.nodeCount > 0) scanner.fail("the file has POINTS twice");
      raw.coordinates = input.array(3 * scanner.count("the number of POINTS"), input.type(), keyword);
    } else if (keyword === "CELLS") list = readCellList(input, keyword);
    else if (keyword === "CELL_TYPES") {
      const types = input.array(scanner.count("the number of CELL_TYPES"), "int", keyword);
      if (list?.starts.length !== types.length)
        scanner.fail(`there are ${types.length} CELL_TYPES for ${list?.starts.length ?? 0} CELLS`);
      cells.addList(list, (cell) => types[cell]);
    } else if (polyType) cells.addList(readCellList(input, keyword), () => polyType);
    else if (keyword === "DIMENSIONS") box.sizes = [0, 1, 2].map(() => scanner.count("a number of points"));
    else if (keyword === "ORIGIN") box.origin = triple("a coordinate");
    else if (keyword === "SPACING" || keyword === "ASPECT_RATIO") box.spacing = triple("a spacing");
    else if (/^[XYZ]_COORDINATES$/.test(keyword)) {
      box.axes["XYZ".indexOf(keyword[0])] = input.array(
        scanner.count(`the number of ${keyword}`),
        input.type(),
        keyword,
      );
    } else if (keyword === "POINT_DATA" || keyword === "CELL_DATA") {
      [arrays, rows] = [keyword === "POINT_DATA" ? pointData : cellData, scanner.count(`the size of ${keyword}`)];
    } else arrays.push(...readArrays(input, keyword, rows));
  }
  const checkRows = (data: DataArray[], count: number, what: string): void => {
    const wrong = data.find(({ values, width }) => values.length !== count * width);
    if (wrong)
      scanner.fail(
        `the array ${wrong.name} has ${wrong.values.length / wrong.width} rows for ${count} ${what}`,
        wrong.line,
      );
  };
  if (box.sizes.length > 0) {
    const count = box.sizes[0] * box.sizes[1] * box.sizes[2];
    checkEntityCount(count, "points");
    checkRows(pointData, count, "points");
    checkRows(
      cellData,
      box.sizes.reduce((product, size) => product * Math.max(size - 1, 1), 1),
      "cells",
    );
    if (raw.nodeCount === 0) {
      if (count > BARE_GRID_POINTS && pointData.length + cellData.length === 0)
        scanner.fail(`DIMENSIONS announces ${count} points, but there is no data`);
      raw.coordinates = new Float64Array(3 * count).map((_, i) => {
        const axis = i % 3;
        const step = Math.floor(i / 3 / [1, box.sizes[0], box.sizes[0] * box.sizes[1]][axis]) % box.sizes[axis];
        return box.axes[axis]?.[step] ?? box.origin[axis] + step * box.spacing[axis];
      });
    }
    if (raw.nodeCount !== count) scanner.fail(`DIMENSIONS announces ${count} points, but there are ${raw.nodeCount}`);
    cells.addGrid(box.sizes);
  }
  checkRows(pointData, raw.nodeCount, "points");
  checkRows(cellData, cells.count, "cells");
  addDomains(raw, cellData);
  const assembled = assemble(raw, scanner.file, context);
  const time = globals.find(({ name }) => /^time(value)?$/i.test(name))?.values[0];
  const fields = once(() => fieldsOf(raw, assembled, pointData, cellData, context.note));
  const entries = { [Symbol.iterator]: () => mapLazily(fields(), ([mark, field]) => entryOf(field, { mark })) };
  return oneStep({ mesh: () => assembled.mesh, value: time ?? 0, entries });
}
