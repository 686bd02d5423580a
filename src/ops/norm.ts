import { choices, quote, RheokitError } from "../base/errors.ts";
import { componentIndex, multiplicities } from "../fem/approximation.ts";
import type { Field } from "../fem/field.ts";
import { radiusAxisOf } from "../mesh/mesh.ts";
import type { Scalar, Scalars } from "./formula/scalars.ts";
import { graphOfField } from "./formula/scalars.ts";
import { axesUpTo } from "./formula/tensors.ts";
import { integralOfGraph } from "./integrate.ts";
import { NORMS, type NormKind } from "./norm-kinds.ts";
import { supremum } from "./norm-linf.ts";
import { rangeOf } from "./range.ts";
import type { Region } from "./regions/region.ts";

/**
 * A norm of the whole field: at each point a vector counts by its length, and a tensor by its Frobenius norm.
 * `h1` is the full norm, with the gradient taken element by element.
 */
export function norm(given: Field, kind: NormKind = "l2"): number {
  return normOver(given, kind, {});
}

/** @internal The same over a region of the field's mesh. `linf` takes none. */
export function normOver(given: Field, kind: NormKind, region: Region): number {
  const field = given.lagrange;
  if (!NORMS.includes(kind)) throw new RheokitError(`there is no norm ${quote(kind)}; ${choices("norms", NORMS)}`);
  // A power of two brings the squares of very large or small values into range, and costs no digit.
  const exponent = Math.floor(Math.log2(rangeOf(field.values).largestMagnitude || 1));
  if (Math.abs(exponent) > 100) {
    const unit = 2 ** exponent;
    return unit * normOver(field.withValues(field.values.map((x) => x / unit)), kind, region);
  }
  if (kind === "linf") return supremum(field);
  const { scalars: s, roots: parts } = graphOfField(field);
  const weights = multiplicities(field.approximation.type);
  const squaresOf = (own: readonly Scalar[]): Scalar =>
    s.sum(own.map((part, c) => s.product(s.number(weights[c]), s.call("sqr", part))));
  const terms = [squaresOf(parts)];
  if (kind === "l1") terms[0] = parts.length === 1 ? s.call("abs", parts[0]) : s.call("sqrt", terms[0]);
  const radius = field.kind === "scalar" ? -1 : radiusAxisOf(field.mesh.coordinateSystem);
  if (kind === "h1" && field.space.degree > 0)
    terms.push(
      ...axesUpTo(field.mesh.dimension).map((axis) => squaresOf(parts.map((_, c) => s.field(field, c, [axis])))),
    );
  if (kind === "h1" && radius >= 0)
    terms.push(s.call("/", hoopSquares(s, field, radius), s.call("sqr", s.along("coordinate", radius))));
  const [integral] = integralOfGraph(field.mesh, { scalars: s, roots: [s.sum(terms)] }, region);
  return kind === "l1" ? integral : Math.sqrt(integral);
}

/** The squared derivative of a value along the angle, which comes of the turning of the radial and hoop directions. */
function hoopSquares(s: Scalars, field: Field, radius: number): Scalar {
  const { type } = field.approximation;
  const entry = (name: string): Scalar =>
    s.field(field, componentIndex(type, name.replaceAll("r", String(radius)).replaceAll("z", String(1 - radius))));
  const lone = (type.kind === "vector" ? ["r", "2"] : ["rz", "zr", "2z", "z2"]).map((name) =>
    s.call("sqr", entry(name)),
  );
  const paired = [s.call("-", entry("rr"), entry("22")), s.sum([entry("r2"), entry("2r")])];
  return s.sum([...lone, ...paired.map((part) => s.product(s.number(2), s.call("sqr", part)))]);
}
