import { gatherRows } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import { componentNames, type ValueKind, valueType } from "../../fem/approximation.ts";
import { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import type { Assembled } from "../../mesh/assemble.ts";
import { usableNames } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { positionsByLabel, type RawMesh } from "../../mesh/raw-mesh.ts";
import type { VtkInput } from "./input.ts";

export interface DataArray {
  readonly name: string;
  readonly type: string;
  readonly width: number;
  readonly values: Float64Array;
  readonly line: number;
}

const WIDTHS = new Map([
  ["VECTORS", 3],
  ["NORMALS", 3],
  ["TENSORS", 9],
  ["TENSORS6", 6],
  ["GLOBAL_IDS", 1],
  ["PEDIGREE_IDS", 1],
  ["EDGE_FLAGS", 1],
]);

/** The arrays that one keyword of a data section brings. */
export function readArrays(input: VtkInput, keyword: string, rows: number): DataArray[] {
  const { scanner } = input;
  const { line } = scanner;
  const width = (): number => scanner.count("the number of components");
  const read = (name: string, columns: number, count: number, type: string): DataArray[] => {
    if (type.includes("string")) input.skipStrings(columns * count);
    else if (columns > 0)
      return [{ name, type, line, width: columns, values: input.array(columns * count, type, name) }];
    return [];
  };
  const colourType = input.binary ? "unsigned_char" : "float";
  const fixedWidth = WIDTHS.get(keyword);
  if (fixedWidth) return read(input.name(), fixedWidth, rows, input.type());
  if (keyword === "TEXTURE_COORDINATES") return read(input.name(), width(), rows, input.type());
  if (keyword === "COLOR_SCALARS") return read(input.name(), width(), rows, colourType);
  if (keyword === "LOOKUP_TABLE")
    return read(input.name(), 4, scanner.count("the size of the table"), colourType).slice(1);
  if (keyword === "SCALARS") {
    const [name, type] = [input.name(), input.type()];
    const columns = /^\d/.test(scanner.peekLine()) ? width() : 1;
    if (/^\s*LOOKUP_TABLE/i.test(scanner.preview(64))) for (let i = 0; i < 2; i++) input.name();
    return read(name, columns, rows, type);
  }
  if (keyword !== "FIELD") scanner.unexpected("a VTK keyword", keyword);
  input.name();
  const arrays: DataArray[] = [];
  for (let left = scanner.count("the number of arrays"); left > 0; left--) {
    const name = input.name();
    if (name !== "NULL_ARRAY") arrays.push(...read(name, width(), scanner.count("the number of rows"), input.type()));
  }
  return arrays;
}

const isWhole = ({ type, width }: DataArray): boolean => width === 1 && !/float|double/.test(type);
const isMask = (array: DataArray): boolean =>
  isWhole(array) &&
  /char|int8|bit/.test(array.type) &&
  !array.name.startsWith("vtk") &&
  array.values.every((x) => x === 0 || x === 1);

/** A byte array of 0 and 1 is a domain, as we write them. Failing those, an array of labels gives `unnamedN`. */
export function addDomains(raw: RawMesh, cellData: readonly DataArray[]): void {
  const masks = cellData.filter(isMask);
  const labels = cellData.find(
    (array) => isWhole(array) && /label|material|physical|region|entityids|medit|^ref/i.test(array.name),
  );
  for (const array of masks.length > 0 || !labels ? masks : [labels]) {
    for (const [dimension, list] of raw.elements.entries()) {
      const groups = positionsByLabel(list.labels.view().map((cell) => array.values[cell]));
      groups.delete(0);
      for (const [label, members] of [...groups].sort(([a], [b]) => a - b)) {
        raw.groups.push({
          name: masks.length > 0 ? array.name : `unnamed${label}`,
          dimension,
          members,
          dropIfWhole: masks.length === 0,
        });
      }
    }
  }
}

export function fieldsOf(
  raw: RawMesh,
  assembled: Assembled,
  pointData: DataArray[],
  cellData: DataArray[],
  note?: Note,
): Map<string, Field> {
  const { mesh, elementOf } = assembled;
  const cellOf = new Int32Array(mesh.elementCount);
  for (const [position, cell] of raw.elements[raw.elementDimension].labels.view().entries())
    cellOf[elementOf[position]] = cell;
  const entries = [
    ...pointData.flatMap((array) =>
      split(mesh, `P${mesh.order}`, { ...array, values: assembled.nodeData(array.values, array.width) }, note),
    ),
    ...cellData.flatMap((array) =>
      split(mesh, "P0", { ...array, values: gatherRows(array.values, array.width, cellOf) }, note),
    ),
  ];
  const names = usableNames(entries.map(([name]) => name));
  return new Map(entries.map(([, field], i) => [names[i], field]));
}

/** The component in each column, by the number of columns. */
const COLUMNS: Record<number, string> = {
  1: "0",
  2: "0 1",
  3: "0 1 2",
  6: "00 11 22 01 12 02",
  9: "00 01 02 01 11 12 02 12 22",
};

/** One field, or a scalar for each column of an array that is no vector or tensor. */
function split(mesh: Mesh, basis: string, { name, width, values }: DataArray, note?: Note): [string, Field][] {
  const columnOf = (c: number): Float64Array =>
    new Float64Array(values.length / width).map((_, row) => values[row * width + c]);
  if (!(width in COLUMNS)) {
    const columns = Array.from({ length: width }, (_, c) => ({
      name: `${name}_${c}`,
      type: "",
      line: 0,
      width: 1,
      values: columnOf(c),
    }));
    return columns.flatMap((column) => split(mesh, basis, column));
  }
  const held = COLUMNS[width].split(" ");
  const kind: ValueKind = width === 1 ? "scalar" : width <= 3 ? "vector" : "tensor";
  // VTK pads to three dimensions with zeros.
  const used = held.flatMap((component, c) =>
    width > 1 && columnOf(c).some((x) => x !== 0) ? [...component].map(Number) : [],
  );
  const type = valueType(kind, Math.max(Math.min(mesh.dimension, width), ...used.map((axis) => axis + 1)), "cartesian");
  const columns = componentNames(type).map((component) => [held.indexOf(component), held.lastIndexOf(component)]);
  const own = new Float64Array((values.length / width) * columns.length);
  let symmetric = true;
  for (let i = 0; i < own.length; i++) {
    const [first, last] = columns[i % columns.length];
    const row = Math.floor(i / columns.length) * width;
    const [a, b] = [values[row + first], values[row + last]];
    own[i] = a === b ? a : (a + b) / 2;
    if (Math.abs(a - b) > 1e-6 * Math.abs(a + b)) symmetric = false;
  }
  if (!symmetric) note?.(`kept the symmetric part of the tensor ${name}`);
  return [[name, Field.from(new Space(mesh, { basis, type }), own)]];
}
