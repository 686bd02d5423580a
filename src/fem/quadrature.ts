import { remembered } from "../base/lazy.ts";
import type { Shape } from "../mesh/reference/shapes.ts";

export interface Quadrature {
  /** Three reference coordinates each. */
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

type Node = { x: number[]; weight: number };

/** The Gauss rule on [0, 1] for the weight (1 - x)^power, by Newton's method on the Jacobi polynomial. */
function gauss(degree: number, power: number): Node[] {
  const n = Math.floor(degree / 2) + 1;
  return Array.from({ length: n }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75 + power / 2)) / (n + 0.5 + power / 2));
    let slope = 1;
    for (let step = 0; step < 10; step++) {
      let [previous, value] = [1, ((power + 2) * x + power) / 2];
      for (let m = 2; m <= n; m++) {
        const s = 2 * m + power;
        [previous, value] = [
          value,
          ((s - 1) * (s * (s - 2) * x + power * power) * value - 2 * (m + power - 1) * (m - 1) * s * previous) /
            (2 * m * (m + power) * (s - 2)),
        ];
      }
      const s = 2 * n + power;
      slope = (n * (power - s * x) * value + 2 * n * (n + power) * previous) / (s * (1 - x * x));
      x -= value / slope;
    }
    return { x: [(1 + x) / 2], weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

/** The points whose barycentric coordinates are these in any order. */
function orbit(coordinates: readonly number[], weight: number): Node[] {
  const orders = (items: readonly number[]): number[][] =>
    items.length === 0
      ? [[]]
      : [...new Set(items)].flatMap((first) =>
          orders(items.toSpliced(items.indexOf(first), 1)).map((rest) => [first, ...rest]),
        );
  return orders(coordinates).map((order) => ({ x: order.slice(1), weight }));
}

/** Rules with the symmetry of the simplex, which take far fewer points than a cone does. */
function symmetricRule(dimension: number, degree: number): Node[] | undefined {
  const nearVertex = (a: number, weight: number): Node[] =>
    orbit([...Array(dimension).fill(a), 1 - dimension * a], weight);
  if (degree > 5 || dimension < 2) return undefined;
  if (dimension === 2 && degree === 2) return nearVertex(1 / 6, 1 / 6);
  if (dimension === 2) {
    const root = Math.sqrt(15);
    return [
      ...orbit([1 / 3, 1 / 3, 1 / 3], 9 / 80),
      ...[-root, root].flatMap((r) => nearVertex((6 + r) / 21, (155 + r) / 2400)),
    ];
  }
  if (degree === 2) return nearVertex((5 - Math.sqrt(5)) / 20, 1 / 24);
  const a = 0.04550370412564965;
  return degree === 3
    ? undefined
    : [
        ...nearVertex(0.3108859192633006, 0.018781320953002643),
        ...nearVertex(0.09273525031089122, 0.012248840519393659),
        ...orbit([a, a, 0.5 - a, 0.5 - a], 0.007091003462846911),
      ];
}

/** A simplex is a cone over the simplex of one dimension less. */
function onSimplex(dimension: number, degree: number): Node[] {
  if (dimension === 0) return [{ x: [], weight: 1 }];
  if (degree <= 1) return [{ x: Array(dimension).fill(1 / (dimension + 1)), weight: 1 / [1, 1, 2, 6][dimension] }];
  const symmetric = symmetricRule(dimension, degree);
  if (symmetric) return symmetric;
  const base = onSimplex(dimension - 1, degree);
  return gauss(degree, dimension - 1).flatMap(({ x: [height], weight }) =>
    base.map((node) => ({
      x: [...node.x.map((x) => x * (1 - height)), height],
      weight: node.weight * weight,
    })),
  );
}

/** Exact for polynomials of that degree on each of the shape's simplex factors. */
export function quadrature(shape: Shape, degree: number): Quadrature {
  return rulesOf(shape)(degree);
}

const rulesOf = remembered((shape: Shape) => remembered((degree: number) => productRule(shape, degree)));

function productRule(shape: Shape, degree: number): Quadrature {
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
