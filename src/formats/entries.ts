// What writers make of the entries that they are given.

import { RheokitError } from "../base/errors.ts";
import { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { isSameMesh, type Mesh } from "../mesh/mesh.ts";
import { type Entry, entryOf } from "./dataset.ts";

/** In Lagrange spaces. A field with no mark is called after its kind. */
export type NamedFields = ReadonlyMap<string, { field: Field; unmarked: boolean }>;

export function onlyField(entries: Iterable<Entry>, format: string): Field {
  const fields = namedFields(entries);
  if (fields.size > 1)
    throw new RheokitError(
      `a ${format} file holds one field: choose with -mark among ${[...fields.keys()].join(", ")}`,
    );
  return [...fields.values()][0].field;
}

export function namedFields(entries: Iterable<Entry>): NamedFields {
  const fields = new Map<string, { field: Field; unmarked: boolean }>();
  for (const { mark, spelling, read } of entries) {
    const field = single(read()).lagrange;
    const wanted = spelling ?? mark ?? field.kind;
    let name = wanted;
    for (let n = 2; fields.has(name); n++) name = `${wanted}_${n}`;
    fields.set(name, { field, unmarked: mark === undefined });
  }
  return fields;
}

/** Each factor of a product as a field of its own: `up_0`, `up_1`. */
export function* withoutProducts(entries: Iterable<Entry>): Generator<Entry> {
  for (const entry of entries) {
    const field = entry.read();
    if (field instanceof Field) yield entryOf(field, entry);
    else
      yield* withoutProducts(
        field.componentNames.map((name) => entryOf(field.component(name), { mark: `${entry.mark ?? "u"}_${name}` })),
      );
  }
}

/** For a format that has one mesh. */
export function commonMesh(fields: Iterable<{ field: Field }>, format: string): Mesh {
  const [mesh, ...others] = Array.from(fields, ({ field }) => field.mesh);
  const stranger = others.find((other) => !isSameMesh(other, mesh));
  if (stranger)
    throw new RheokitError(
      `a ${format} file has one mesh, not ${mesh.name} and ${stranger.name}: choose a field with -mark`,
    );
  return mesh;
}
