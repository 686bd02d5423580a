import { sequence } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import type { ValueType } from "../fem/approximation.ts";
import { SCALAR } from "../fem/approximation.ts";
import { TensorShape, withType } from "../fem/components.ts";
import type { Expression, PointFunction } from "../fem/expression.ts";
import { COMPILERS } from "../fem/expression.ts";
import { Field } from "../fem/field.ts";
import { quadrature } from "../fem/quadrature.ts";
import { Sampler } from "../fem/sampling/sampler.ts";
import { Sum } from "../kernels/sum.ts";
import { forEachPiece } from "../kernels/workspace.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { integrateGraph } from "./engine/integral.ts";
import { tolerant } from "./engine/switches.ts";
import type { GraphProgram } from "./formula/program.ts";
import { programIn } from "./formula/program.ts";
import type { Graph } from "./formula/scalars.ts";
import { graphOfField, rewriter, Scalars } from "./formula/scalars.ts";
import { forEachQuadraturePoint } from "./quadrature-points.ts";
import { ContourHost } from "./regions/contour-host.ts";
import { cellsOfRegion, hostOf, type Region } from "./regions/region.ts";
import { isDetached, restrict } from "./restrict.ts";

export interface IntegrateOptions extends Region {
  /** Polynomials up to this degree are integrated exactly. By default 8 for a function, and for a formula whatever it needs. */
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
  const isFunction = typeof integrand === "function" && !COMPILERS.has(integrand);
  if (!isFunction && (options.degree === undefined || options.where))
    return integralOfFormula(mesh, integrand, options);
  if (options.where) throw new RheokitError("where needs a field or a formula to integrate, and not a function");
  const host = hostOf(mesh, options);
  const cells = host?.mesh ?? mesh;
  const sampler = new Sampler(integrand, cells, { host, extrapolate: options.extrapolate });
  const sums = Array.from(sampler.value, () => new Sum());
  // A cell of a contour crosses all the factors of its element, and may be curved.
  const factors =
    host instanceof ContourHost ? Math.max(...mesh.elements.map(({ shape }) => shape.factors.length), 1) : 1;
  const degree = factors * (options.degree ?? 8) + (host instanceof ContourHost && !host.isFlat ? CURVED_MARGIN : 0);
  forEachQuadraturePoint(cells, degree, (map, weight, bare) => {
    const value = sampler.at(map);
    const factor = sampler.visit.density === undefined ? weight : bare * sampler.visit.density;
    for (let c = 0; c < sums.length && factor !== 0; c++) sums[c].add(factor * value[c]);
  });
  sampler.finish();
  const totals = Float64Array.from(sums, (sum) => sum.total);
  return { values: [...withType(totals, sampler.type, sampler.leastType)], type: sampler.leastType };
}

const CURVED_MARGIN = 14;

/** @internal The measure of a region, and then the integral of each component of a field over it. `integrals` gives the latter alone, and may have them already. */
export function measureAndIntegrals(field: Field, region: IntegrateOptions, integrals: () => number[]): number[] {
  const { mesh } = field;
  if (!region.where || region.domain !== undefined) return [...integralOver(mesh, 1, region).values, ...integrals()];
  // Cutting the elements takes most of the time, and is done once for both.
  const { scalars, roots } = graphOfField(field.lagrange);
  const values = integralOfGraph(mesh, { scalars, roots: [...roots, scalars.number(1)], isLastApart: true }, region);
  return [...values.slice(-1), ...values.slice(0, -1)];
}

/** The formula of a condition, with its equalities made to allow for rounding. */
export function conditionOf(where: PointFunction, mesh: Mesh, isAtNodes = false): Graph {
  const program = programIn(where, mesh);
  if (program?.type.kind !== "scalar") throw new RheokitError("a condition must be a formula that gives a number");
  return tolerant(program.graph, mesh, isAtNodes);
}

/** The integral of each root of a graph. */
export function integralOfGraph(mesh: Mesh, given: Graph, options: IntegrateOptions = {}): number[] {
  const { scalars: s } = given;
  const condition = options.where && rewriter(s, () => undefined)(conditionOf(options.where, mesh).roots[0]);
  const graph = condition
    ? { ...given, roots: given.roots.map((root) => s.call("?", condition, root, s.number(0))) }
    : given;
  const { groups, finish } = cellsOfRegion(mesh, options, graph, options.extrapolate);
  const values = integrateGraph(mesh, groups, graph);
  finish();
  return values;
}

function integralOfFormula(
  mesh: Mesh,
  integrand: Expression,
  options: IntegrateOptions,
): { values: number[]; type: ValueType } {
  if (integrand instanceof Field)
    return {
      values: integralOfGraph(mesh, graphOfField(integrand.lagrange), options),
      type: integrand.lagrange.approximation.type,
    };
  const scalars = new Scalars();
  if (typeof integrand === "number")
    return { values: integralOfGraph(mesh, { scalars, roots: [scalars.number(integrand)] }, options), type: SCALAR };
  const program = programIn(integrand, mesh);
  if (!program) throw new RheokitError("an expression is a field, a number, or a function of a point");
  const totals = Float64Array.from(integralOfGraph(mesh, program.graph, options));
  const type = leastTypeOfIntegral(program, mesh, options);
  return { values: [...withType(totals, program.type, type)], type };
}

/** A tensor is symmetric, or has no swirl, if it is so by its form, or else if it is so at the points of a rule. */
function leastTypeOfIntegral(
  { type, graph, mayBeSymmetric }: GraphProgram,
  mesh: Mesh,
  options: IntegrateOptions,
): ValueType {
  if (type.kind !== "tensor") return type;
  const shape = new TensorShape(type.dimension);
  const byForm = graph.roots.map((root) => (root.kind === "number" ? root.value : root.id + 0.5));
  shape.see(Float64Array.from(byForm), 0);
  const least = shape.leastType(mesh.coordinateSystem, mayBeSymmetric);
  if (!(least.unsymmetric && mayBeSymmetric) && (mesh.coordinateSystem === "cartesian" || least.dimension === 2))
    return least;
  const seen = new TensorShape(type.dimension);
  for (const cells of cellsOfRegion(mesh, options, graph, options.extrapolate).groups) {
    const { atEach } = cells.functionOf(graph, false);
    forEachPiece(cells.count, (first, count) => {
      const values = atEach(sequence(count, first), quadrature(cells.shape, 2).points);
      for (let start = 0; start < values.length; start += byForm.length) seen.see(values, start);
    });
  }
  return seen.leastType(mesh.coordinateSystem, mayBeSymmetric);
}
