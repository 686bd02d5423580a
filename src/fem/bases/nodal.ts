import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { lattice } from "../../mesh/reference/lattice.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { barycentricRows, tabulate } from "../basis.ts";
import { recombined } from "../geometry/node-positions.ts";
import { inverseOf } from "../solving/dense.ts";
import { checkDenseSize } from "../solving/local-mass.ts";
import type { Space } from "../space.ts";
import { warburtonNodes } from "./warburton.ts";

/** A basis of a whole Lagrange space, with one function for each of its nodes and the same numbering. */
export interface NodalBasis {
  /** Row i gives the value at equispaced node i from the stored values of an element. */
  toLagrange(shape: Shape, degree: number): Float64Array;
  /** Where the stored values are taken, if they are values at points. */
  nodes?(shape: Shape, degree: number): Float64Array;
}

export const WARBURTON: NodalBasis = {
  toLagrange: (shape, degree) =>
    inverseOf(tabulate(shape, degree, warburtonNodes(shape, degree)), latticeSize(shape, degree)),
  nodes: warburtonNodes,
};

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

export const BERNSTEIN: NodalBasis = {
  toLagrange(shape: Shape, degree: number): Float64Array {
    const rows = barycentricRows(shape);
    // For each node: its barycentric coordinates times the degree, which are the powers of its function.
    const powers = lattice(shape, degree).points.map(([x, y, z]) =>
      rows.map(([a, b, c, one]) => a * x + b * y + c * z + one * degree),
    );
    const orders = factorial(degree) ** shape.factors.length;
    const valueAt = (node: number[], own: number[]): number =>
      own.reduce((product, power, j) => (product * (node[j] / (degree || 1)) ** power) / factorial(power), orders);
    return Float64Array.from(powers.flatMap((node) => powers.map((own) => valueAt(node, own))));
  },
};

/** Multiplies the values of each element by the matrix of its shape. A shared node takes its value from one element. */
export function transformed(
  space: Space,
  values: Float64Array,
  matrixOf: (shape: Shape) => Float64Array,
): Float64Array {
  const { mesh, degree, numbering, components } = space;
  for (const { shape } of mesh.elements) checkDenseSize(shape, degree, "a change of basis");
  const source = { degree, numbering, table: values, width: components };
  return recombined(mesh, source, numbering, matrixOf);
}
