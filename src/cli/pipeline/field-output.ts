import { Field } from "../../fem/field.ts";
import { type AnyField, fieldOf, isTerm, single } from "../../fem/product-field.ts";
import { space } from "../../fem/space.ts";
import { codec } from "../../files/codec.ts";
import type { FieldRecord } from "../../formats/field/read.ts";
import { writeField } from "../../formats/field/write.ts";
import { FIELD_WRITERS, type FieldOutputFormat, MESH_WRITERS } from "../../formats/table.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { levelSet, middleLevel } from "../../ops/level-set.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { rangeOf } from "../../ops/range.ts";
import { round } from "../../ops/round.ts";
import { subdivide } from "../../ops/subdivide.ts";
import { formatShort } from "../../text/format-real.ts";
import { span } from "../reports/info.ts";
import type { Session } from "../session.ts";
import { type FilterSettings, withSavedMesh } from "./field-filters.ts";
import { filteredPieces } from "./field-inquiries.ts";

/** Prints a `.field` file in bounded memory. False, with nothing read, if the values have to be reordered. */
export function streamField(record: FieldRecord, settings: FilterSettings, session: Session): boolean {
  const { constitution, count } = record;
  if (isTerm(constitution) && constitution.inBlocks) return false;
  const whole = fieldOf(constitution, new Float64Array(0));
  const { component } = settings;
  const [shown, share] =
    component === undefined ? [whole, 1] : [whole.component(component), whole.componentNames.length];
  session.writeWhenDone((sink) =>
    writeField(sink, shown, { count: Math.floor(count / share), pieces: filteredPieces(record, settings) }),
  );
  return true;
}

export interface Printing extends FilterSettings {
  readonly format: FieldOutputFormat;
  readonly mark?: string;
  /** Whether the mesh of the input has no `.geo` file. */
  readonly isForeign: boolean;
}

export async function printField(given: AnyField, printing: Printing, session: Session): Promise<void> {
  const { format, mark, iso = false, subdivide: k, domain, cut } = printing;
  const context = { codec, mark, note: session.note };
  let field = given;
  if (iso !== false) {
    const level = iso === true ? middleLevel(single(field)) : iso;
    const exact = levelSet(single(field), level, { subdivide: cut ? undefined : k });
    if (exact.elementCount === 0) {
      const { min, max } = rangeOf(asScalar(single(field)).values);
      session.note(`the level set at ${formatShort(level)} is empty: the field goes from ${span(min, max)}`);
    }
    const mesh = printing.precision === undefined ? exact : round(exact, printing.precision);
    if (format !== "gmsh-pos" && format !== "bamg-bb") {
      session.write((sink) => MESH_WRITERS[format === "field" ? "geo" : format].write(sink, mesh, context));
      return;
    }
    // These two formats have no mesh without values.
    field = interpolate(space(mesh, "P1"), level);
  } else {
    if (field instanceof Field && (domain !== undefined || cut || (format === "field" && printing.isForeign))) {
      field = await withSavedMesh(field, session);
    }
    if (k !== undefined && !cut && format !== "field") field = subdivide(single(field), k);
  }
  session.write((sink) => FIELD_WRITERS[format].write(sink, field, context));
}
