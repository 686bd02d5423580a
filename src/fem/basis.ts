import { dot } from "../base/vectors.ts";
import { lattice } from "../mesh/reference/lattice.ts";
import { centroid, isSimplex, type Shape } from "../mesh/reference/shapes.ts";

/**
 * The Lagrange basis of one degree on one shape. A shape is a product of simplices, and each function is a product
 * over their barycentric coordinates λ of the polynomial that is 0 at kλ = 0, ..., a - 1 and 1 at kλ = a.
 */
export class Basis {
  readonly size: number;
  /** Set by `evaluate`. */
  readonly values: Float64Array;
  /** Set by `differentiate`: three reference derivatives for each function. */
  readonly gradients: Float64Array;
  /** The gradient of each λ, then its value at the origin. */
  private readonly barycentric: Float64Array;
  private readonly count: number;
  /** The commonest case by far: the functions are the barycentric coordinates, or 1, and their gradients are constant. */
  private readonly isLinear: boolean;
  /** For each function and λ: where its factor is in the two tables. */
  private readonly factorOf: Int32Array;
  private readonly factors: Float64Array;
  private readonly slopes: Float64Array;
  private matrices?: Float64Array[];

  constructor(
    readonly shape: Shape,
    readonly degree: number,
  ) {
    const rows = barycentricRows(shape);
    const { points } = lattice(shape, degree);
    this.size = points.length;
    this.count = rows.length;
    this.barycentric = Float64Array.from(rows.flat());
    this.factorOf = Int32Array.from(
      points.flatMap(([x, y, z]) =>
        rows.map(([a, b, c, one], j) => j * (degree + 1) + a * x + b * y + c * z + one * degree),
      ),
    );
    this.factors = new Float64Array(rows.length * (degree + 1));
    this.slopes = new Float64Array(this.factors.length);
    this.values = new Float64Array(this.size);
    this.gradients = new Float64Array(3 * this.size);
    this.isLinear = degree === 0 || (degree === 1 && isSimplex(shape));
    if (this.isLinear) this.differentiateProducts([0, 0, 0]);
  }

  evaluate(reference: ArrayLike<number>): Float64Array {
    if (!this.isLinear) return this.evaluateProducts(reference);
    const { values } = this;
    values[0] = 1;
    for (let i = 1; i < values.length; i++) {
      values[i] = reference[i - 1];
      values[0] -= reference[i - 1];
    }
    return values;
  }

  private evaluateProducts(reference: ArrayLike<number>): Float64Array {
    const { count, degree, barycentric: rows, factors, slopes, factorOf, values } = this;
    for (let j = 0; j < count; j++) {
      const lambda = rows[4 * j] * reference[0] + rows[4 * j + 1] * reference[1] + rows[4 * j + 2] * reference[2];
      const t = degree * (lambda + rows[4 * j + 3]);
      const at = j * (degree + 1);
      factors[at] = 1;
      for (let a = 0; a < degree; a++) {
        factors[at + a + 1] = (factors[at + a] * (t - a)) / (a + 1);
        slopes[at + a + 1] = (slopes[at + a] * (t - a) + factors[at + a] * degree) / (a + 1);
      }
    }
    for (let i = 0; i < values.length; i++) {
      let product = 1;
      for (let j = 0; j < count; j++) product *= factors[factorOf[i * count + j]];
      values[i] = product;
    }
    return values;
  }

  /** Sets both the values and the gradients. */
  differentiate(reference: ArrayLike<number>): Float64Array {
    if (!this.isLinear) return this.differentiateProducts(reference);
    this.evaluate(reference);
    return this.gradients;
  }

  private differentiateProducts(reference: ArrayLike<number>): Float64Array {
    const { count, barycentric: rows, factors, slopes, factorOf, gradients } = this;
    this.evaluateProducts(reference);
    for (let i = 0; i < this.size; i++) {
      gradients[3 * i] = gradients[3 * i + 1] = gradients[3 * i + 2] = 0;
      for (let j = 0; j < count; j++) {
        let slope = slopes[factorOf[i * count + j]];
        for (let m = 0; m < count; m++) if (m !== j) slope *= factors[factorOf[i * count + m]];
        for (let c = 0; c < 3; c++) gradients[3 * i + c] += slope * rows[4 * j + c];
      }
    }
    return gradients;
  }

  /** For each reference axis: the matrix that takes the values at the nodes to those of the derivative there. */
  differentiators(): Float64Array[] {
    if (this.matrices) return this.matrices;
    const { shape, size } = this;
    const nodes = referenceNodes(shape, this.degree);
    const matrices = shape.axes.map(() => new Float64Array(size * size));
    for (let i = 0; i < size; i++) {
      const gradients = this.differentiate(nodes.subarray(3 * i));
      for (const [a, matrix] of matrices.entries())
        for (let j = 0; j < size; j++) matrix[i * size + j] = gradients[3 * j + a];
    }
    this.matrices = matrices;
    return matrices;
  }
}

/** Each barycentric coordinate as the affine function [a, b, c, one]: ax + by + cz + one. */
export function barycentricRows(shape: Shape): number[][] {
  let first = 0;
  return shape.factors.flatMap((dimension) => {
    const axes = Array.from({ length: dimension }, () => first++);
    const own = axes.map((axis) => [0, 1, 2, 3].map((c) => (c === axis ? 1 : 0)));
    return [[...[0, 1, 2].map((c) => (axes.includes(c) ? -1 : 0)), 1], ...own];
  });
}

/** Three reference coordinates for each node. The node of degree 0 is the centre. */
export function referenceNodes(shape: Shape, degree: number): Float64Array {
  if (degree === 0) return Float64Array.from(centroid(shape));
  return Float64Array.from(lattice(shape, degree).points.flat(), (x) => x / degree);
}

/** The values of all functions at each of the points, three coordinates each. */
export function tabulate(shape: Shape, degree: number, points: Float64Array): Float64Array {
  const basis = new Basis(shape, degree);
  const table = new Float64Array((points.length / 3) * basis.size);
  for (let p = 0; p < points.length / 3; p++) table.set(basis.evaluate(points.subarray(3 * p)), p * basis.size);
  return table;
}

/** The barycentric row that is 0 on the side with these vertices. */
export function rowOfSide(shape: Shape, side: readonly number[]): readonly number[] {
  return barycentricRows(shape).find((row) => side.every((v) => dot(row, shape.corners[v]) + row[3] === 0)) ?? [];
}
