import { choices, quote, RheokitError } from "../base/errors.ts";
import { componentIndex, multiplicities, type ValueType } from "../fem/approximation.ts";
import { Evaluator } from "../fem/evaluator.ts";
import type { Field } from "../fem/field.ts";
import { Sum } from "../kernels/sum.ts";
import { radiusAxisOf } from "../mesh/mesh.ts";
import { isSimplex } from "../mesh/shapes.ts";
import { weightedSquares } from "./magnitude.ts";
import { NORMS, type NormKind } from "./norm-kinds.ts";
import { l1Norm } from "./norm-l1.ts";
import { supremum } from "./norm-linf.ts";
import { forEachQuadraturePoint } from "./quadrature-points.ts";
import { rangeOf } from "./range.ts";

/**
 * A norm of the whole field: at each point a vector counts by its length, and a tensor by its Frobenius norm.
 * `h1` is the full norm, with the gradient taken element by element.
 */
export function norm(given: Field, kind: NormKind = "l2"): number {
  const field = given.lagrange;
  if (!NORMS.includes(kind)) throw new RheokitError(`there is no norm ${quote(kind)}; ${choices("norms", NORMS)}`);
  // A power of two brings the squares of very large or small values into range, and costs no digit.
  const exponent = Math.floor(Math.log2(rangeOf(field.values).largestMagnitude || 1));
  if (Math.abs(exponent) > 100) {
    const unit = 2 ** exponent;
    return unit * norm(field.withValues(field.values.map((x) => x / unit)), kind);
  }
  if (kind === "l1") return l1Norm(field);
  return kind === "linf" ? supremum(field) : squareNorm(field, kind);
}

function squareNorm(field: Field, kind: "l2" | "h1"): number {
  const { mesh, degree, components } = field.space;
  const radius = field.kind === "scalar" ? -1 : radiusAxisOf(mesh.coordinateSystem);
  const hoop = radius < 0 ? undefined : hoopSquares(field.approximation.type, radius);
  const evaluator = new Evaluator(field.space, field.values);
  const weights = multiplicities(field.approximation.type);
  const gradientWeights = weights.flatMap((weight) => [weight, weight, weight]);
  const [value, gradient] = [new Float64Array(components), new Float64Array(3 * components)];
  // Hoop terms, and gradients where the map is not affine, are rational functions.
  const isRational = mesh.order > 1 || !mesh.elements.every(({ shape }) => isSimplex(shape));
  const margin = kind === "l2" ? 0 : hoop ? 24 : isRational ? 8 : 0;
  const sum = new Sum();
  forEachQuadraturePoint(mesh, 2 * degree + margin, (map, weight) => {
    evaluator.value(map, value);
    sum.add(weight * weightedSquares(value, 0, weights));
    if (kind !== "h1") return;
    evaluator.gradient(map, gradient);
    sum.add(weight * weightedSquares(gradient, 0, gradientWeights));
    if (hoop && weight > 0) sum.add((weight * hoop(value)) / map.point[radius] ** 2);
  });
  return Math.sqrt(sum.total);
}

/** The squared derivative of a value along the angle, which comes of the turning of the radial and hoop directions. */
function hoopSquares(type: ValueType, radius: number): (value: Float64Array) => number {
  const entry = (name: string): ((value: Float64Array) => number) => {
    const c = componentIndex(type, name.replaceAll("r", String(radius)).replaceAll("z", String(1 - radius)));
    return (value) => (c < 0 ? 0 : value[c]);
  };
  const lone = (type.kind === "vector" ? ["r", "2"] : ["rz", "zr", "2z", "z2"]).map(entry);
  const [rr, hoop, rHoop, hoopR] = ["rr", "22", "r2", "2r"].map(entry);
  return (value) =>
    lone.reduce((sum, part) => sum + part(value) ** 2, 0) +
    2 * (rr(value) - hoop(value)) ** 2 +
    2 * (rHoop(value) + hoopR(value)) ** 2;
}
