import type { Shape } from "../mesh/shapes.ts";

export interface Quadrature {
  /** Three reference coordinates each. */
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

type Node = { x: number[]; weight: number };

/** The Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
function gauss(degree: number): Node[] {
  const n = Math.floor(degree / 2) + 1;
  return Array.from({ length: n }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [previous, value] = [1, x];
      for (let m = 2; m <= n; m++) [previous, value] = [value, ((2 * m - 1) * x * value - (m - 1) * previous) / m];
      slope = (n * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    return { x: [(1 - x) / 2], weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

/** A simplex is a cone over the simplex of one dimension less. */
function onSimplex(dimension: number, degree: number): Node[] {
  if (dimension === 0) return [{ x: [], weight: 1 }];
  if (degree <= 1) return [{ x: Array(dimension).fill(1 / (dimension + 1)), weight: 1 / [1, 1, 2, 6][dimension] }];
  const base = onSimplex(dimension - 1, degree);
  return gauss(degree + dimension - 1).flatMap(({ x: [height], weight }) =>
    base.map((node) => ({
      x: [...node.x.map((x) => x * (1 - height)), height],
      weight: node.weight * weight * (1 - height) ** (dimension - 1),
    })),
  );
}

/** Exact for polynomials of that degree on each of the shape's simplex factors. */
export function quadrature(shape: Shape, degree: number): Quadrature {
  let nodes = onSimplex(0, degree);
  for (const factor of shape.factors) {
    const own = onSimplex(factor, degree);
    nodes = nodes.flatMap((a) => own.map((b) => ({ x: [...a.x, ...b.x], weight: a.weight * b.weight })));
  }
  return {
    points: Float64Array.from(nodes.flatMap(({ x }) => [...x, 0, 0, 0].slice(0, 3))),
    weights: Float64Array.from(nodes, (node) => node.weight),
  };
}
