import type { Note } from "../base/errors.ts";
import { EmptyError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { columnNames } from "../formats/csv/table.ts";
import type { Entry } from "../formats/dataset.ts";
import { namesOf, piecesOf } from "../formats/dataset.ts";
import { gatherRows } from "../kernels/tables.ts";
import type { IntegrateOptions } from "../ops/integrate.ts";
import { integralOver } from "../ops/integrate.ts";
import { listedValues, pickedRows } from "../ops/listed.ts";
import { Range } from "../ops/range.ts";
import type { Outcome } from "./pipeline.ts";

/** A field that inquiries are put to. */
export class Respondent {
  /** Before `-where` has cut any element. */
  readonly entry: Entry;

  /** `isStreamed` says that one pass over the values serves all who ask. */
  constructor(
    readonly outcome: Outcome,
    isStreamed: boolean,
    private readonly isNative: boolean,
    readonly note: Note,
  ) {
    const { unclipped } = outcome;
    this.entry = isStreamed ? unclipped : { ...namesOf(unclipped), read: once(unclipped.read) };
  }

  /** What a table calls the field. */
  get name(): string {
    return this.entry.spelling ?? this.entry.mark ?? "u";
  }

  /** The same for each of its components, in a function if there is one. */
  columns(inside?: string, field = this.field): string[] {
    return columnNames(this.name, field.approximation.type).map((name) => (inside ? `${inside}(${name})` : name));
  }

  get field(): Field {
    return single(this.entry.read()).lagrange;
  }

  /** The nodes that the file has and that `-where` picks. Undefined if that is all. */
  readonly rows = once((): Int32Array | undefined => {
    const { space } = this.field;
    const rows = pickedRows(space, this.outcome.condition?.().atNodes(space));
    if (rows?.length === 0)
      throw new EmptyError(
        `the condition holds at no ${space.degree === 0 ? "centre of a cell" : "node"} of mesh ${space.mesh.name}`,
      );
    return rows;
  });

  /** The values at those. */
  get table(): Float64Array {
    const [{ values, space }, rows] = [this.field, this.rows()];
    return rows ? gatherRows(values, space.components, rows) : values;
  }

  readonly range = once((): Range => {
    const range = new Range();
    const { entry, outcome } = this;
    const quick = outcome.condition ? [this.table] : entry.quickValues?.();
    const field = (quick && !outcome.condition) || entry.outline ? undefined : entry.read();
    for (const piece of quick ?? (field instanceof Field ? [listedValues(field)] : piecesOf(entry))) range.add(piece);
    if (range.nanCount > 0 && outcome.hasGaps()) range.nanCount = 0;
    if (!this.isNative && field instanceof Field && field.kind !== "scalar")
      this.note(
        `${this.name} is a ${field.kind}: -min and -max give its least and greatest component, and -argmax its greatest length`,
      );
    return range;
  });

  /** The field and the region for an integral. Elements are cut there, as they are not by the filters. */
  readonly integrand = once((): { field: Field; region: IntegrateOptions } => {
    const { where, cut, domain, subdivide } = this.outcome.settings;
    const isSection = cut && domain === undefined && subdivide === undefined && !this.outcome.isOnContour;
    if (where === undefined && !isSection) return { field: this.field, region: {} };
    const { u, region } = this.outcome.site();
    return { field: u ?? this.field, region: { ...region, iso: undefined } };
  });

  readonly integrals = once((): number[] => {
    const { field, region } = this.integrand();
    return integralOver(field.mesh, field, region).values;
  });
}
