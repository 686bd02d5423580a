import { RheokitError } from "../base/errors.ts";
import { parseApproximation, SCALAR } from "../fem/approximation.ts";
import { otherBasis } from "../fem/bases/table.ts";
import { Field } from "../fem/field.ts";
import { elementMaps } from "../fem/geometry/element-map.ts";
import { factorize, solveFactorized } from "../fem/solving/cholesky.ts";
import { loadVector, sharedAmongVertices } from "../fem/solving/loads.ts";
import { LocalMass } from "../fem/solving/local-mass.ts";
import { massMatrix } from "../fem/solving/mass-matrix.ts";
import { Solver } from "../fem/solving/solver.ts";
import { Space, space } from "../fem/space.ts";
import { allFinite } from "../kernels/tables.ts";
import { radiusAxisOf } from "../mesh/mesh.ts";
import { fromLagrange, projectLocally } from "./other-bases.ts";

/** The L2 projection onto another space of the same mesh. A vector or tensor stays one. */
export function project(given: Field, approximation = "P1"): Field {
  const field = given.lagrange;
  const { basis } = parseApproximation(approximation, () => field.mesh);
  const other = otherBasis(basis);
  if (!other) return projectOnLagrange(field, approximation);
  if (basis === given.approximation.basis) return given;
  if (other.nodal) return fromLagrange(projectOnLagrange(field, other.lagrange), other.nodal, basis);
  const local = other.on(field.mesh);
  return projectLocally(projectOnLagrange(field, `P${local.degree}d`), local, basis);
}

function projectOnLagrange(field: Field, approximation: string): Field {
  const target = targetSpace(field, approximation);
  if (target.name === field.spaceName) return field;
  if (target.continuous && !allFinite(field.values)) {
    throw new RheokitError("the field holds nan or inf, which a continuous projection would spread to every value");
  }
  const values = loadVector(field, target);
  if (target.continuous) {
    const solver = new Solver(massMatrix(target));
    for (let c = 0; c < target.components; c++) solver.solve(values, c, target.components);
  } else solveByElement(target, values);
  return Field.from(target, values);
}

/** The projection onto P1 with each row of the mass matrix replaced by its sum. It never overshoots P0 data. */
export function lumpedProject(given: Field): Field {
  const field = given.lagrange;
  const target = targetSpace(field, "P1");
  const { mesh, components } = target;
  const { values, rowSums } =
    field.space.degree === 0 && elementMaps(mesh).every(({ uniform }) => uniform)
      ? sharedAmongVertices(field)
      : lumpedLoads(field, target);
  for (let i = 0; i < rowSums.length; i++) {
    if (rowSums[i] !== 0) for (let c = 0; c < components; c++) values[i * components + c] /= rowSums[i];
  }
  return Field.from(target, values);
}

function lumpedLoads(field: Field, target: Space): { values: Float64Array; rowSums: Float64Array } {
  const { mesh } = target;
  const one = Field.from(new Space(mesh, { basis: "P0", type: SCALAR }), new Float64Array(mesh.elementCount).fill(1));
  return { values: loadVector(field, target), rowSums: loadVector(one, target) };
}

function targetSpace(field: Field, approximation: string): Space {
  const { mesh } = field;
  const radius = radiusAxisOf(mesh.coordinateSystem);
  if (radius >= 0 && mesh.nodes.every((x, i) => x === 0 || i % mesh.dimension !== radius)) {
    throw new RheokitError(
      `mesh ${mesh.name} lies on the axis, where every integral is 0: interpolate in place of projecting`,
    );
  }
  return space(mesh, approximation).withType(field.approximation.type);
}

function solveByElement({ mesh, degree, components }: Space, values: Float64Array): void {
  let start = 0;
  for (const map of elementMaps(mesh)) {
    const local = new LocalMass(map, degree, degree);
    const { matrix, rows } = local;
    for (let e = 0; e < mesh.elements[map.block].count; e++, start += rows * components) {
      const scale = local.compute(e);
      if (e === 0 || !map.uniform) factorize(matrix, rows);
      if (!(scale * matrix[matrix.length - 1] > 0)) {
        throw new RheokitError(
          `cannot project on element ${mesh.elements[map.block].first + e}: its mass matrix is singular`,
        );
      }
      for (let i = start; i < start + rows * components; i++) values[i] /= scale;
      for (let c = 0; c < components; c++) solveFactorized(matrix, rows, values, start + c, components);
    }
  }
}
