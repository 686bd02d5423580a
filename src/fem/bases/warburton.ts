// The "warp and blend" nodes of T. Warburton, An explicit construction of interpolation nodes on the simplex,
// J. Eng. Math. 56 (2006). The tables hold the paper's best blending parameter for each degree from 1.
import type { Shape } from "../../mesh/reference/shapes.ts";
import { referenceNodes } from "../basis.ts";

const TRIANGLE_BLENDS = [
  0, 0, 1.4152, 0.1001, 0.2751, 0.98, 1.0999, 1.2832, 1.3648, 1.4773, 1.4959, 1.5743, 1.577, 1.6223, 1.6258,
];
const TETRAHEDRON_BLENDS = [
  0, 0, 0, 0.1002, 1.1332, 1.5608, 1.3413, 1.2577, 1.1603, 1.10153, 0.608, 0.4523, 0.8856, 0.8717, 0.9655,
];

/** On [-1, 1], by Newton's method from Chebyshev's points. */
function lobattoPoints(degree: number): number[] {
  return Array.from({ length: degree + 1 }, (_, i) => {
    let x = -Math.cos((Math.PI * i) / degree);
    for (let step = 0; step < 30; step++) {
      let [previous, value] = [1, x];
      for (let m = 2; m <= degree; m++) [previous, value] = [value, ((2 * m - 1) * x * value - (m - 1) * previous) / m];
      x -= (x * value - previous) / ((degree + 1) * value);
    }
    return x;
  });
}

/** The move from equispaced to Lobatto points on [-1, 1], as a polynomial, divided by 1 - r². */
function warpOf(degree: number): (r: number) => number {
  const even = (i: number): number => (2 * i) / degree - 1;
  const lobatto = lobattoPoints(degree);
  return (r) => {
    let sum = 0;
    for (let i = 1; i < degree; i++) {
      let term = (lobatto[i] - even(i)) / (1 - even(i) ** 2);
      for (let j = 1; j < degree; j++) if (j !== i) term *= (r - even(j)) / (even(i) - even(j));
      sum += term;
    }
    return sum;
  };
}

/** Moves a point of a simplex, given by its barycentric coordinates. */
function warped(lambdas: readonly number[], degree: number, warp: (r: number) => number): number[] {
  const support = [...lambdas.keys()].filter((i) => lambdas[i] > 1e-10);
  const blend = lambdas.length === 4 ? (TETRAHEDRON_BLENDS[degree - 1] ?? 1) : (TRIANGLE_BLENDS[degree - 1] ?? 5 / 3);
  const moved = [...lambdas];
  const alongEdges = (face: readonly number[], share: number): void => {
    for (const i of face) {
      for (const j of face.filter((other) => other > i)) {
        const opposite = lambdas[face.find((k) => k !== i && k !== j) ?? -1] ?? 0;
        const step =
          2 * share * lambdas[i] * lambdas[j] * warp(lambdas[j] - lambdas[i]) * (1 + (blend * opposite) ** 2);
        moved[i] -= step;
        moved[j] += step;
      }
    }
  };
  if (support.length < 4) alongEdges(support, 1);
  for (const apex of support.length === 4 ? support : []) {
    const face = support.filter((i) => i !== apex);
    const share = face.reduce((product, i) => (product * lambdas[i]) / (lambdas[i] + lambdas[apex] / 2), 1);
    alongEdges(face, share * (1 + (blend * lambdas[apex]) ** 2));
  }
  return moved;
}

/** In the order of the lattice, three reference coordinates each. Each simplex factor of the shape is warped alone. */
export function warburtonNodes(shape: Shape, degree: number): Float64Array {
  const nodes = referenceNodes(shape, degree);
  const warp = warpOf(Math.max(degree, 1));
  for (let start = 0; start < nodes.length && degree > 2; start += 3) {
    let at = start;
    for (const dimension of shape.factors) {
      const own = [...nodes.subarray(at, at + dimension)];
      nodes.set(warped([own.reduce((rest, x) => rest - x, 1), ...own], degree, warp).slice(1), at);
      at += dimension;
    }
  }
  return nodes;
}
