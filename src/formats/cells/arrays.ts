// The arrays of other programs, as fields.

import { once } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { componentNames, parseApproximation, SCALAR, type ValueType, valueType } from "../../fem/approximation.ts";
import { fullType, TensorShape, withType } from "../../fem/components.ts";
import { Field } from "../../fem/field.ts";
import { resample } from "../../fem/node-positions.ts";
import { Space } from "../../fem/space.ts";
import { columnsOf } from "../../kernels/tables.ts";
import type { Assembled } from "../../mesh/assembled.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { tableOf } from "../../ops/sample.ts";
import { type Entry, withMarks } from "../dataset.ts";

/** What our own files record of a field, beyond what their format has room for. */
export interface OwnField {
  readonly name: string;
  /** As a `.field` file has it. */
  readonly space: string;
  /** Whether the name is only a stand-in. */
  readonly unmarked?: boolean;
}

export interface ForeignArray {
  readonly name: string;
  readonly width: number;
  /** On the mesh, in a Lagrange basis, with `width` values at each node. */
  read(): { mesh: Mesh; basis: string; values: Float64Array };
  /** Of a scalar: its values in any order, if they can be had without the mesh. */
  quickValues?(): Float64Array | undefined;
  isDomain?(): boolean;
}

/** The type of the values in that many columns. Six are a symmetric tensor in VTK's order. */
const TYPES = new Map([
  [1, SCALAR],
  [2, fullType("vector", 2)],
  [3, fullType("vector", 3)],
  [6, valueType("tensor", 3, "cartesian")],
  [9, fullType("tensor", 3)],
]);
const FROM_VTK_ORDER = [0, 3, 1, 5, 4, 2];

/** Formats pad to three dimensions with zeros, and give every entry of a symmetric tensor. */
export function leastTypeOf(values: Float64Array, given: ValueType, mesh: Mesh): ValueType {
  if (given.kind === "scalar") return given;
  const names = componentNames(given);
  const isUsed = (c: number): boolean => {
    for (let i = c; i < values.length; i += names.length) if (values[i] !== 0) return true;
    return false;
  };
  const axes = names.flatMap((name, c) => (isUsed(c) ? [...name].map(Number) : []));
  const dimension = Math.max(Math.min(mesh.dimension, given.dimension), ...axes.map((axis) => axis + 1));
  if (!given.unsymmetric) return valueType(given.kind, dimension, "cartesian");
  const shape = new TensorShape(given.dimension);
  for (let start = 0; start < values.length; start += names.length) shape.see(values, start);
  const least = shape.leastType(mesh.coordinateSystem);
  return least.coordinateSystem === "cartesian" ? { ...least, dimension } : least;
}

function fieldOfArray(array: ForeignArray, given: ValueType, own?: OwnField): Field {
  const { mesh, basis, values: stored } = array.read();
  const values = array.width === 6 ? columnsOf(stored, 6, FROM_VTK_ORDER) : stored;
  const recorded = own && parseApproximation(own.space, () => mesh);
  const type = recorded?.type.kind === given.kind ? recorded.type : leastTypeOf(values, given, mesh);
  const field = Field.from(new Space(mesh, { basis, type }), withType(values, given, type));
  if (!recorded || recorded.basis === basis) return field;
  const space = new Space(mesh, { basis: recorded.basis, type });
  return Field.from(space, resample(mesh, tableOf(field), space.degree, space.numbering).table);
}

/** An array that is no scalar, vector or tensor gives a scalar for each of its columns. */
export function entriesOfArrays(arrays: readonly ForeignArray[], owns: readonly OwnField[] = []): Entry[] {
  // A format may keep its arrays by kind, and the first field is the one that commands take.
  const rankOf = ({ name }: ForeignArray): number => owns.findIndex((own) => own.name === name) >>> 0;
  const entries = arrays
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .flatMap((array): (Entry & { spelling: string })[] => {
      const { name, width, isDomain, quickValues } = array;
      const type = TYPES.get(width);
      if (type) {
        const read = once(() =>
          fieldOfArray(
            array,
            type,
            owns.find((own) => own.name === name),
          ),
        );
        const isQuick = quickValues && width === 1 && owns.length === 0;
        return [
          { spelling: name, read, isDomain, pieces: isQuick ? () => [quickValues() ?? read().values] : undefined },
        ];
      }
      const whole = once(array.read);
      return Array.from({ length: Math.min(width, limits.columns) }, (_, c) => {
        const column = (): ReturnType<ForeignArray["read"]> => ({
          ...whole(),
          values: columnsOf(whole().values, width, [c]),
        });
        return { spelling: `${name}_${c}`, read: once(() => fieldOfArray({ name, width: 1, read: column }, SCALAR)) };
      });
    });
  return withMarks(entries).map((entry) =>
    owns.some(({ name, unmarked }) => unmarked && name === entry.spelling)
      ? { ...entry, mark: undefined, spelling: undefined, aliases: [entry.spelling ?? ""] }
      : entry,
  );
}

/** Data at the points of a file. Where points were joined, it may jump. */
export function pointValues(
  assembled: Assembled,
  table: Float64Array,
  width: number,
  jumps: boolean | (() => void),
): { basis: string; values: Float64Array } {
  const basis = `P${assembled.mesh.order}`;
  if (!assembled.raw.unjoined) return { basis, values: assembled.nodeData(table, width) };
  const unjoined = assembled.unjoinedData(table, width);
  if (typeof jumps === "function") {
    const values = assembled.nodeData(table, width);
    if (assembled.isContinuous(unjoined, values, width)) return { basis, values };
    jumps();
  }
  return { basis: `${basis}d`, values: unjoined };
}
