// Interpolation and projection into the bases that are not Lagrange ones.

import { realList } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { componentCount, parseApproximation, SCALAR } from "../fem/approximation.ts";
import type { LocalBasis } from "../fem/bases/local.ts";
import { type NodalBasis, transformed } from "../fem/bases/nodal.ts";
import { otherBasis } from "../fem/bases/table.ts";
import type { Expression } from "../fem/expression.ts";
import { Field } from "../fem/field.ts";
import { type ElementMap, elementMaps } from "../fem/geometry/element-map.ts";
import type { SamplingOptions } from "../fem/sampling/sampler.ts";
import { inverseOf, productOf, transposeOf } from "../fem/solving/dense.ts";
import { LocalMass } from "../fem/solving/local-mass.ts";
import { Space } from "../fem/space.ts";
import { latticeSize } from "../mesh/connectivity/numbering.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Shape } from "../mesh/reference/shapes.ts";
import { interpolateWith } from "./interpolate.ts";

/** The same numbers, under the name of another basis. */
export function relabelled(field: Field, basis: string): Field {
  return new Field(field.values, { ...field.approximation, basis }, field.link);
}

export function fromLagrange(field: Field, nodal: NodalBasis, basis: string): Field {
  const { space, values } = field;
  const inverse = (shape: Shape): Float64Array =>
    inverseOf(nodal.toLagrange(shape, space.degree), latticeSize(shape, space.degree));
  return relabelled(field.withValues(transformed(space, values, inverse)), basis);
}

/** Gathers what `dofsOf` makes of the values of each element of a discontinuous field. */
function elementByElement(
  field: Field,
  local: LocalBasis,
  basis: string,
  dofsOf: (map: ElementMap, values: Float64Array) => ArrayLike<number>,
): Field {
  const { mesh, values, approximation } = field;
  const isVectorBasis = local.type.kind !== "scalar";
  if (isVectorBasis && !(field.kind === "vector" && field.space.components === local.type.dimension))
    throw new RheokitError(
      `${basis} holds vectors of ${local.type.dimension} components, and this is ${field.spaceName}`,
    );
  const dofs = realList();
  const [map] = elementMaps(mesh);
  for (let e = 0, each = values.length / mesh.elementCount; e < mesh.elementCount; e++) {
    map.select(e);
    const own = dofsOf(map, values.subarray(e * each, (e + 1) * each));
    for (let i = 0; i < own.length; i++) dofs.push(own[i]);
  }
  return new Field(dofs.view(), { basis, type: isVectorBasis ? SCALAR : approximation.type }, field.link);
}

/** As `interpolate`, into a space of any supported basis, given by its name. */
export function interpolateIn(mesh: Mesh, name: string, expression: Expression, options: SamplingOptions = {}): Field {
  const { basis, type } = parseApproximation(name, () => mesh);
  const other = otherBasis(basis);
  const inSpace = (lagrange: string): Space => new Space(mesh, { basis: lagrange, type });
  if (!other) return interpolateWith(inSpace(basis), expression, options);
  if (!other.nodal) {
    const local = other.on(mesh);
    return elementByElement(
      interpolateWith(inSpace(`P${local.dofDegree}d`), expression, options),
      local,
      basis,
      local.dofsOf,
    );
  }
  const field = interpolateWith(inSpace(other.lagrange), expression, options, other.nodal.nodes);
  return other.nodal.nodes ? relabelled(field, basis) : fromLagrange(field, other.nodal, basis);
}

/** The L2 projection of a field that is already in the basis's discontinuous Lagrange space. */
export function projectLocally(field: Field, local: LocalBasis, basis: string): Field {
  const mass = new LocalMass(elementMaps(field.mesh)[0], local.degree, local.degree);
  const width = componentCount(local.type);
  return elementByElement(field, local, basis, (map, values) => {
    mass.compute(map.element);
    const functions = local.toLagrange(map);
    const tests = transposeOf(productOf(mass.matrix, functions, mass.rows), local.size);
    const gram = productOf(tests, functions, mass.rows * width);
    return productOf(inverseOf(gram, local.size), productOf(tests, values, mass.rows * width), local.size);
  });
}
