import type { Note } from "../../base/errors.ts";
import { mapLazily } from "../../base/lazy.ts";
import type { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { space } from "../../fem/space.ts";
import { codec } from "../../files/codec.ts";
import { type Savable, stageFile } from "../../files/save.ts";
import { type Entry, entryOf } from "../../formats/dataset.ts";
import { FORMATS, type FormatName } from "../../formats/table.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { levelSet, middleLevel } from "../../ops/level-set.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { rangeOf } from "../../ops/range.ts";
import { round } from "../../ops/round.ts";
import { subdivide } from "../../ops/subdivide.ts";
import { formatShort } from "../../text/format-real.ts";
import { span } from "../reports/info.ts";
import type { Session } from "../session.ts";
import type { FilterSettings } from "./filter-options.ts";
import { SideMeshes } from "./side-meshes.ts";

export interface Printing extends FilterSettings {
  readonly format: FormatName;
}

export const wantsLevelSet = ({ iso = false }: FilterSettings): boolean => iso !== false;

function levelSetOf(
  field: Field,
  { iso, subdivide: k, cut, precision }: FilterSettings,
  note: Note,
): { mesh: Mesh; level: number } {
  const level = typeof iso === "number" ? iso : middleLevel(field);
  const exact = levelSet(field, level, { subdivide: cut ? undefined : k });
  if (exact.elementCount === 0) {
    const { min, max } = rangeOf(asScalar(field).values);
    note(`the level set at ${formatShort(level)} is empty: the field goes from ${span(min, max)}`);
  }
  return { mesh: precision === undefined ? exact : round(exact, precision), level };
}

/** `-subdivide` acts on a format that has its own mesh, unless a section has used it. */
export function subdivided(entry: Entry, { subdivide: k, cut, format }: Printing): Entry {
  if (k === undefined || cut || FORMATS[format].namesMesh) return entry;
  return entryOf(subdivide(single(entry.read()), k), entry);
}

/** Prints one field, or its level set, as the output flags ask. */
export async function printEntry(given: Entry, printing: Printing, session: Session): Promise<void> {
  const { format, domain, cut } = printing;
  const { writeFields, namesMesh = false } = FORMATS[format];
  const context = { codec, note: session.note };
  let entry = namesMesh ? { ...given, mark: undefined } : given;
  if (wantsLevelSet(printing)) {
    const { mesh, level } = levelSetOf(single(entry.read()).lagrange, printing, session.note);
    const { writeMesh } = FORMATS[namesMesh ? "geo" : format];
    if (writeMesh) return session.write((sink) => writeMesh(sink, mesh, context));
    // Such a format has no mesh without values.
    entry = entryOf(interpolate(space(mesh, "P1"), level), entry);
  } else {
    const meshes = new SideMeshes();
    entry = subdivided(meshes.linked(entry, namesMesh, domain !== undefined || cut === true), printing);
    await meshes.save(session);
  }
  await session[entry.outline && namesMesh ? "writeWhenDone" : "write"]((sink) =>
    writeFields?.(sink, [entry], context),
  );
}

/** Writes the file of `-o`: the fields, or the level set of the first. */
export function saveEntries(
  entries: Iterable<Entry>,
  path: string,
  printing: Printing,
  session: Session,
): Promise<void> {
  let subject: Savable = { entries: mapLazily(entries, (entry) => subdivided(entry, printing)) };
  if (wantsLevelSet(printing)) {
    const [entry] = entries;
    const { mesh, level } = levelSetOf(single(entry.read()).lagrange, printing, session.note);
    subject = FORMATS[printing.format].writeMesh
      ? { mesh }
      : { entries: [entryOf(interpolate(space(mesh, "P1"), level), entry)] };
  }
  return session.saveFiles((files) => stageFile(files, path, subject, { format: printing.format, note: session.note }));
}
