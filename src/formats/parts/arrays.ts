// The arrays of other programs, as fields.

import { type Note, RheokitError } from "../../base/errors.ts";
import { once, remembered } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { parseApproximation, SCALAR } from "../../fem/approximation.ts";
import { withType } from "../../fem/components.ts";
import { Field } from "../../fem/field.ts";
import { resample } from "../../fem/geometry/node-positions.ts";
import { Space } from "../../fem/space.ts";
import { columnsOf } from "../../kernels/tables.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { ownOnUnion } from "../../ops/restrict.ts";
import { tableOf } from "../../ops/sample.ts";
import { type Entry, withMarks } from "../dataset.ts";
import type { Reading } from "../format.ts";
import {
  type ColumnLayout,
  inLayout,
  isColumnUsed,
  layoutOf,
  leastTypeOf,
  looksPadded,
  takesOrder,
} from "./components.ts";
import type { OwnField } from "./own-record.ts";
import type { PieceArray } from "./piece.ts";

/** On a mesh, in a Lagrange basis, with a row of the array at each node. */
export interface PlacedValues {
  readonly mesh: Mesh;
  readonly basis: string;
  readonly values: Float64Array;
  /** Whether nan stands for no value. */
  readonly hasGaps?: boolean;
  /** Where the file has cells of lower dimension: all its rows, and the values on a domain that has its own. */
  readonly lower?: { readonly table: Float64Array; on(domain: string): PlacedValues | undefined };
}

export interface ForeignArray
  extends Pick<PieceArray, "name" | "width" | "componentNames" | "tensorOrder">,
    Pick<Entry, "role" | "remark" | "isDomain" | "quickValues"> {
  read(): PlacedValues;
}

export interface ArrayReading extends Reading {
  readonly note?: Note;
  /** Of a file of ours. */
  readonly owns?: readonly OwnField[];
}

function fieldOfArray(array: ForeignArray, layout: ColumnLayout, { owns, tensorOrder, note }: ArrayReading): Field {
  const { name, width } = array;
  const placed = array.read();
  const { mesh, basis, hasGaps, lower } = placed;
  const given = layout.type;
  if (width === 9 && takesOrder(array, tensorOrder) && tensorOrder.length < width) {
    if ([4, 5, 6, 7, 8].some((column) => isColumnUsed(placed.values, width, column, hasGaps)))
      throw new RheokitError(
        `the order of a tensor names 4 components, but ${name} has values in more of its 9 columns`,
      );
  } else if (width === 9 && !owns && !array.componentNames && mesh.elementDimension === 2 && looksPadded(placed.values))
    note?.(
      `${name} has four values and five zeros, as DOLFINx writes a 2D tensor: if it is one, give -tensor-order xx,xy,yx,yy`,
    );

  const own = owns?.find((each) => each.name === name);
  const recorded = own && parseApproximation(own.space, () => mesh);
  const values = inLayout(placed.values, width, layout);
  const type =
    recorded?.type.kind === given.kind
      ? recorded.type
      : leastTypeOf(lower ? inLayout(lower.table, width, layout) : values, given, mesh, hasGaps || lower !== undefined);
  const fieldOf = (on: PlacedValues, table = inLayout(on.values, width, layout)): Field =>
    Field.from(new Space(on.mesh, { basis: on.basis, type }), withType(table, given, type)).withOrigin({
      declared: recorded || given.kind === "scalar" ? undefined : given,
      hasGaps: on.hasGaps,
      own:
        on.lower &&
        remembered((domain: string) => {
          const names = on.mesh.domainNames(domain);
          if (names.length > 1) return ownOnUnion(fieldOf(on, table), names);
          const part = on.lower?.on(domain);
          return part && fieldOf(part);
        }),
    });
  const field = fieldOf(placed, values);
  if (!recorded || recorded.basis === basis) return field;
  const space = new Space(mesh, { basis: recorded.basis, type });
  return Field.from(space, resample(mesh, tableOf(field), space.degree, space.numbering).table);
}

function columnOf(array: ForeignArray, whole: () => PlacedValues, column: number): ForeignArray {
  const pick = (table: Float64Array): Float64Array => columnsOf(table, array.width, [column]);
  const narrowed = ({ lower, ...placed }: PlacedValues): PlacedValues => ({
    ...placed,
    values: pick(placed.values),
    lower: lower && {
      table: pick(lower.table),
      on: (domain) => [lower.on(domain)].map((part) => part && narrowed(part))[0],
    },
  });
  return { name: `${array.name}_${column}`, width: 1, role: array.role, read: () => narrowed(whole()) };
}

/** An array that is no scalar, vector or tensor gives a scalar for each of its columns. */
export function entriesOfArrays(arrays: readonly ForeignArray[], reading: ArrayReading = {}): Entry[] {
  const { owns = [], tensorOrder, note } = reading;
  if (tensorOrder && !arrays.some((array) => takesOrder(array, tensorOrder)))
    note?.(`no array has ${tensorOrder.length} unnamed columns, so the order of a tensor acts on none`);
  const entryOfArray = (array: ForeignArray, layout: ColumnLayout): Entry & { spelling: string } => {
    const { name, width, quickValues, role, remark, isDomain } = array;
    const read = once(() => fieldOfArray(array, layout, reading));
    const quick = width === 1 && owns.length === 0 ? quickValues : undefined;
    return {
      spelling: name,
      role,
      remark,
      isDomain,
      read,
      quickValues: quick,
      pieces: quick && (() => quick() ?? [read().values]),
    };
  };
  // A format may keep its arrays by kind, and the first field is the one that commands take.
  const rankOf = ({ name }: ForeignArray): number => owns.findIndex((own) => own.name === name) >>> 0;
  const entries = arrays
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .flatMap((array) => {
      const layout = layoutOf(array, tensorOrder);
      if (layout && (array.role === "composed" || [1, 2, 3, 6, 9].includes(array.width)))
        return [entryOfArray(array, layout)];
      const whole = once(array.read);
      const columns = Array.from({ length: Math.min(array.width, limits.columns) }, (_, c) =>
        entryOfArray(columnOf(array, whole, c), { type: SCALAR, columns: [0] }),
      );
      return layout
        ? [entryOfArray(array, layout), ...columns.map((entry) => ({ ...entry, role: "composed" as const }))]
        : columns;
    });
  return withMarks(entries).map((entry) =>
    owns.some(({ name, unmarked }) => unmarked && name === entry.spelling)
      ? { ...entry, mark: undefined, spelling: undefined, aliases: [entry.spelling ?? ""] }
      : entry,
  );
}
