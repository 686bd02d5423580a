import type { Scalar, Scalars } from "../formula/scalars.ts";

/** Vectors whose components are scalars of one graph. */
export class VectorAlgebra {
  constructor(private readonly scalars: Scalars) {}

  /** The sum of the products of two lists. */
  inner(left: readonly Scalar[], right: readonly Scalar[]): Scalar {
    const { scalars } = this;
    const isZero = (scalar: Scalar): boolean => scalar.kind === "number" && scalar.value === 0;
    const pairs = left.map((a, i) => [a, right[i]]).filter((pair) => !pair.some(isZero));
    if (pairs.length > 1) return scalars.call("inner", ...pairs.flat());
    return pairs.length === 1 ? scalars.product(...pairs[0]) : scalars.zero;
  }

  cross(a: readonly Scalar[], b: readonly Scalar[]): Scalar[] {
    const { scalars: s } = this;
    return [1, 2, 0].map((i) => s.call("-", s.product(a[i], b[(i + 1) % 3]), s.product(a[(i + 1) % 3], b[i])));
  }

  lengthOf(vector: readonly Scalar[]): Scalar {
    const { scalars: s } = this;
    const parts = vector.filter((part) => part !== s.zero);
    return parts.length === 1 ? s.call("abs", parts[0]) : s.call("sqrt", this.inner(parts, parts));
  }

  /** A power of two brings the squares into range where they would overflow or vanish. */
  hypot(legs: readonly Scalar[]): Scalar {
    const { scalars: s } = this;
    const squares = this.inner(legs, legs);
    const shrunk = s.call("?", s.call("<", s.number(1e290), squares), s.number(2 ** -600), s.one);
    const scale = s.call("?", s.call("<", squares, s.number(1e-290)), s.number(2 ** 600), shrunk);
    return s.call("/", this.lengthOf(legs.map((leg) => s.product(scale, leg))), scale);
  }
}
