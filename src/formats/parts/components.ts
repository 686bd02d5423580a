// Which component of a vector or tensor each column of an array is.

import { sequence } from "../../base/arrays.ts";
import { componentNames, SCALAR, type ValueType, valueType } from "../../fem/approximation.ts";
import { fullType, TensorShape } from "../../fem/components.ts";
import { columnsOf } from "../../kernels/tables.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { PieceArray } from "./piece.ts";

/** The type of an array, and for each of its components the column that has it, or -1. */
export interface ColumnLayout {
  readonly type: ValueType;
  readonly columns: readonly number[];
}

const VTK_ORDER = ["00", "11", "22", "01", "12", "02"];

/** `XY`, `S12` and `stress_xy` are all 01. Undefined unless all names are of one kind, and differ. */
export function componentsNamed(names: readonly (string | undefined)[]): string[] | undefined {
  const endings = names.map((name) => /([xyz]{1,2}|[0-3]{1,2})$/i.exec(name?.trim() ?? "")?.[0].toLowerCase() ?? "");
  const origin = endings.some((ending) => ending.includes("0")) ? "012" : "123";
  const axisOf = (letter: string): number => Math.max("xyz".indexOf(letter), origin.indexOf(letter));
  const components = endings.map((ending) => [...ending].map(axisOf).join(""));
  const stems = new Set(names.map((name = "", i) => name.trim().slice(0, name.trim().length - endings[i].length)));
  const isSound =
    stems.size === 1 && components.every((each) => /^[012]{1,2}$/.test(each) && each.length === components[0].length);
  return isSound && new Set(components).size === components.length ? components : undefined;
}

/** Of the least type in three dimensions that has these components. */
function layoutOfComponents(components: readonly string[]): ColumnLayout {
  const mirrored = (name: string): string => [...name].reverse().join("");
  const isUnsymmetric = components.some((name) => name !== mirrored(name) && components.includes(mirrored(name)));
  const type =
    components[0].length === 1
      ? fullType("vector", components.includes("2") ? 3 : 2)
      : valueType("tensor", 3, "cartesian", isUnsymmetric);
  const columnOf = (name: string): number =>
    components.includes(name) || isUnsymmetric ? components.indexOf(name) : components.indexOf(mirrored(name));
  return { type, columns: componentNames(type).map(columnOf) };
}

/** Whether the order that a user gives is for this array. DOLFINx pads the four values of a 2D tensor to nine. */
export function takesOrder(
  { width, componentNames }: ArrayColumns,
  order?: readonly string[],
): order is readonly string[] {
  if (!order || (componentNames && componentsNamed(componentNames))) return false;
  return width === order.length || (width === 9 && order.length === 4);
}

/** Undefined for an array that is no scalar, vector or tensor. */
export function layoutOf(array: ArrayColumns, givenOrder?: readonly string[]): ColumnLayout | undefined {
  const { width, componentNames: names, tensorOrder } = array;
  if (width === 1) return { type: SCALAR, columns: [0] };
  const named = names?.length === width ? componentsNamed(names) : undefined;
  if (named) return layoutOfComponents(named);
  if (takesOrder(array, givenOrder)) return layoutOfComponents(givenOrder);
  if (tensorOrder?.length === width) return layoutOfComponents(tensorOrder);
  if (width === 6) return layoutOfComponents(VTK_ORDER);
  if (![2, 3, 9].includes(width)) return undefined;
  return { type: width === 9 ? fullType("tensor", 3) : fullType("vector", width), columns: [...sequence(width)] };
}

export function inLayout(table: Float64Array, width: number, { columns }: ColumnLayout): Float64Array {
  const isInPlace = width === columns.length && columns.every((column, c) => column === c);
  return isInPlace ? table : columnsOf(table, width, columns);
}

/** Whether a column has anything but zeros, and gaps if the file leaves those. */
export function isColumnUsed(table: Float64Array, width: number, column: number, hasGaps = false): boolean {
  for (let i = column; i < table.length; i += width)
    if (table[i] !== 0 && !(hasGaps && Number.isNaN(table[i]))) return true;
  return false;
}

/** Formats pad to three dimensions with zeros, and give every entry of a symmetric tensor. */
export function leastTypeOf(values: Float64Array, given: ValueType, mesh: Mesh, hasGaps = false): ValueType {
  if (given.kind === "scalar") return given;
  const names = componentNames(given);
  const least = Math.min(mesh.dimension, given.dimension);
  const reachOf = (name: string): number => Math.max(...[...name].map(Number)) + 1;
  const used = names.filter((name, c) => reachOf(name) > least && isColumnUsed(values, names.length, c, hasGaps));
  const dimension = Math.max(least, ...used.map(reachOf));
  if (!given.unsymmetric) return valueType(given.kind, dimension, "cartesian");
  const shape = new TensorShape(given.dimension);
  for (let start = 0; start < values.length; start += names.length) shape.see(values, start);
  const type = shape.leastType(mesh.coordinateSystem);
  return type.coordinateSystem === "cartesian" ? { ...type, dimension } : type;
}

/** Nine columns of which only the first four have values, and these are no pure shear. */
export function looksPadded(table: Float64Array): boolean {
  if ([4, 5, 6, 7, 8].some((column) => isColumnUsed(table, 9, column))) return false;
  for (let at = 0; at < table.length; at += 9) if (table[at + 2] !== 0 || table[at + 1] !== table[at + 3]) return true;
  return false;
}
type ArrayColumns = Pick<PieceArray, "name" | "width" | "componentNames" | "tensorOrder">;
