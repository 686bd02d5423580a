import { RheokitError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Approximation, asLagrange, componentCount, type ValueType, withoutRawOptions } from "../approximation.ts";
import { elementMaps } from "../geometry/element-map.ts";
import { productOf } from "../solving/dense.ts";
import { Space } from "../space.ts";
import { bubbleOn, type LocalBasis, raviartThomasOn } from "./local.ts";
import { BERNSTEIN, type NodalBasis, transformed, WARBURTON } from "./nodal.ts";

/** A basis that is not the equispaced Lagrange one, and how it relates to that. */
export type OtherBasis =
  | { readonly nodal: NodalBasis; readonly lagrange: string }
  | { readonly nodal?: undefined; on(mesh: Mesh): LocalBasis };

export const isRaviartThomas = (basis: string): boolean => /^RT\d+d$/.test(withoutRawOptions(basis));

/** Undefined for a Lagrange basis, and for one that is not supported. */
export function otherBasis(basis: string): OtherBasis | undefined {
  const name = withoutRawOptions(basis);
  const [, family, digits, jumps, options] = /^(P|B|RT)(\d+)(d?)(\[.*\])?$/.exec(name) ?? [];
  if (name === "bubble") return { on: bubbleOn };
  if (!(Number(digits) <= limits.degree)) return undefined;
  if (isRaviartThomas(name)) return { on: (mesh) => raviartThomasOn(mesh, Number(digits)) };
  const lagrange = `P${digits}${jumps}`;
  if (family === "B" && !options) return { nodal: BERNSTEIN, lagrange };
  return family === "P" && options === "[warburton]" ? { nodal: WARBURTON, lagrange } : undefined;
}

/** NaN for a basis that is not supported. */
export function dofCountOn(mesh: Mesh, { basis, type }: Approximation): number {
  const other = otherBasis(basis);
  if (other && !other.nodal) return other.on(mesh).size * mesh.elementCount * componentCount(type);
  const lagrange = other?.lagrange ?? basis;
  return asLagrange(lagrange) ? new Space(mesh, { basis: lagrange, type }).dofCount : NaN;
}

/** The same function in the Lagrange space that holds it. */
export function toLagrange(
  mesh: Mesh,
  type: ValueType,
  other: OtherBasis,
  values: Float64Array,
): { space: Space; values: Float64Array } {
  if (other.nodal) {
    const space = new Space(mesh, { basis: other.lagrange, type });
    return { space, values: transformed(space, values, (shape) => other.nodal.toLagrange(shape, space.degree)) };
  }
  const local = other.on(mesh);
  const width = componentCount(type);
  if (width > 1 && local.type.kind !== "scalar")
    throw new RheokitError("a vector or tensor of a vector basis is not supported");
  const space = new Space(mesh, { basis: `P${local.degree}d`, type: type.kind === "scalar" ? local.type : type });
  const result = new Float64Array(space.dofCount);
  const [map] = elementMaps(mesh);
  for (let e = 0, each = local.size * width; e < mesh.elementCount; e++) {
    map.select(e);
    const own = productOf(local.toLagrange(map), values.subarray(e * each, (e + 1) * each), local.size);
    result.set(own, e * own.length);
  }
  return { space, values: result };
}
