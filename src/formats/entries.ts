// What writers make of the entries that they are given.

import { RheokitError } from "../base/errors.ts";
import type { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import type { Entry } from "./dataset.ts";

export function onlyField(entries: Iterable<Entry>, format: string): Field {
  const fields = namedFields(entries);
  if (fields.size > 1)
    throw new RheokitError(
      `a ${format} file holds one field: choose with -mark among ${[...fields.keys()].join(", ")}`,
    );
  return [...fields.values()][0];
}

/** In Lagrange spaces. A field with no mark is called after its kind. */
export function namedFields(entries: Iterable<Entry>): Map<string, Field> {
  const fields = new Map<string, Field>();
  for (const { mark, spelling, read } of entries) {
    const field = single(read()).lagrange;
    const wanted = spelling ?? mark ?? field.kind;
    let name = wanted;
    for (let n = 2; fields.has(name); n++) name = `${wanted}_${n}`;
    fields.set(name, field);
  }
  return fields;
}
