import { RheokitError } from "../base/errors.ts";
import { remembered } from "../base/lazy.ts";
import { lagrangeName } from "../fem/approximation.ts";
import { widerType, withType } from "../fem/components.ts";
import { Field } from "../fem/field.ts";
import { restrict } from "./restrict.ts";
import { sampleLattice } from "./sample.ts";

/** A field from two on the same elements, value by value, in a space that holds both. */
export function combinedFields(first: Field, second: Field, combine: (a: number, b: number) => number): Field {
  if (first.kind !== second.kind)
    throw new RheokitError(`a field is a ${first.kind} at one step and a ${second.kind} at another`);
  const type = widerType(first.approximation.type, second.approximation.type);
  const degree = Math.max(first.space.degree, second.space.degree);
  const continuous = first.space.continuous && second.space.continuous;
  const [a, b] = [first, second].map((field) => {
    const isAsItIs = field.space.degree === degree && field.space.continuous === continuous;
    return withType(
      isAsItIs ? field.values : sampleLattice(field, degree, continuous).table,
      field.approximation.type,
      type,
    );
  });
  const values = new Float64Array(a.length);
  for (let i = 0; i < values.length; i++) values[i] = combine(a[i], b[i]);
  const own = remembered(
    (domain: string) =>
      (first.origin.own?.(domain) ?? second.origin.own?.(domain)) &&
      combinedFields(restrict(first, domain), restrict(second, domain), combine),
  );
  const origin = {
    ...first.origin,
    hasGaps: first.origin.hasGaps || second.origin.hasGaps,
    own: first.origin.own && own,
  };
  return new Field(values, { basis: lagrangeName({ degree, continuous }), type }, first.link, origin);
}
