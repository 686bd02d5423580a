import { RheokitError } from "../base/errors.ts";
import { remembered } from "../base/lazy.ts";
import { limits } from "../base/limits.ts";
import { lagrangeName } from "../fem/approximation.ts";
import type { PointFunction, Program } from "../fem/expression.ts";
import type { Field } from "../fem/field.ts";
import type { AnyField } from "../fem/product-field.ts";
import { single } from "../fem/product-field.ts";
import { space } from "../fem/space.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { sectionField } from "../ops/contours/cut.ts";
import type { IntegrateOptions } from "../ops/integrate.ts";
import { interpolate, interpolateWith } from "../ops/interpolate.ts";
import { interpolateIn } from "../ops/other-bases.ts";
import { Condition } from "../ops/regions/condition.ts";
import { ContourHost } from "../ops/regions/contour-host.ts";
import type { Region } from "../ops/regions/region.ts";
import { hostOf } from "../ops/regions/region.ts";
import { isDetached, restrict } from "../ops/restrict.ts";
import { asMeshName } from "../text/names.ts";
import type { Formulas, Variables } from "./formulas.ts";
import type { Filters } from "./query.ts";
import { wantsLevelSet } from "./query.ts";

/** Where integrals run: a region of a mesh, with the elements around it. */
export interface Site {
  readonly mesh: Mesh;
  readonly u?: Field;
  readonly region: IntegrateOptions;
  compile(text: string): PointFunction;
}

/** The sides of `boundary` are not listed for this, since that takes longer than an integral over them. */
export function isOfSides(mesh: Mesh, domain?: string): boolean {
  if (domain === "boundary" && !mesh.domains.some(({ name }) => name === domain)) return mesh.elementDimension > 0;
  return (
    domain !== undefined && !isDetached(mesh, domain) && mesh.domain(domain).dimension === mesh.elementDimension - 1
  );
}

/** Where the field of `-expr`, `-approx` and `-on` is made, and where `-integrate` runs. */
export class Evaluation {
  /** Whether the formula of `-expr` needs the elements around a point, and so takes the domain and the surface upon itself. */
  readonly isCalculus: boolean;
  /** Whether it is evaluated on the section or the level set. */
  readonly isOnContour: boolean;

  constructor(
    private readonly settings: Filters,
    private readonly target: () => Mesh | undefined,
    private readonly variables: Variables,
    private readonly formulas?: Formulas,
  ) {
    const { hasDerivative = false, hasNormal = false } = formulas?.traitsOf(settings.formula, variables) ?? {};
    this.isCalculus = hasDerivative || hasNormal;
    this.isOnContour = hasNormal && (settings.cut === true || wantsLevelSet(settings));
  }

  /** `whole` is the mesh of the input before any restriction. */
  interpolated(input: AnyField | undefined, name: string, whole: () => Mesh | undefined): AnyField {
    const { settings, formulas, variables } = this;
    const { formula: text, approximation, domain, extrapolate } = settings;
    const u = input && single(input).lagrange;
    const parent = this.target() ?? whole();
    if (!parent || (text === undefined && !u)) throw new RheokitError("-expr needs -on MESH, or an input field");
    const mesh = domain === undefined ? parent : restrict(parent, domain);
    if (text === undefined || !formulas)
      return interpolateIn(mesh, approximation ?? u?.space.basis ?? "P1", u ?? 0, { extrapolate });
    const needsHost =
      (this.isCalculus || formulas.takeOthers(variables)) && !(domain !== undefined && isDetached(parent, domain));
    const host = needsHost ? hostOf(parent, this.isOnContour ? this.region(parent, u) : { domain }) : undefined;
    const { expression, program } = formulas.compile(
      text,
      host?.parent ?? mesh,
      u,
      variables,
      host?.hasNormal ?? false,
    );
    if (!(host instanceof ContourHost))
      return interpolateIn(mesh, approximation ?? defaultBasis(program, u), expression, { extrapolate, host });
    if (approximation !== undefined)
      throw new RheokitError("on a section or a level set, a formula with n is stored in P1d: leave out -approx");
    const field = interpolateWith(space(host.mesh.with({ name: `${asMeshName(name)}-iso` }), "P1d"), expression, {
      extrapolate,
      host,
    });
    return settings.cut
      ? sectionField(host.contour, { ...settings, name: `${asMeshName(name)}-cut` }, field.approximation, field.values)
      : field;
  }

  /** `given` is on the whole mesh, unless `isPlaced` says that the filters have taken the region already. */
  site(given: Field | undefined, isPlaced: boolean): Site {
    const { settings, formulas, variables } = this;
    const whole = given?.mesh ?? this.target();
    if (!whole) throw new RheokitError("-integrate needs -on MESH, or an input field");
    const { domain, where, extrapolate } = settings;
    const isApart = domain !== undefined && !isPlaced && isDetached(whole, domain);
    const [mesh, u] = isApart ? [restrict(whole, domain), given && restrict(given, domain)] : [whole, given];
    const region: Region = isPlaced ? {} : { ...this.region(mesh, u), domain: isApart ? undefined : domain };
    const hasNormal = (region.cut ?? region.iso) !== undefined || isOfSides(mesh, region.domain);
    const compile = remembered(
      (text: string) => (formulas as Formulas).compile(text, mesh, u, variables, hasNormal).expression,
    );
    return {
      mesh,
      u,
      compile,
      region: { ...region, extrapolate, where: where === undefined || isPlaced ? undefined : compile(where) },
    };
  }

  /** `-where`, for the nodes and elements of the domain. `whole` is the mesh of the input, and `u` the field on it. */
  condition(whole: Mesh, u: () => Field | undefined): Condition {
    const { domain, where = "" } = this.settings;
    const formulas = this.formulas as Formulas;
    const parent = this.target() ?? whole;
    if (this.isOnContour)
      throw new RheokitError("on a section or a level set, -where and a formula with n go together in -integrate only");
    const isApart = domain !== undefined && isDetached(parent, domain);
    const mesh = isApart ? restrict(parent, domain) : parent;
    const host = isApart ? undefined : hostOf(parent, { domain });
    const { expression } = formulas.compile(
      where,
      mesh,
      formulas.uses("u", where) ? u() : undefined,
      this.variables,
      host?.hasNormal ?? false,
    );
    return new Condition(expression, mesh, host);
  }

  private region(mesh: Mesh, u?: Field): Region {
    const { domain, cut, origin, normal, iso, subdivide } = this.settings;
    const region = { domain, subdivide, cut: cut ? { origin, normal } : undefined };
    if (!wantsLevelSet(this.settings)) return region;
    if (!u) throw new RheokitError("-iso needs a field, from a file or from -expr");
    const field = u.mesh.hasElementsOf(mesh) ? u : interpolate(space(mesh, u.space.basis), u);
    return { ...region, iso: { field, level: typeof iso === "number" ? iso : undefined } };
  }
}

/** The space of the input; or one that holds each field of the formula; or one that holds its derivatives. */
export function defaultBasis({ degree, fields, hasDerivative, hasNormal }: Program, u?: Field, order = 1): string {
  if (hasDerivative || hasNormal) return lagrangeName({ degree: Math.min(degree, limits.degree), continuous: false });
  if (fields.every((field) => field === u)) return u?.space.basis ?? `P${order}`;
  const spaces = fields.map((field) => field.space);
  return lagrangeName({
    degree: Math.max(...spaces.map((each) => each.degree)),
    continuous: spaces.every((each) => each.continuous),
  });
}
