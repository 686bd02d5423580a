import { RheokitError } from "../../base/errors.ts";
import type { Expression } from "../../fem/expression.ts";
import { Field } from "../../fem/field.ts";
import { type AnyField, single } from "../../fem/product-field.ts";
import { foreignName, type Loader } from "../../files/loader.ts";
import { localFileName } from "../../files/search.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { cut } from "../../ops/cut.ts";
import { interpolateIn } from "../../ops/other-bases.ts";
import { lumpedProject, project } from "../../ops/project.ts";
import { restrict } from "../../ops/restrict.ts";
import { round } from "../../ops/round.ts";
import { APPROXIMATION, WORD } from "../options/operands.ts";
import { flag, type SettingsOf, value } from "../options/options.ts";
import { LEVEL, PLANE, SUBDIVIDE } from "../options/picture-options.ts";
import { PROJECTION, type Projection, rounding } from "../options/shared-options.ts";
import type { Session } from "../session.ts";

export const FILTERS = {
  domain: value("-domain NAME", WORD, "restrict to a domain"),
  projection: PROJECTION,
  component: value("-comp I", WORD, "one component: 0 of a vector, 01 of a tensor, or a factor of a product"),
  formula: value("-expr FORMULA", WORD, "a formula in x, y, z and the input field u; [a, b] is a vector"),
  approximation: value("-approx APPROX", APPROXIMATION, "interpolate into this space"),
  target: value("-on MESH", WORD, "interpolate onto this mesh"),
  extrapolate: flag("-extrapolate", "give a point outside the mesh the nearest value, at any distance"),
  ...PLANE,
  iso: LEVEL,
  subdivide: SUBDIVIDE,
  precision: rounding(),
};
export type FilterSettings = SettingsOf<typeof FILTERS>;

/** Whether the filters work on values alone, so that they can be streamed. */
export function needsNoMesh({
  domain,
  projection,
  formula,
  approximation,
  target,
  cut: isCut,
}: FilterSettings): boolean {
  return !isCut && [domain, projection, formula, approximation, target].every((setting) => setting === undefined);
}

export function projected(field: AnyField, projection?: Projection): AnyField {
  if (projection === undefined) return field;
  const one = single(field);
  if (typeof projection === "string") return project(one, projection);
  if (projection.kind === "lumped") return lumpedProject(one);
  return one.lagrange.space.continuous ? one : project(one);
}

/** The filters of `field`, in their fixed order. */
export class Filters {
  private target?: Mesh;

  /** `compile` is there if a formula is given. */
  constructor(
    private readonly settings: FilterSettings,
    private readonly loader: Loader,
    private readonly compile?: (text: string, fields: Record<string, Field>) => Expression,
  ) {}

  /** With no input, the field is made from the formula first. `name` is the base name of a section. */
  apply(input: AnyField | undefined, name: string): AnyField {
    const { domain, projection, component, target, precision } = this.settings;
    let field = input ?? this.interpolated();
    // A component commutes with restriction and projection, which it makes cheaper.
    const isMadeLater = input instanceof Field && input.kind === "scalar" && this.compile !== undefined;
    if (component !== undefined && !isMadeLater) field = field.component(component);
    if (domain !== undefined && target === undefined) field = restrict(single(field), domain);
    field = projected(field, projection);
    if (input) field = this.interpolated(field);
    if (component !== undefined && isMadeLater) field = field.component(component);
    if (this.settings.cut) field = cut(single(field), { ...this.settings, name: `${asMeshName(name)}-cut` });
    return precision === undefined ? field : round(field, precision);
  }

  private interpolated(input?: AnyField): AnyField {
    const { formula, approximation, target } = this.settings;
    if (input && (formula ?? approximation ?? target) === undefined) return input;
    const u = input && single(input);
    const mesh = this.targetMesh() ?? u?.mesh;
    const expression = formula === undefined ? u : this.compile?.(formula, u ? { u } : {});
    if (!mesh || expression === undefined) throw new RheokitError("-expr needs -on MESH, or an input field");
    const basis = u?.lagrange.approximation.basis ?? "P1";
    return interpolateIn(mesh, approximation ?? basis, expression, this.settings);
  }

  private targetMesh(): Mesh | undefined {
    const {
      settings: { target, domain },
      loader,
    } = this;
    if (target === undefined || this.target) return this.target;
    const path = loader.findMesh(target);
    let mesh = loader.readMesh(path);
    if (loader.foreign.has(mesh) || path === "-") {
      mesh = mesh.with({ name: foreignName(mesh.name, path) });
      loader.foreign.add(mesh);
    } else loader.noteIfHidden(mesh.name, path);
    this.target = domain === undefined ? mesh : restrict(mesh, domain);
    return this.target;
  }
}

/** A `.field` file names its mesh in one word. */
const asMeshName = (name: string): string => localFileName(name).replace(/\s|^#/g, "_");

/** Writes a mesh that is on no disk yet to the current folder, and returns the field with the name that finds it. */
export async function withSavedMesh(field: Field, session: Session): Promise<Field> {
  const mesh = field.link.open();
  const name = asMeshName(mesh.name);
  if (mesh.sectionRadius) session.note(`${name}.geo.gz is 1D and has no radius: integrals over it are not weighted`);
  await session.saveFiles((files) =>
    files.addMesh(`${name}.geo.gz`, (sink) => writeGeo(sink, mesh, { program: "field" })),
  );
  return new Field(field.values, field.approximation, { ...field.link, name });
}
