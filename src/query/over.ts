// One field from a whole series: its envelope, or its mean in time.

import { RheokitError } from "../base/errors.ts";
import { Field } from "../fem/field.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { isSameMesh } from "../mesh/mesh.ts";
import { combinedFields } from "../ops/combine.ts";
import { formatShort } from "../text/format-real.ts";
import type { Query } from "./query.ts";

/** The same field, which no longer holds on to its step. It keeps its own values on these domains. */
function detached(field: Field, domains: readonly string[]): Field {
  const own = new Map(domains.map((name) => [name, field.origin.own?.(name)]));
  const kept = (name: string): Field | undefined => own.get(name);
  const { mesh, link } = field;
  return new Field(field.values, field.approximation, link.path ? link : { name: link.name, open: () => mesh }, {
    ...field.origin,
    own: [...own.values()].some(Boolean) ? kept : undefined,
  });
}

/** Reduces the steps of one field, in the memory of two. */
export class Envelope {
  private total?: Field;
  private last?: { field: Field; time: number };
  private span = 0;

  /** `domainsOf` are those that will be asked about. */
  constructor(
    private readonly kind: NonNullable<Query["over"]>,
    private readonly domainsOf: (mesh: Mesh) => string[],
  ) {}

  add(field: Field, time: number): void {
    const { kind, total, last } = this;
    const kept = (own: Field): Field => detached(own, own.origin.own ? this.domainsOf(own.mesh) : []);
    this.last = { field: kind === "mean" || !last ? kept(field) : last.field, time };
    if (!last || !total) {
      this.total = this.last.field;
      return;
    }
    if (!isSameMesh(total.mesh, field.mesh))
      throw new RheokitError(`-over needs one mesh, but it changes at ${formatShort(time)}: choose one with -on`);
    if (kind !== "mean") {
      this.total = kept(combinedFields(total, field, Math[kind]));
      return;
    }
    const gap = Math.abs(time - last.time);
    this.span += gap;
    const share = gap / this.span || 0;
    const middle = combinedFields(last.field, field, (a, b) => (a + b) / 2);
    this.total = kept(combinedFields(total, middle, (mean, x) => mean + share * (x - mean)));
  }

  get field(): Field {
    return this.total as Field;
  }
}
