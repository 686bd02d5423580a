// A formula is compiled to a graph of scalars, which can be differentiated. Equal scalars are one object.
import { remembered } from "../../base/lazy.ts";
import type { Field } from "../../fem/field.ts";
import { OPERATIONS } from "./functions.ts";

export type Scalar = { readonly id: number } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "coordinate" | "normal"; readonly axis: number }
  /** A number that the engine is given for each element. */
  | { readonly kind: "input"; readonly index: number }
  /** An entry of the projection onto the tangent space of a curve or surface. */
  | { readonly kind: "tangential"; readonly axes: readonly number[] }
  /** A component of a field, differentiated along each of `axes`. */
  | { readonly kind: "field"; readonly field: Field; readonly component: number; readonly axes: readonly number[] }
  /** An operator or a function; `?` is the conditional, and `/r` a division by the radius with its limit on the axis. */
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Scalar[] }
);

type Unnumbered<T> = T extends unknown ? Omit<T, "id"> : never;

const valueIn = (scalar: Scalar): number | undefined => (scalar.kind === "number" ? scalar.value : undefined);

export class Scalars {
  private readonly known = new Map<string, Scalar>();
  readonly fields: Field[] = [];
  /** A zero that the user did not write: it makes a product vanish, whatever the other factor is. */
  readonly zero = this.make("zero", { kind: "number", value: 0 });
  readonly one = this.number(1);

  private make(key: string, parts: Unnumbered<Scalar>): Scalar {
    const scalar = this.known.get(key) ?? { ...parts, id: this.known.size };
    this.known.set(key, scalar);
    return scalar;
  }

  number(value: number): Scalar {
    return this.make(Object.is(value, -0) ? "-0" : String(value), { kind: "number", value });
  }

  along(kind: "coordinate" | "normal", axis: number): Scalar {
    return this.make(kind + axis, { kind, axis });
  }

  input(index: number): Scalar {
    return this.make(`input${index}`, { kind: "input", index });
  }

  tangential(i: number, j: number): Scalar {
    const axes = [i, j].sort();
    return this.make(`tangential${axes}`, { kind: "tangential", axes });
  }

  field(field: Field, component: number, axes: readonly number[] = []): Scalar {
    if (component < 0) return this.zero;
    if (!this.fields.includes(field)) this.fields.push(field);
    const sorted = axes.toSorted();
    return this.make(`field${this.fields.indexOf(field)} ${component} ${sorted}`, {
      kind: "field",
      field,
      component,
      axes: sorted,
    });
  }

  call(name: string, ...given: Scalar[]): Scalar {
    const { zero, one } = this;
    const [a, b] = given;
    if (name === "+" && given.includes(zero)) return a === zero ? b : a;
    if (name === "-" && b === zero) return a;
    if (name === "-" && a === zero) return this.call("neg", b);
    if ((name === "*" && b === zero) || (["*", "/", "/r", "neg"].includes(name) && a === zero)) return zero;
    if (name === "*" && given.includes(one)) return a === one ? b : a;
    if (name === "?" && given[1] === given[2]) return given[1];
    if (name === "?" && a.kind === "number") return a.value ? given[1] : given[2];
    const values = given.map(valueIn).filter((value) => value !== undefined);
    const operation = OPERATIONS.get(name);
    if (operation && values.length === given.length) return this.number(operation(values[0], values[1]));
    const args = name === "+" || name === "*" ? given.toSorted((x, y) => x.id - y.id) : given;
    return this.make(`${name} ${args.map(({ id }) => id)}`, { kind: "call", name, args });
  }

  sum(terms: readonly Scalar[]): Scalar {
    return terms.reduce((total, term) => this.call("+", total, term), this.zero);
  }

  product(...factors: Scalar[]): Scalar {
    return factors.reduce((total, factor) => this.call("*", total, factor));
  }
}

/** Every scalar that these depend on, with the number of its uses. */
export function usesOf(roots: readonly Scalar[]): Map<Scalar, number> {
  const uses = new Map<Scalar, number>();
  const pending = [...roots];
  for (let scalar = pending.pop(); scalar; scalar = pending.pop()) {
    if (!uses.has(scalar) && scalar.kind === "call") pending.push(...scalar.args);
    uses.set(scalar, (uses.get(scalar) ?? 0) + 1);
  }
  return uses;
}

/** Some scalars, and what makes more of their kind. */
export interface Graph {
  /** Of an integrand: whether the last root is another quantity than the rest, and so has an accuracy of its own. */
  readonly isLastApart?: boolean;
  readonly scalars: Scalars;
  readonly roots: readonly Scalar[];
}

export const isZeroGraph = ({ roots }: Graph): boolean =>
  roots.every((root) => root.kind === "number" && root.value === 0);

/** Copies scalars into another graph, or the same one. `change` gives what stands for one, or undefined to copy a call. */
export function rewriter(
  into: Scalars,
  change: (scalar: Scalar, copy: (part: Scalar) => Scalar) => Scalar | undefined,
): (scalar: Scalar) => Scalar {
  const copy: (scalar: Scalar) => Scalar = remembered((scalar: Scalar) => {
    const changed = change(scalar, copy);
    if (changed) return changed;
    if (scalar.kind === "call") return into.call(scalar.name, ...scalar.args.map(copy));
    if (scalar.kind === "number") return scalar.id === into.zero.id ? into.zero : into.number(scalar.value);
    if (scalar.kind === "field") return into.field(scalar.field, scalar.component, scalar.axes);
    if (scalar.kind === "tangential") return into.tangential(scalar.axes[0], scalar.axes[1]);
    return scalar.kind === "input" ? into.input(scalar.index) : into.along(scalar.kind, scalar.axis);
  });
  return copy;
}

export function fieldsIn({ roots }: Pick<Graph, "roots">): Field[] {
  return [...new Set([...usesOf(roots).keys()].flatMap((scalar) => (scalar.kind === "field" ? scalar.field : [])))];
}

/** The components of a field, as it stores them. */
export function graphOfField(field: Field): Graph {
  const scalars = new Scalars();
  return { scalars, roots: Array.from({ length: field.space.components }, (_, c) => scalars.field(field, c)) };
}
