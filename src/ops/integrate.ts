import { RheokitError } from "../base/errors.ts";
import { reportStep } from "../base/progress.ts";
import { withType } from "../fem/components.ts";
import { type ElementMap, elementMaps } from "../fem/element-map.ts";
import type { Expression, PointFunction } from "../fem/expression.ts";
import { Field } from "../fem/field.ts";
import { quadrature } from "../fem/quadrature.ts";
import { Sampler } from "../fem/sampler.ts";
import type { Mesh } from "../mesh/mesh.ts";

export interface IntegrateOptions {
  /** Polynomials up to this degree are integrated exactly. By default a field's own degree, or 8 for a function. */
  degree?: number;
}

/** The integral of a scalar field over its mesh, or of a scalar expression over a mesh. */
export function integrate(field: Field): number;
export function integrate(
  mesh: Mesh,
  integrand: Field | PointFunction<number> | number,
  options?: IntegrateOptions,
): number;
export function integrate(subject: Field | Mesh, integrand?: Expression, options?: IntegrateOptions): number {
  const integrals =
    subject instanceof Field ? integrateComponents(subject) : integrateComponents(subject, integrand ?? 1, options);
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
  const [mesh, integrand] = subject instanceof Field ? [subject.mesh, subject] : [subject, given ?? 1];
  const isOwn = integrand instanceof Field && integrand.mesh.hasElementsOf(mesh);
  const degree = options.degree ?? (isOwn ? integrand.lagrange.space.degree : typeof integrand === "number" ? 0 : 8);
  const sampler = new Sampler(integrand, mesh);
  const sums = Array.from(sampler.value, () => new Sum());
  forEachQuadraturePoint(mesh, degree, (map, weight) => {
    const value = sampler.at(map);
    for (let c = 0; c < sums.length; c++) sums[c].add(weight * value[c]);
  });
  sampler.finish();
  const totals = Float64Array.from(sums, (sum) => sum.total);
  return [...withType(totals, sampler.type, sampler.leastType)];
}

export function forEachQuadraturePoint(
  mesh: Mesh,
  degree: number,
  visit: (map: ElementMap, weight: number) => void,
): void {
  for (const map of elementMaps(mesh)) {
    const { points, weights } = quadrature(map.shape, degree + map.densityDegree);
    const { count } = mesh.elements[map.block];
    for (let e = 0; e < count; e++) {
      reportStep("integrating", e, count);
      map.select(e);
      for (let q = 0; q < weights.length; q++) {
        map.moveTo(points, 3 * q);
        visit(map, weights[q] * map.density());
      }
    }
  }
}

/** Neumaier's compensated sum: millions of terms keep all fifteen digits. */
export class Sum {
  private rounded = 0;
  private lost = 0;

  add(term: number): void {
    const next = this.rounded + term;
    this.lost += Math.abs(this.rounded) >= Math.abs(term) ? this.rounded - next + term : term - next + this.rounded;
    this.rounded = next;
  }

  get total(): number {
    return Number.isFinite(this.rounded) ? this.rounded + this.lost : this.rounded;
  }
}
