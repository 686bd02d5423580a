import { sameItems } from "../../../base/arrays.ts";
import { once } from "../../../base/lazy.ts";
import { END, type Scanner } from "../../../text/scanner.ts";
import { POLY_LINE, POLY_VERTEX, POLYGON, STRIP } from "../../cells/vtk-kinds.ts";
import { type Contents, globalsOf, joinedCells } from "../../parts/piece.ts";
import {
  checkGridSize,
  countsOf,
  type Extent,
  extentOf,
  gridCells,
  gridPoints,
  imagePoints,
} from "../../parts/structured.ts";
import { uniformCellsIn } from "../uniform-cells.ts";
import type { LegacyCells } from "./arrays.ts";
import { type LegacyArray, listOf, readArrays, readCellList } from "./arrays.ts";
import { VtkInput } from "./input.ts";
import type { LegacyNumbers } from "./numbers.ts";
import { heldNumbers } from "./numbers.ts";

/** VTK numbers the cells of polygonal data in this order, whatever the order of the file. */
const POLYDATA_TYPES = new Map([
  ["VERTICES", POLY_VERTEX],
  ["LINES", POLY_LINE],
  ["POLYGONS", POLYGON],
  ["TRIANGLE_STRIPS", STRIP],
]);

/** A legacy file with any kind of dataset. */
export function readLegacyVtk(scanner: Scanner): Contents {
  const input = new VtkInput(scanner);
  const box = {
    origin: [0, 0, 0],
    spacing: [1, 1, 1],
    direction: undefined as number[] | undefined,
    axes: [] as Float64Array[],
  };
  const [globals, pointData, cellData]: LegacyArray[][] = [[], [], []];
  const lists = new Map<string, LegacyCells>();
  let [arrays, rows] = [globals, 0];
  let points: LegacyNumbers | undefined;
  let untyped: Omit<LegacyCells, "types"> | undefined;
  let extent: Extent | undefined;
  let cellLine = 1;
  const numbers = (count: number, read: () => number): number[] => Array.from({ length: count }, read);
  while (scanner.peek() !== END) {
    const keyword = input.keyword("a keyword");
    const polyType = POLYDATA_TYPES.get(keyword);
    if (polyType || keyword === "CELLS") cellLine = scanner.line;
    if (keyword === "DATASET") input.keyword("the type of the dataset");
    else if (keyword === "POINTS") {
      if (points) scanner.fail("the file has POINTS twice");
      points = input.array(3 * scanner.count("the number of POINTS"), input.type(), keyword, 3);
    } else if (keyword === "CELLS") untyped = readCellList(input, keyword);
    else if (keyword === "CELL_TYPES") {
      const types = input.indices(scanner.count("the number of CELL_TYPES"), "int", keyword);
      if (untyped?.offsets.storedCount !== types.storedCount)
        scanner.fail(`there are ${types.storedCount} CELL_TYPES for ${untyped?.offsets.storedCount ?? 0} CELLS`);
      lists.set("CELLS", { ...untyped, types });
    } else if (polyType) {
      if (lists.has(keyword)) scanner.fail(`the file has ${keyword} twice`);
      const list = readCellList(input, keyword);
      lists.set(keyword, { ...list, types: heldNumbers(new Int32Array(list.offsets.storedCount).fill(polyType)) });
    } else if (keyword === "DIMENSIONS")
      extent = { sizes: numbers(3, () => scanner.count("a number of points")), starts: [0, 0, 0] };
    else if (keyword === "EXTENT") extent = extentOf(numbers(6, () => scanner.integer("an index")));
    else if (keyword === "ORIGIN") box.origin = numbers(3, () => scanner.real("a coordinate"));
    else if (keyword === "DIRECTION") box.direction = numbers(9, () => scanner.real("a direction"));
    else if (keyword === "SPACING" || keyword === "ASPECT_RATIO")
      box.spacing = numbers(3, () => scanner.real("a spacing"));
    else if (/^[XYZ]_COORDINATES$/.test(keyword)) {
      box.axes["XYZ".indexOf(keyword[0])] = input
        .array(scanner.count(`the number of ${keyword}`), input.type(), keyword)
        .reals();
    } else if (keyword === "POINT_DATA" || keyword === "CELL_DATA") {
      [arrays, rows] = [keyword === "POINT_DATA" ? pointData : cellData, scanner.count(`the size of ${keyword}`)];
    } else arrays.push(...readArrays(input, keyword, rows));
  }
  if (untyped && !lists.has("CELLS")) scanner.failAtEnd("CELL_TYPES");
  const ordered = ["CELLS", ...POLYDATA_TYPES.keys()].flatMap((keyword) => lists.get(keyword) ?? []);
  const cellCount = ordered.reduce((sum, { types }) => sum + types.storedCount, 0);
  const counts = extent ? countsOf(extent) : { pointCount: (points?.storedCount ?? 0) / 3, cellCount };
  checkRows(scanner, pointData, counts.pointCount, "points");
  checkRows(scanner, cellData, counts.cellCount, "cells");
  const common = {
    ...counts,
    pointData,
    cellData,
    isBeforeVtk9: input.version < 5,
    fail: (reason: string) => scanner.fail(reason, cellLine),
  };
  const fieldData = globalsOf(globals);
  if (!extent) {
    const [only] = ordered.length === 1 ? ordered : [];
    const cells = once(() => (only ? listOf(only) : joinedCells(ordered.map(listOf))));
    const uniformCells = once(() => only && uniformCellsIn((name) => only[name], cellCount));
    return {
      ...fieldData,
      pieces: [{ ...common, points: () => points?.reals() ?? new Float64Array(0), cells, uniformCells }],
    };
  }
  const grid = extent;
  checkGridSize(common);
  const axes = grid.sizes.map((size, axis) => box.axes[axis] ?? (size === 1 ? [0] : []));
  if (
    box.axes.length > 0 &&
    !sameItems(
      axes.map(({ length }) => length),
      grid.sizes,
    )
  )
    scanner.fail("the coordinates along the axes do not fit the DIMENSIONS");
  if (points && points.storedCount !== 3 * counts.pointCount)
    scanner.fail(`DIMENSIONS announces ${counts.pointCount} points, but there are ${points.storedCount / 3}`);
  const implied = (): Float64Array =>
    box.axes.length > 0 ? gridPoints(axes) : imagePoints(grid, box.origin, box.spacing, box.direction);
  return {
    ...fieldData,
    pieces: [{ ...common, points: () => points?.reals() ?? implied(), cells: once(() => gridCells(grid)) }],
  };
}

function checkRows(scanner: Scanner, arrays: readonly LegacyArray[], count: number, what: string): void {
  const wrong = arrays.find(({ rows }) => rows !== count);
  if (wrong) scanner.fail(`the array ${wrong.name} has ${wrong.rows} rows for ${count} ${what}`, wrong.line);
}
