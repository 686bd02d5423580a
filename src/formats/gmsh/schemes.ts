import { referenceNodes } from "../../fem/basis.ts";
import { inverseOf, productOf, transposeOf } from "../../fem/solving/dense.ts";
import { checkDenseSize } from "../../fem/solving/local-mass.ts";
import { lattice } from "../../mesh/reference/lattice.ts";
import type { Shape, ShapeName } from "../../mesh/reference/shapes.ts";

/** gmsh's number for the family of each shape. */
export const FAMILIES: Record<ShapeName, number> = {
  point: 1,
  edge: 2,
  triangle: 3,
  quadrangle: 4,
  tetrahedron: 5,
  prism: 7,
  hexahedron: 8,
};

/** The basis of a view on one shape: function i is the sum over j of `coefficients[i][j]` times monomial j. */
export interface Scheme {
  readonly coefficients: Float64Array;
  /** The exponents of each monomial. */
  readonly powers: readonly (readonly number[])[];
}

/** The value of each monomial at each node of the lattice. gmsh's segments run from -1 to 1. */
function monomialsAt(shape: Shape, degree: number, powers: Scheme["powers"]): Float64Array {
  const isSegment = shape.factors.flatMap((dimension) => Array(dimension).fill(dimension === 1));
  const nodes = referenceNodes(shape, degree).map((x, i) => (isSegment[i % 3] ? 2 * x - 1 : x));
  return new Float64Array((nodes.length / 3) * powers.length).map((_, i) => {
    const at = 3 * Math.floor(i / powers.length);
    return powers[i % powers.length].reduce((product, power, c) => product * nodes[at + c] ** power, 1);
  });
}

/** Of the Lagrange space that holds the scheme. */
export function degreeOfScheme(shape: Shape, { powers }: Scheme): number {
  const degreeOf = (monomial: readonly number[]): number => {
    const rest = [...monomial];
    return Math.max(0, ...shape.factors.map((dimension) => rest.splice(0, dimension).reduce((a, b) => a + b, 0)));
  };
  return Math.max(...powers.map(degreeOf));
}

/** A row for each lattice node of that degree, and a column for each function of the scheme. */
export function schemeAtNodes(shape: Shape, degree: number, { coefficients, powers }: Scheme): Float64Array {
  return productOf(monomialsAt(shape, degree, powers), transposeOf(coefficients, powers.length), powers.length);
}

/** Our own basis, in the order of the lattice. Its points serve as the exponents. */
export function lagrangeScheme(shape: Shape, degree: number): Scheme {
  checkDenseSize(shape, degree, "a view for gmsh");
  const { points: powers, size } = lattice(shape, degree);
  return { powers, coefficients: transposeOf(inverseOf(monomialsAt(shape, degree, powers), size), size) };
}
