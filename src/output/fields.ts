import type { Note } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { space } from "../fem/space.ts";
import { codec } from "../files/compression/codec.ts";
import type { Session } from "../files/session.ts";
import { SideMeshes } from "../files/writing/side-meshes.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { entryOf } from "../formats/dataset.ts";
import type { FormatName } from "../formats/table.ts";
import { FORMATS } from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { emptyLevelRemark, levelSet, middleLevel } from "../ops/contours/level-set.ts";
import { interpolate } from "../ops/interpolate.ts";
import { round } from "../ops/round.ts";
import { subdivide } from "../ops/subdivide.ts";
import type { Outcome } from "../query/pipeline.ts";
import type { Filters } from "../query/query.ts";
import { wantsLevelSet } from "../query/query.ts";

export interface Printing extends Filters {
  readonly format: FormatName;
}

function levelSetOf(
  field: Field,
  { iso, subdivide: k, cut, precision }: Filters,
  note: Note,
): { mesh: Mesh; level: number } {
  const level = typeof iso === "number" ? iso : middleLevel(field);
  const exact = levelSet(field, level, { subdivide: cut ? undefined : k });
  if (exact.elementCount === 0) note(emptyLevelRemark(field, level));
  return { mesh: precision === undefined ? exact : round(exact, precision), level };
}

/** `-subdivide` acts on a format that has its own mesh, unless a section has used it. */
export function subdivided(entry: Entry, { subdivide: k, cut, format }: Printing): Entry {
  if (k === undefined || cut || FORMATS[format].namesMesh) return entry;
  return entryOf(subdivide(single(entry.read()), k), entry);
}

/** Prints one field, or its level set, as the output flags ask. `source` is the format that it was read from. */
export async function printEntry(
  given: Outcome,
  printing: Printing & { source: FormatName },
  session: Session,
): Promise<void> {
  const { format, source, domain, cut } = printing;
  const { writeFields, namesMesh = false } = FORMATS[format];
  const context = { codec, note: session.note };
  let entry: Entry = namesMesh ? { ...given, mark: undefined } : given;
  if (wantsLevelSet(printing) && !given.isOnContour) {
    const { mesh, level } = levelSetOf(single(entry.read()).lagrange, printing, session.note);
    const { writeMesh } = FORMATS[namesMesh ? "geo" : format];
    if (writeMesh) return session.write((sink) => writeMesh(sink, mesh, context));
    // Such a format has no mesh without values.
    entry = entryOf(interpolate(space(mesh, "P1"), level), entry);
  } else {
    const meshes = new SideMeshes();
    const isLeft = FORMATS[source].leavesSideMesh === true && (domain !== undefined || cut === true);
    entry = subdivided(meshes.linked(entry, namesMesh, isLeft), printing);
    await meshes.save(session);
  }
  await session[entry.outline && namesMesh ? "writeWhenDone" : "write"]((sink) =>
    writeFields?.(sink, [entry], context),
  );
}

/** The fields, or the level set of the first. */
export function savableOf(
  outcomes: Iterable<Outcome>,
  printing: Printing,
  note: Note,
): { mesh: Mesh } | Pick<DataStep, "entries" | "picks"> {
  if (
    printing.format === "csv" &&
    printing.where !== undefined &&
    !wantsLevelSet(printing) &&
    printing.subdivide === undefined
  ) {
    const all = [...outcomes];
    const { condition } = all[0];
    return {
      entries: all.map(({ unclipped }) => unclipped),
      picks: condition && ((space) => condition().atNodes(space)),
    };
  }
  if (!wantsLevelSet(printing)) return { entries: mapLazily(outcomes, (entry) => subdivided(entry, printing)) };
  const [entry] = outcomes;
  if (entry.isOnContour) return { entries: [entry] };
  const { mesh, level } = levelSetOf(single(entry.read()).lagrange, printing, note);
  return FORMATS[printing.format].writeMesh
    ? { mesh }
    : { entries: [entryOf(interpolate(space(mesh, "P1"), level), entry)] };
}

/** For a step of a series, whose level set is a field with the level as its value. */
export function savableStep(
  outcomes: Iterable<Outcome>,
  printing: Printing,
  note: Note,
): Pick<DataStep, "entries" | "picks"> {
  const savable = savableOf(outcomes, wantsLevelSet(printing) ? { ...printing, format: "branch" } : printing, note);
  return "entries" in savable ? savable : { entries: [] };
}
