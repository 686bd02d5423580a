// What a stress is, whatever the axes.

import type { Scalar } from "./scalars.ts";
import type { Algebra } from "./tensors.ts";
import { tensorOf } from "./tensors.ts";

/** Of the symmetric part of a tensor in three dimensions: a third of its trace, and its deviator. */
function split(algebra: Algebra, tensor: Scalar[][]): { mean: Scalar; deviator: Scalar[][] } {
  const { scalars: s } = algebra;
  const entry = (i: number, j: number): Scalar => {
    const [a, b] = [algebra.entry(tensor, i, j), algebra.entry(tensor, j, i)];
    return a === b ? a : s.product(s.number(0.5), s.sum([a, b]));
  };
  // Differences of the diagonal lose nothing under a large pressure.
  const excess = (i: number): Scalar =>
    s.call("/", s.sum([1, 2].map((k) => s.call("-", entry(i, i), entry((i + k) % 3, (i + k) % 3)))), s.number(3));
  const mean = s.call("/", s.sum([0, 1, 2].map((i) => entry(i, i))), s.number(3));
  return { mean, deviator: tensorOf(3, (i, j) => (i === j ? excess(i) : entry(i, j))) };
}

export function vonMises(algebra: Algebra, tensor: Scalar[][]): Scalar {
  const { scalars: s } = algebra;
  const { deviator } = split(algebra, tensor);
  return s.call("sqrt", s.product(s.number(1.5), algebra.inner(deviator, deviator)));
}

/**
 * In decreasing order. The usual formula takes the arc cosine of a number near 1 when two are close, and loses half the
 * digits. Here the sine of that angle comes from the part of the deviator's square that is across the deviator itself.
 */
export function principalValues(algebra: Algebra, tensor: Scalar[][]): Scalar[] {
  const { scalars: s } = algebra;
  if (algebra.sizeOf(tensor) === 1) return tensor[0];
  if (algebra.sizeOf(tensor) === 2) {
    const half = (name: string, a: Scalar, b: Scalar): Scalar => s.product(s.number(0.5), s.call(name, a, b));
    const radius = s.call("hypot", half("-", tensor[0][0], tensor[1][1]), half("+", tensor[0][1], tensor[1][0]));
    return ["+", "-"].map((sign) => s.call(sign, half("+", tensor[0][0], tensor[1][1]), radius));
  }
  const { mean, deviator } = split(algebra, tensor);
  const size = s.call("sqrt", algebra.inner(deviator, deviator));
  const inverse = s.call("?", size, s.call("/", s.one, size), s.number(0));
  const unit = algebra.times(inverse, deviator);
  const square = split(algebra, algebra.times(unit, unit) as Scalar[][]).deviator;
  const along = algebra.inner(square, unit);
  const across = algebra.zip(square, algebra.times(along, unit), (a, b) => s.call("-", a, b));
  const angle = s.call("/", s.call("atan2", s.call("sqrt", algebra.inner(across, across)), along), s.number(3));
  const radius = s.product(s.number(Math.sqrt(2 / 3)), size);
  return [0, -1, 1].map((turn) =>
    s.sum([mean, s.product(radius, s.call("cos", s.sum([angle, s.number((2 * Math.PI * turn) / 3)])))]),
  );
}
