import { choices, NotFoundError, quote, RheokitError } from "../base/errors.ts";
import { asLagrange, componentCount, parseApproximation, SCALAR } from "./approximation.ts";
import { dofCountOn, otherBasis } from "./bases/table.ts";
import { Field, type MeshLink } from "./field.ts";

export interface Term {
  readonly approximation: string;
  readonly link: MeshLink;
  /** Whether components come one whole block after another, as format version 2 has them. */
  readonly inBlocks?: boolean;
}

/** What the values of a `.field` file stand for: one space, or a product of them. */
export type Constitution = Term | readonly Constitution[];

export const isTerm = (constitution: Constitution): constitution is Term => !Array.isArray(constitution);
const termsOf = (constitution: Constitution): Term[] =>
  isTerm(constitution) ? [constitution] : constitution.flatMap(termsOf);

/** A member of a product of spaces, such as velocity and pressure together. */
export class ProductField {
  /** @internal */
  constructor(
    /** One factor after another. */
    readonly values: Float64Array,
    /** @internal */
    readonly factors: readonly Constitution[],
  ) {}

  get meshName(): string {
    return termsOf(this.factors)[0].link.name;
  }

  /** As a `.field` file has it: `P2{square}*P1{square}`. */
  get spaceName(): string {
    return productName(this.factors);
  }

  get componentNames(): string[] {
    return this.factors.map((_, i) => String(i));
  }

  /** One factor. */
  component(name: number | string): Field | ProductField {
    return this.factor(name, (constitution) => constitution);
  }

  /** @internal The same, with its values in the order of storage. */
  storedFactor(name: string): Field | ProductField {
    return this.factor(name, asStored);
  }

  private factor(name: number | string, view: (factor: Constitution) => Constitution): Field | ProductField {
    const index = this.componentNames.indexOf(String(name));
    if (index < 0) {
      throw new RheokitError(
        `the product has no component ${quote(String(name))}; ${choices("components", this.componentNames)}`,
      );
    }
    const sizes = sizesOf(this.factors, this.values.length);
    const start = sizes.slice(0, index).reduce((a, b) => a + b, 0);
    return fieldOf(view(this.factors[index]), this.values.subarray(start, start + sizes[index]));
  }

  /** @internal */
  withValues(values: Float64Array): ProductField {
    return new ProductField(values, this.factors);
  }

  /** @internal The sizes of the innermost factors, out of `count` values. Just `count` if the mesh would have to tell, and is not there. */
  termSizes(count: number, byBlock = true): number[] {
    const flattened = (factor: Constitution): Term[] => {
      if (!isTerm(factor)) return factor.flatMap(flattened);
      return byBlock ? termsOf(asStored(factor)) : [factor];
    };
    try {
      return sizesOf(flattened(this.factors), count, false);
    } catch (error) {
      if (error instanceof NotFoundError) return [count];
      throw error;
    }
  }
}

function sizesOf(factors: readonly Constitution[], count: number, mustTell = true): number[] {
  const names = factors.map((factor) => productName([factor]));
  if (names.every((name) => name === names[0]) && count % names.length === 0)
    return names.map(() => count / names.length);
  const sizes = factors.map((factor) => termsOf(factor).reduce((sum, term) => sum + dofCountOf(term), 0));
  const unknown = sizes.filter(Number.isNaN).length;
  const known = sizes.reduce((sum, size) => sum + (size || 0), 0);
  if (unknown > 1 && !mustTell) return [count];
  if (unknown > 1)
    throw new RheokitError(
      `cannot tell the factors of ${productName(factors)} apart: several have bases that are not supported`,
    );
  if (unknown === 0 ? known !== count : known > count) {
    throw new RheokitError(`the field has ${count} values, but ${productName(factors)} has ${known}`);
  }
  return sizes.map((size) => (Number.isNaN(size) ? count - known : size));
}

function dofCountOf({ approximation, link }: Term): number {
  const parsed = parseApproximation(approximation, link.open);
  return asLagrange(parsed.basis) || otherBasis(parsed.basis) ? dofCountOn(link.open(), parsed) : NaN;
}

/** A vector or tensor that is stored in blocks is a product of its components. */
function asStored(factor: Constitution): Constitution {
  if (!isTerm(factor) || !factor.inBlocks) return factor;
  const { basis, type } = parseApproximation(factor.approximation, factor.link.open);
  return Array(componentCount(type)).fill({ approximation: basis, link: factor.link });
}

function productName(factors: readonly Constitution[]): string {
  return factors
    .map(asStored)
    .map((factor) => (isTerm(factor) ? `${factor.approximation}{${factor.link.name}}` : `(${productName(factor)})`))
    .join("*");
}

export function fieldOf(constitution: Constitution, values: Float64Array): Field | ProductField {
  if (!isTerm(constitution)) return new ProductField(values, constitution);
  const { link, inBlocks } = constitution;
  const approximation = parseApproximation(constitution.approximation, link.open);
  if (!inBlocks || approximation.type === SCALAR) return new Field(values, approximation, link);
  const width = componentCount(approximation.type);
  const count = values.length / width;
  if (!Number.isInteger(count)) throw new RheokitError(`${values.length} values do not make ${width} equal components`);
  return new Field(
    values.map((_, i) => values[(i % width) * count + Math.floor(i / width)]),
    approximation,
    link,
  );
}

/** For operations that work on one space. */
export function single(field: Field | ProductField): Field {
  if (field instanceof Field) return field;
  throw new RheokitError(`the field is a product, ${field.spaceName}: choose one factor with -comp`);
}

export type AnyField = Field | ProductField;

/** The same values, with other links to their meshes. */
export function relinked(field: AnyField, change: (link: MeshLink) => MeshLink): AnyField {
  if (field instanceof Field) return new Field(field.values, field.approximation, change(field.link));
  const changed = (factor: Constitution): Constitution =>
    isTerm(factor) ? { ...factor, link: change(factor.link) } : factor.map(changed);
  return new ProductField(field.values, field.factors.map(changed));
}
