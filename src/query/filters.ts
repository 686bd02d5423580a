import { mapLazily } from "../base/lazy.ts";
import { isRaviartThomas } from "../fem/bases/table.ts";
import { Field } from "../fem/field.ts";
import type { AnyField } from "../fem/product-field.ts";
import { single } from "../fem/product-field.ts";
import type { Entry } from "../formats/dataset.ts";
import { piecesOf } from "../formats/dataset.ts";
import { newArray } from "../kernels/heap.ts";
import { cut } from "../ops/contours/cut.ts";
import { lumpedProject, project } from "../ops/project.ts";
import { DEFAULT_PRECISION, roundValues } from "../ops/round.ts";
import { asMeshName } from "../text/names.ts";
import type { Filters, Projection } from "./query.ts";

/** What a filter may need beside the field. */
export interface FilterContext {
  readonly settings: Filters;
  /** The base name of a section. */
  readonly name: string;
  restricted(field: Field): Field;
  /** Applies `-expr`, `-approx` and `-on`. */
  interpolated(input?: AnyField): AnyField;
  /** Applies `-where`. */
  clipped(field: Field): Field;
}

export interface Filter {
  isAsked(settings: Filters): boolean;
  apply(field: AnyField, context: FilterContext): AnyField;
  /** For a filter that needs no mesh: the same work on values that come in pieces. Undefined if these cannot. */
  onPieces?(entry: Entry, context: FilterContext): Pick<Entry, "pieces" | "outline"> | undefined;
}

/** A filter that changes each value by itself. */
function valueFilter(
  isAsked: Filter["isAsked"],
  change: (values: Float64Array, settings: Filters, out: Float64Array) => Float64Array,
): Filter {
  return {
    isAsked,
    apply: (field, { settings }) =>
      field.withValues(change(field.values, settings, newArray(Float64Array, field.values.length))),
    onPieces: (entry, { settings }) => ({
      pieces() {
        let room = new Float64Array(0);
        return mapLazily(piecesOf(entry), (piece) => {
          if (room.length < piece.length) room = new Float64Array(piece.length);
          return change(piece, settings, room.subarray(0, piece.length));
        });
      },
      outline: entry.outline,
    }),
  };
}

function projected(field: Field, projection: Projection = "P1"): Field {
  if (typeof projection === "string") return project(field, projection);
  if (projection.kind === "lumped") return lumpedProject(field);
  return field.lagrange.space.continuous ? field : project(field);
}

export const FILTER_TABLE = {
  component: {
    isAsked: ({ component }) => component !== undefined,
    apply: (field, { settings }) => field.component(settings.component ?? ""),
    onPieces(entry, { settings: { component = "" } }) {
      const { field, count = 0, inBlocks } = entry.outline?.() ?? {};
      if (!(field instanceof Field) || inBlocks || isRaviartThomas(field.approximation.basis)) return undefined;
      const outline = {
        field: field.component(component),
        count: Math.floor(count / field.componentNames.length),
        inBlocks: false,
      };
      return {
        pieces: () => mapLazily(piecesOf(entry), (piece) => field.withValues(piece).component(component).values),
        outline: () => outline,
      };
    },
  },
  domain: {
    // With -on, the domain is one of the target.
    isAsked: ({ domain, target }) => domain !== undefined && target === undefined,
    apply: (field, context) => context.restricted(single(field)),
  },
  projection: {
    isAsked: ({ projection }) => projection !== undefined,
    apply: (field, { settings }) => projected(single(field), settings.projection),
  },
  interpolation: {
    isAsked: ({ formula, approximation, target }) => (formula ?? approximation ?? target) !== undefined,
    apply: (field, context) => context.interpolated(field),
  },
  where: {
    isAsked: ({ where }) => where !== undefined,
    apply: (field, context) => context.clipped(single(field)),
  },
  cut: {
    isAsked: (settings) => settings.cut === true,
    apply: (field, { settings, name }) => cut(single(field), { ...settings, name: `${asMeshName(name)}-cut` }),
  },
  scale: valueFilter(
    ({ factor }) => factor !== undefined,
    (values, { factor = 1 }, out) => {
      for (let i = 0; i < out.length; i++) out[i] = values[i] * factor;
      return out;
    },
  ),
  round: valueFilter(
    ({ precision }) => precision !== undefined,
    (values, { precision = DEFAULT_PRECISION }, out) => roundValues(values, precision, out),
  ),
} satisfies Record<string, Filter>;

export type FilterName = keyof typeof FILTER_TABLE;

/** Whether a filter changes the field, or the field is another than the file's own. */
export const isFiltered = (settings: Filters): boolean =>
  Object.values(FILTER_TABLE).some((filter) => filter.isAsked(settings));
