import { RheokitError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import type { FilterSettings } from "../cli/options/filter-options.ts";
import { wantsLevelSet } from "../cli/options/filter-options.ts";
import { lagrangeName } from "../fem/approximation.ts";
import type { Program } from "../fem/expression.ts";
import type { Field } from "../fem/field.ts";
import type { AnyField } from "../fem/product-field.ts";
import { single } from "../fem/product-field.ts";
import { space } from "../fem/space.ts";
import { asMeshName } from "../files/search.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { sectionField } from "../ops/cut.ts";
import { integralOver } from "../ops/integrate.ts";
import { interpolate, interpolateWith } from "../ops/interpolate.ts";
import { interpolateIn } from "../ops/other-bases.ts";
import { ContourHost } from "../ops/regions/contour-host.ts";
import type { Region } from "../ops/regions/region.ts";
import { hostOf } from "../ops/regions/region.ts";
import { isDetached, restrict } from "../ops/restrict.ts";
import type { Formulas, Variables } from "./formulas.ts";

/** Where the field of `-expr`, `-approx` and `-on` is made, and where `-integrate` runs. */
export class Evaluation {
  /** Whether the formula of `-expr` needs the elements around a point, and so takes the domain and the surface upon itself. */
  readonly isCalculus: boolean;
  /** Whether it is evaluated on the section or the level set. */
  readonly isOnContour: boolean;

  constructor(
    private readonly settings: FilterSettings,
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

  /** Compiles all the formulas of `-integrate` before it computes any. `u` is on the whole mesh, unless `isPlaced`. */
  integrals(given: Field | undefined, isPlaced: boolean): Map<string, () => ReturnType<typeof integralOver>> {
    const { settings, formulas, variables } = this;
    const whole = given?.mesh ?? this.target();
    if (!whole || !formulas) throw new RheokitError("-integrate needs -on MESH, or an input field");
    const { domain } = settings;
    const isApart = domain !== undefined && !isPlaced && isDetached(whole, domain);
    const [mesh, u] = isApart ? [restrict(whole, domain), given && restrict(given, domain)] : [whole, given];
    const region: Region = isPlaced ? {} : { ...this.region(mesh, u), domain: isApart ? undefined : domain };
    const isSide = region.domain !== undefined && mesh.domain(region.domain).dimension === mesh.elementDimension - 1;
    const integralOf = (text: string): (() => ReturnType<typeof integralOver>) => {
      const { expression } = formulas.compile(
        text,
        mesh,
        u,
        variables,
        isSide || (region.cut ?? region.iso) !== undefined,
      );
      return () => integralOver(mesh, expression, { ...region, extrapolate: settings.extrapolate });
    };
    return new Map(settings.integrands?.map((text) => [text, integralOf(text)]));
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
function defaultBasis({ degree, fields, hasDerivative, hasNormal }: Program, u?: Field): string {
  if (hasDerivative || hasNormal) return lagrangeName({ degree: Math.min(degree, limits.degree), continuous: false });
  if (fields.every((field) => field === u)) return u?.space.basis ?? "P1";
  const spaces = fields.map((field) => field.space);
  return lagrangeName({
    degree: Math.max(...spaces.map((each) => each.degree)),
    continuous: spaces.every((each) => each.continuous),
  });
}
