// The types keep these mistakes from a TypeScript program, but not from a JavaScript one.

import { RheokitError } from "../base/errors.ts";
import { Field } from "../fem/field.ts";
import { ProductField } from "../fem/product-field.ts";
import { Space } from "../fem/space.ts";
import { Mesh } from "../mesh/mesh.ts";

/** What an argument must be, and its test. */
export type Kind = readonly [name: string, test: (value: unknown) => boolean];

export const MESH: Kind = ["a mesh", (value) => value instanceof Mesh];
export const FIELD: Kind = ["a field", (value) => value instanceof Field];
export const PRODUCT: Kind = ["a product of fields", (value) => value instanceof ProductField];
export const SPACE_KIND: Kind = ["a space", (value) => value instanceof Space];
export const TEXT: Kind = ["a string", (value) => typeof value === "string"];
export const NUMBER: Kind = ["a finite number", Number.isFinite];
export const LIST: Kind = ["an array", Array.isArray];
export const OPTIONS: Kind = [
  "an object of options",
  (value) => value === undefined || (typeof value === "object" && value !== null && !Array.isArray(value)),
];
export const ANYTHING: Kind = ["anything", () => true];

export const either = (...kinds: Kind[]): Kind => [
  kinds.map(([name]) => name).join(" or "),
  (value) => kinds.some(([, test]) => test(value)),
];
export const unlessLeftOut = ([name, test]: Kind): Kind => [name, (value) => value === undefined || test(value)];

export function checkArguments(user: string, args: readonly unknown[], kinds: readonly Kind[]): void {
  const wrong = kinds.findIndex(([, test], i) => !test(args[i]));
  if (wrong >= 0) throw new RheokitError(`argument ${wrong + 1} of ${user} must be ${kinds[wrong][0]}`);
}

/** The same function, which first checks the kinds of its arguments. */
export function guarded<F extends (...args: never[]) => unknown>(name: string, operation: F, ...kinds: Kind[]): F {
  const checked = (...args: never[]): unknown => {
    checkArguments(name, args, kinds);
    return operation(...args);
  };
  return Object.defineProperty(checked, "name", { value: name }) as F;
}
