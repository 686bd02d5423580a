import { reportStep } from "../base/progress.ts";
import { multiplicities } from "../fem/approximation.ts";
import { referenceNodes } from "../fem/basis.ts";
import { type ElementMap, elementMaps } from "../fem/element-map.ts";
import { Evaluator } from "../fem/evaluator.ts";
import type { Field } from "../fem/field.ts";
import { type Quadrature, quadrature } from "../fem/quadrature.ts";
import { Sum } from "../kernels/sum.ts";
import { determinant } from "../mesh/orientation.ts";
import { isSimplex, SIMPLICES } from "../mesh/shapes.ts";
import { latticeSimplices } from "../mesh/split.ts";
import { weightedSquares } from "./magnitude.ts";
import { forEachQuadraturePoint } from "./quadrature-points.ts";

/** Reference coordinates, then the field's value. */
type Corner = readonly number[];

/** A quadrature rule is blind to the kink of |u|, so elements in which u changes sign are cut along its zeros. */
export function l1Norm(field: Field): number {
  const { mesh, degree, components } = field.space;
  const evaluator = new Evaluator(field.space, field.values);
  const value = new Float64Array(components);
  const sum = new Sum();
  if (components > 1) {
    const weights = multiplicities(field.approximation.type);
    forEachQuadraturePoint(mesh, degree === 0 ? 0 : 2 * degree + 6, (map, weight) => {
      evaluator.value(map, value);
      sum.add(weight * Math.sqrt(weightedSquares(value, 0, weights)));
    });
    return sum.total;
  }
  for (const map of elementMaps(mesh)) {
    const { shape } = map;
    const valueAt = (points: ArrayLike<number>, at: number): number => {
      map.moveTo(points, at);
      evaluator.value(map, value);
      return value[0];
    };
    const cornersOf = (points: Float64Array): Corner[] =>
      Array.from({ length: points.length / 3 }, (_, i) => [
        ...points.subarray(3 * i, 3 * i + 3),
        valueAt(points, 3 * i),
      ]);
    const isLinear = degree <= 1 && isSimplex(shape);
    const fineness = isLinear ? 1 : [1, 64, 12, 5][shape.dimension];
    const [probes, fine] = [referenceNodes(shape, degree <= 1 ? 1 : 2 * degree), referenceNodes(shape, fineness)];
    const simplices = latticeSimplices(shape, fineness);
    const whole = quadrature(shape, degree + map.densityDegree);
    const pieces = new PieceIntegrator(map, degree + map.densityDegree, valueAt, sum);
    const { count } = mesh.elements[map.block];
    for (let e = 0; e < count; e++) {
      reportStep("integrating", e, count);
      map.select(e);
      let signs = 0;
      for (let at = 0; at < probes.length; at += 3) signs |= [1, 0, 2][Math.sign(valueAt(probes, at)) + 1];
      if (signs !== 3) {
        for (let q = 0; q < whole.weights.length; q++) {
          sum.add(Math.abs(valueAt(whole.points, 3 * q)) * whole.weights[q] * map.density());
        }
        continue;
      }
      const corners = cornersOf(fine);
      for (const simplex of simplices) pieces.add(simplex.map((node) => corners[node]));
    }
  }
  return sum.total;
}

class PieceIntegrator {
  private readonly rule: Quadrature;

  constructor(
    private readonly map: ElementMap,
    degree: number,
    private readonly valueAt: (points: ArrayLike<number>, at: number) => number,
    private readonly sum: Sum,
  ) {
    this.rule = quadrature(SIMPLICES[map.shape.dimension], Math.min(degree * map.shape.factors.length, 7));
  }

  /** Halves the simplex at a zero on one of its edges until its corners have one sign. */
  add(corners: readonly Corner[]): void {
    const below = corners.find((corner) => corner[3] < 0);
    const above = corners.find((corner) => corner[3] > 0);
    if (below && above) {
      const t = below[3] / (below[3] - above[3]);
      const zero = below.map((x, c) => (c < 3 ? x + t * (above[c] - x) : 0));
      for (const end of [below, above]) this.add(corners.map((corner) => (corner === end ? zero : corner)));
      return;
    }
    const [origin, ...others] = corners;
    const spans = others.flatMap((corner) => [0, 1, 2].map((c) => corner[c] - origin[c]));
    const size = Math.abs(determinant(spans, others.length));
    const { points, weights } = this.rule;
    for (let q = 0; q < weights.length; q++) {
      const point = origin.slice(0, 3);
      for (let i = 0; i < spans.length; i++) point[i % 3] += points[3 * q + Math.floor(i / 3)] * spans[i];
      this.sum.add(Math.abs(this.valueAt(point, 0)) * size * weights[q] * this.map.density());
    }
  }
}
