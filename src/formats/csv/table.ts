import { componentNames, lagrangeName, type ValueType } from "../../fem/approximation.ts";
import type { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { columnsOf, gatherRows } from "../../kernels/tables.ts";
import { listedPlaces, pickedRows } from "../../ops/listed.ts";
import type { PointSet } from "../../ops/point-set.ts";
import { sampleLattice } from "../../ops/sample.ts";
import type { DataStep } from "../dataset.ts";
import { commonMesh, type NamedFields } from "../entries.ts";

/** Columns of numbers, all of one length. */
export type Columns = readonly { readonly name: string; readonly values: Float64Array }[];

/** `p` of a scalar, `u_0` and `u_1` of a vector. */
export function columnNames(name: string, type: ValueType): string[] {
  return type.kind === "scalar" ? [name] : componentNames(type).map((component) => `${name}_${component}`);
}

function split(names: readonly string[], table: Float64Array, width = names.length): Columns {
  return names.map((name, c) => ({ name, values: columnsOf(table, width, [c]) }));
}

function fieldColumns(fields: NamedFields, valuesOf: (field: Field) => Float64Array): Columns {
  return [...fields].flatMap(([name, { field, unmarked }]) =>
    split(columnNames(unmarked ? "u" : name, field.approximation.type), valuesOf(field)),
  );
}

/** The distance along a segment, the coordinates, and the components of each field. */
export function columnsAtPoints(fields: NamedFields, points: PointSet): { places: Columns; values: Columns } {
  const dimension = Math.max(...[...fields.values()].map(({ field }) => field.mesh.dimension));
  const distance = points.distances ? [{ name: "s", values: points.distances }] : [];
  return {
    places: [...distance, ...split([..."xyz"].slice(0, dimension), points.points, 3)],
    values: fieldColumns(fields, (field) => points.valuesOf(field)),
  };
}

/** At the nodes of the least space that holds all the fields. */
export function columnsAtNodes(fields: NamedFields, picks?: DataStep["picks"]): Columns {
  const mesh = commonMesh(fields.values(), ".csv");
  const spaces = [...fields.values()].map(({ field }) => field.space);
  const degree = Math.max(...spaces.map((each) => each.degree));
  const continuous = spaces.every((each) => each.continuous);
  const common = space(mesh, lagrangeName({ degree, continuous }));
  const rows = pickedRows(common, picks?.(common));
  const listed = (table: Float64Array, width: number): Float64Array => (rows ? gatherRows(table, width, rows) : table);
  const places = listedPlaces(common);
  return [
    ...split([..."xyz"].slice(0, mesh.dimension), listed(places, mesh.dimension)),
    ...fieldColumns(fields, (field) => listed(sampleLattice(field, degree, continuous).table, field.space.components)),
  ];
}

/** One cell of a table, with the name of its column. */
export interface Label {
  readonly name: string;
  readonly cell: string | number;
}
