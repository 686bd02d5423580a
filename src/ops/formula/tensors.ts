import { remark } from "../../base/remarks.ts";
import type { ValueKind } from "../../fem/approximation.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Scalar, Scalars } from "./scalars.ts";

/** A vector is a list of scalars, and a tensor a list of its rows. */
export type Term = Scalar | Scalar[] | Scalar[][];

/** What the operators need to know of the mesh. */
export type Ambient = Pick<Mesh, "dimension" | "elementDimension" | "coordinateSystem">;

export function kindOf(term: Term): ValueKind {
  if (!Array.isArray(term)) return "scalar";
  return Array.isArray(term[0]) ? "tensor" : "vector";
}

export const entriesOfTerm = (term: Term): Scalar[] => (Array.isArray(term) ? term.flat() : [term]);
export const axesUpTo = (size: number): number[] => [0, 1, 2].slice(0, size);
export const tensorOf = (size: number, entry: (i: number, j: number) => Scalar): Scalar[][] =>
  axesUpTo(size).map((i) => axesUpTo(size).map((j) => entry(i, j)));

/** The algebra of vectors and tensors of scalars. */
export class Algebra {
  /** The size that a file gave a term, whose further components are zero and not stored. */
  private readonly declared = new WeakMap<object, number>();
  /** Of the identity and what is made of it: the entry that continues its diagonal to any size. */
  private readonly diagonals = new WeakMap<object, Scalar>();
  /** Terms whose size the user wrote out. Two of them that differ are a slip, where any others are padded with zeros. */
  readonly written = new WeakSet<object>();

  constructor(
    readonly scalars: Scalars,
    readonly ambient: Ambient,
    readonly fail: (reason: string) => never,
  ) {}

  get isAxisymmetric(): boolean {
    return this.ambient.coordinateSystem !== "cartesian";
  }

  declare<T extends Term>(term: T, size: number): T {
    if (Array.isArray(term) && size > term.length) this.declared.set(term, size);
    return term;
  }

  /** With the components that are declared, but not stored. */
  sizeOf(term: Term): number {
    return Array.isArray(term) ? (this.declared.get(term) ?? term.length) : 0;
  }

  /** The same at its declared size. */
  whole(term: Term): Term {
    const size = this.sizeOf(term);
    if (!Array.isArray(term) || size === term.length) return term;
    return kindOf(term) === "vector"
      ? axesUpTo(size).map((i) => this.entry(term, i))
      : tensorOf(size, (i, j) => this.entry(term, i, j));
  }

  /** Gives a result what its operands know of the entries beyond their size. `join` combines those on the diagonal. */
  private derived<T extends Term>(term: T, sources: Term[], join?: (...entries: Scalar[]) => Scalar): T {
    if (join && kindOf(term) === "tensor" && sources.some((source) => this.diagonals.has(source))) {
      const entries = sources.map((source) => this.diagonals.get(source) ?? this.scalars.zero);
      this.diagonals.set(term, join(...entries));
    }
    const alike = sources.filter((source) => kindOf(source) === kindOf(term));
    return this.declare(term, Math.max(...alike.map((source) => this.sizeOf(source))));
  }

  vector(term: Term, user: string): Scalar[] {
    return kindOf(term) === "vector" ? (term as Scalar[]) : this.fail(`${user} takes a vector, not a ${kindOf(term)}`);
  }

  tensor(term: Term, user: string): Scalar[][] {
    return kindOf(term) === "tensor"
      ? (term as Scalar[][])
      : this.fail(`${user} takes a tensor, not a ${kindOf(term)}`);
  }

  /** Beyond its size, 0 but on the diagonal of an identity. */
  entry(term: Term, i: number, j?: number): Scalar {
    const row = (term as Scalar[][])[i];
    return (
      (j === undefined ? (term as Scalar[])[i] : row?.[j]) ??
      (i === j ? this.diagonals.get(term) : undefined) ??
      this.scalars.zero
    );
  }

  /** The size at which two vectors or tensors meet. Beside the identity, a tensor has its declared size. */
  commonSize(a: Scalar[] | Scalar[][], b: Scalar[] | Scalar[][]): number {
    if (a.length !== b.length && this.written.has(a) && this.written.has(b) && !this.isAxisymmetric)
      this.fail(`the operands differ in size: ${a.length} and ${b.length}`);
    const isBesideIdentity = kindOf(a) === kindOf(b) && (this.diagonals.has(a) || this.diagonals.has(b));
    return isBesideIdentity ? Math.max(this.sizeOf(a), this.sizeOf(b)) : Math.max(a.length, b.length);
  }

  map(term: Term, change: (scalar: Scalar) => Scalar): Term {
    if (!Array.isArray(term)) return change(term);
    return this.derived(term.map((item) => this.map(item, change)) as Term, [term], change);
  }

  /** Component by component. A scalar goes with every component. */
  zip(left: Term, right: Term, join: (a: Scalar, b: Scalar) => Scalar): Term {
    if (!Array.isArray(left)) return this.map(right, (b) => join(left, b));
    if (!Array.isArray(right)) return this.map(left, (a) => join(a, right));
    if (kindOf(left) !== kindOf(right))
      this.fail("the operands differ in size: one is a vector, and the other a tensor");
    const size = this.commonSize(left, right);
    const joined = (i: number, j?: number): Scalar => join(this.entry(left, i, j), this.entry(right, i, j));
    return this.derived(
      kindOf(left) === "vector" ? axesUpTo(size).map((i) => joined(i)) : tensorOf(size, joined),
      [left, right],
      join,
    );
  }

  /** The sum of the products of all components. */
  inner(a: Term, b: Term): Scalar {
    const { scalars } = this;
    return scalars.sum(entriesOfTerm(this.zip(a, b, (x, y) => scalars.product(x, y))));
  }

  /** By a scalar, or as matrices. */
  times(a: Term, b: Term): Term {
    const { scalars } = this;
    if (!Array.isArray(a) || !Array.isArray(b)) return this.zip(a, b, (x, y) => scalars.product(x, y));
    const [left, right] = [kindOf(a), kindOf(b)];
    if (left === "vector" && right === "vector") this.fail("to multiply two vectors, write dot(a, b)");
    const size = this.commonSize(a, b);
    const summed = (term: (k: number) => Scalar[]): Scalar =>
      scalars.sum(axesUpTo(size).map((k) => scalars.product(...term(k))));
    if (left === right)
      return this.derived(
        tensorOf(size, (i, j) => summed((k) => [this.entry(a, i, k), this.entry(b, k, j)])),
        [a, b],
        (x, y) => scalars.product(x, y),
      );
    const [matrix, vector] = left === "tensor" ? [a, b] : [b, a];
    const product = axesUpTo(size).map((i) =>
      summed((k) => [left === "tensor" ? this.entry(matrix, i, k) : this.entry(matrix, k, i), this.entry(vector, k)]),
    );
    return this.derived(this.trimmed(product), [a, b]);
  }

  /** Without a hoop component that can only be 0. */
  trimmed(vector: Scalar[]): Scalar[] {
    return this.ambient.dimension === 2 && this.isAxisymmetric && vector[2] === this.scalars.zero
      ? vector.slice(0, 2)
      : vector;
  }

  identity(size = this.isAxisymmetric ? 3 : this.ambient.dimension): Scalar[][] {
    const identity = tensorOf(size, (i, j) => (i === j ? this.scalars.one : this.scalars.zero));
    this.diagonals.set(identity, this.scalars.one);
    return identity;
  }

  trace(tensor: Scalar[][]): Scalar {
    return this.scalars.sum(tensor.map((row, i) => row[i]));
  }

  transpose(tensor: Scalar[][]): Scalar[][] {
    return this.derived(
      tensorOf(tensor.length, (i, j) => tensor[j][i]),
      [tensor],
      (entry) => entry,
    );
  }

  deviator(given: Scalar[][]): Term {
    const { scalars } = this;
    const tensor = this.whole(given) as Scalar[][];
    const mean = scalars.call("/", this.trace(tensor), scalars.number(tensor.length));
    return tensorOf(tensor.length, (i, j) => (i === j ? scalars.call("-", tensor[i][j], mean) : tensor[i][j]));
  }

  determinant(tensor: Scalar[][]): Scalar {
    const size = tensor.length;
    if (this.sizeOf(tensor) > size || (size > this.ambient.dimension && !this.isAxisymmetric))
      remark(
        size < 3
          ? `det is that of the ${size}×${size} part of the tensor, since its other entries are all 0`
          : "det is that of the whole 3×3 tensor",
      );
    if (tensor.length === 1) return tensor[0][0];
    return (
      tensor.length === 2 ? this.cross(tensor[0], tensor[1]) : this.inner(tensor[0], this.cross(tensor[1], tensor[2]))
    ) as Scalar;
  }

  /** A scalar in 2D. */
  cross(a: Scalar[], b: Scalar[]): Term {
    const { scalars } = this;
    const size = this.commonSize(a, b);
    if (size < 2) this.fail("cross takes vectors of two or three components");
    const part = (i: number, j: number): Scalar =>
      scalars.call(
        "-",
        scalars.product(this.entry(a, i), this.entry(b, j)),
        scalars.product(this.entry(a, j), this.entry(b, i)),
      );
    return size === 2 ? part(0, 1) : [part(1, 2), part(2, 0), part(0, 1)];
  }
}
