import { RheokitError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import type { ValueType } from "../fem/approximation.ts";
import { tabulate } from "../fem/basis.ts";
import { withType } from "../fem/components.ts";
import { productOf } from "../fem/dense.ts";
import { type ElementMap, elementMaps } from "../fem/element-map.ts";
import type { Expression, PointFunction, Program } from "../fem/expression.ts";
import { Field } from "../fem/field.ts";
import { quadrature } from "../fem/quadrature.ts";
import { Sampler } from "../fem/sampler.ts";
import { valueReader, valueReaderBytes } from "../fem/value-reader.ts";
import type { Host } from "../fem/visit.ts";
import { Sum, totalOf } from "../kernels/sum.ts";
import { Workspace } from "../kernels/workspace.ts";
import { diagonal, type Mesh } from "../mesh/mesh.ts";
import { isSimplex } from "../mesh/shapes.ts";
import { forEachQuadraturePoint } from "./quadrature-points.ts";
import { ContourHost } from "./regions/contour-host.ts";
import { hostOf, type Region } from "./regions/region.ts";
import { isDetached, restrict } from "./restrict.ts";

export interface IntegrateOptions extends Region {
  /** Polynomials up to this degree are integrated exactly. By default that of a field or a formula, or 8 for a function. */
  degree?: number;
  /** A point outside the mesh of a field takes the nearest value, at any distance. */
  extrapolate?: boolean;
}

/** The integral of a scalar field over its mesh, or of a scalar expression over a mesh. */
export function integrate(field: Field): number;
export function integrate(
  mesh: Mesh,
  integrand: Field | PointFunction<number> | number,
  options?: IntegrateOptions,
): number;
export function integrate(subject: Field | Mesh, integrand?: Expression, options?: IntegrateOptions): number {
  const integrals = integrateComponents(subject as Mesh, integrand as Expression, options);
  if (integrals.length > 1) throw new RheokitError("the integrand has several components: use integrateComponents");
  return integrals[0];
}

/** The integral of each component. */
export function integrateComponents(field: Field): number[];
export function integrateComponents(mesh: Mesh, integrand: Expression, options?: IntegrateOptions): number[];
export function integrateComponents(
  subject: Field | Mesh,
  given?: Expression,
  options: IntegrateOptions = {},
): number[] {
  if (subject instanceof Field && given !== undefined)
    throw new RheokitError("to integrate an expression, or over a region, give the mesh first");
  const [mesh, integrand] = subject instanceof Field ? [subject.mesh, subject] : [subject, given ?? 1];
  return integralOver(mesh, integrand, options).values;
}

/** @internal With the type of the result. */
export function integralOver(
  mesh: Mesh,
  integrand: Expression,
  options: IntegrateOptions,
): { values: number[]; type: ValueType } {
  if (
    options.degree !== undefined &&
    !(Number.isInteger(options.degree) && options.degree >= 0 && options.degree <= limits.quadratureDegree)
  )
    throw new RheokitError(
      `the degree of a quadrature is a whole number from 0 to ${limits.quadratureDegree}, not ${options.degree}`,
    );
  if (options.domain !== undefined && isDetached(mesh, options.domain)) {
    const { domain, iso } = options;
    const placed = (field: Field): Field => (field.mesh.hasElementsOf(mesh) ? restrict(field, domain) : field);
    return integralOver(restrict(mesh, domain), integrand instanceof Field ? placed(integrand) : integrand, {
      ...options,
      domain: undefined,
      iso: iso && { ...iso, field: placed(iso.field) },
    });
  }
  const host = hostOf(mesh, options);
  if (
    !host &&
    integrand instanceof Field &&
    options.degree === undefined &&
    integrand.mesh.hasElementsOf(mesh) &&
    elementMaps(mesh).every(({ uniform }) => uniform)
  )
    return { values: integralOnSimplices(integrand.lagrange), type: integrand.lagrange.approximation.type };
  const cells = host?.mesh ?? mesh;
  const sampler = new Sampler(integrand, cells, { host, extrapolate: options.extrapolate });
  const { visit } = sampler;
  const sums = Array.from(sampler.value, () => new Sum());
  const degrees = degreesFor(mesh, integrand, sampler.program, host, options.degree);
  const add = (map: ElementMap, weight: number, bare: number): void => {
    const value = sampler.at(map);
    const factor = visit.density === undefined ? weight : bare * visit.density;
    // A cell with no volume has no derivatives either.
    for (let c = 0; c < sums.length && factor !== 0; c++) sums[c].add(factor * value[c]);
  };
  forEachQuadraturePoint(cells, degrees, add, diagonal(mesh.bounds()));
  sampler.finish();
  const totals = Float64Array.from(sums, (sum) => sum.total);
  return { values: [...withType(totals, sampler.type, sampler.leastType)], type: sampler.leastType };
}

/** Where the density is uniform, each basis function has the same share of every element. */
function integralOnSimplices(field: Field): number[] {
  const { mesh, degree, components } = field.space;
  return Workspace.borrow(mesh.elementCount, mesh.nodes.byteLength + valueReaderBytes(field), (space) => {
    const sums = space.zeros(Float64Array, 2 * components);
    for (const map of elementMaps(mesh)) {
      const { points, weights } = quadrature(map.shape, degree);
      const shares = space.input(productOf(weights, tabulate(map.shape, degree, points), weights.length));
      const read = valueReader(space, field, map.block);
      map.forEachPiece(space, "integrating", (first, count, densities) => {
        const { values, nodes } = read(first, count);
        space.loops.addIntegrals(values, components, nodes, count, shares.length, shares, densities, sums);
      });
    }
    return Array.from({ length: components }, (_, c) => totalOf(sums, 2 * c));
  });
}

/** What is added to the degree for a function that is no polynomial: on large elements, on middling ones, on small ones. */
const SMOOTH_MARGINS = [14, 8, 4];

/** One degree, or one for each size of element. */
function degreesFor(
  mesh: Mesh,
  integrand: Expression,
  program: Program | undefined,
  host?: Host,
  given?: number,
): number[] {
  const isOwn = (field: Field): boolean => [mesh, host?.mesh].some((each) => each?.hasElementsOf(field.mesh));
  const isAffine = mesh.order === 1 && mesh.elements.every(({ shape }) => isSimplex(shape));
  let degree = given ?? 8;
  let isExact = true;
  if (given === undefined && typeof integrand === "number") degree = 0;
  else if (given === undefined && integrand instanceof Field && isOwn(integrand))
    degree = integrand.lagrange.space.degree;
  else if (given === undefined && program) {
    degree = program.degree;
    isExact =
      program.isPolynomial &&
      program.fields.every(isOwn) &&
      (isAffine || !(program.hasDerivative || program.hasNormal));
  }
  if (host instanceof ContourHost) {
    // A cell crosses all the factors of its element.
    degree *= Math.max(...mesh.elements.map(({ shape }) => shape.factors.length), 1);
    isExact &&= host.isFlat;
  }
  return (isExact ? [0] : SMOOTH_MARGINS).map((margin) =>
    Math.min(degree + margin, Math.max(limits.quadratureDegree, given ?? 0)),
  );
}
