import { choices, quote, RheokitError } from "../base/errors.ts";
import { multiplicities } from "../fem/approximation.ts";
import { Evaluator } from "../fem/evaluator.ts";
import type { Field } from "../fem/field.ts";
import { isSimplex } from "../mesh/shapes.ts";
import { forEachQuadraturePoint, Sum } from "./integrate.ts";
import { weightedSquares } from "./magnitude.ts";
import { l1Norm } from "./norm-l1.ts";
import { supremum } from "./norm-linf.ts";

export const NORMS = ["l1", "l2", "linf", "h1"] as const;
export type NormKind = (typeof NORMS)[number];

/**
 * A norm of the whole field: at each point a vector counts by its length, and a tensor by its Frobenius norm.
 * `h1` is the full norm, with the gradient taken element by element.
 */
export function norm(field: Field, kind: NormKind = "l2"): number {
  if (!NORMS.includes(kind)) throw new RheokitError(`there is no norm ${quote(kind)}; ${choices("norms", NORMS)}`);
  if (kind === "l1") return l1Norm(field);
  if (kind === "linf") return supremum(field);
  const { mesh, degree, components } = field.space;
  const evaluator = new Evaluator(field.space, field.values);
  const weights = multiplicities(field.approximation.type);
  const gradientWeights = weights.flatMap((weight) => [weight, weight, weight]);
  const [value, gradient] = [new Float64Array(components), new Float64Array(3 * components)];
  // Where the map is not affine, gradients are rational functions.
  const margin = kind === "h1" && (mesh.order > 1 || !mesh.elements.every(({ shape }) => isSimplex(shape))) ? 8 : 0;
  const sum = new Sum();
  forEachQuadraturePoint(mesh, 2 * degree + margin, (map, weight) => {
    evaluator.value(map, value);
    sum.add(weight * weightedSquares(value, 0, weights));
    if (kind !== "h1") return;
    evaluator.gradient(map, gradient);
    sum.add(weight * weightedSquares(gradient, 0, gradientWeights));
  });
  return Math.sqrt(sum.total);
}
