import { RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { Field } from "../../fem/field.ts";
import { type AnyField, single } from "../../fem/product-field.ts";
import { copyName, isOnDisk, type Loader } from "../../files/loader.ts";
import { geoFileNamed } from "../../files/mesh-finder.ts";
import { haveSameContent } from "../../files/same-content.ts";
import { type Entry, held, namesOf } from "../../formats/dataset.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { interpolateIn } from "../../ops/other-bases.ts";
import { restrict } from "../../ops/restrict.ts";
import type { FilterSettings } from "./filter-options.ts";
import { FILTER_TABLE, type Filter, type FilterContext, type FilterName } from "./filters.ts";

type Compiler = typeof import("../../ops/formula/formula.ts").formula;

/** Takes entries through the filters, in their fixed order. Nothing is read until the result is. */
export class Pipeline {
  private readonly target = once(() => this.readTarget());

  private constructor(
    readonly settings: FilterSettings,
    private readonly loader: Loader,
    private readonly compile?: Compiler,
  ) {}

  static async of(settings: FilterSettings, loader: Loader): Promise<Pipeline> {
    const compile = settings.formula === undefined ? undefined : (await import("../../ops/formula/formula.ts")).formula;
    return new Pipeline(settings, loader, compile);
  }

  /** With no input, the field is made from the formula. `name` is the base name of a section. */
  run(input: Entry | undefined, name: string, skipped: readonly FilterName[] = []): Entry {
    const context: FilterContext = { settings: this.settings, name, interpolated: (field) => this.interpolated(field) };
    let entry = input && this.compile ? held(input) : (input ?? { read: once(() => this.interpolated()) });
    for (const step of [...this.orderFor(input && entry), "cut", "scale", "round"] as const) {
      const filter: Filter = FILTER_TABLE[step];
      if (!filter.isAsked(this.settings) || skipped.includes(step)) continue;
      const before = entry;
      const streamed = before.pieces && filter.onPieces?.(before, context);
      entry = { ...namesOf(before), ...streamed, read: once(() => filter.apply(before.read(), context)) };
    }
    return entry;
  }

  private orderFor(input?: Entry): FilterName[] {
    if (!input) return ["component", "projection"];
    const field = this.compile && input.read();
    // A component commutes with restriction and projection, which it makes cheaper. A scalar gets its own from the formula.
    if (field instanceof Field && field.kind === "scalar")
      return ["domain", "projection", "interpolation", "component"];
    return ["component", "domain", "projection", "interpolation"];
  }

  private interpolated(input?: AnyField): AnyField {
    const { formula, approximation } = this.settings;
    const u = input && single(input).lagrange;
    const mesh = this.target() ?? u?.mesh;
    const expression = formula === undefined ? u : this.compile?.(formula, u ? { u } : {});
    if (!mesh || expression === undefined) throw new RheokitError("-expr needs -on MESH, or an input field");
    return interpolateIn(mesh, approximation ?? u?.approximation.basis ?? "P1", expression, this.settings);
  }

  private readTarget(): Mesh | undefined {
    const { loader } = this;
    const { target, domain } = this.settings;
    if (target === undefined) return undefined;
    const path = loader.findMesh(target);
    let mesh = loader.readMesh(path);
    // A field that names a mesh will be read with the first one on the search path, which may be another.
    const namesake = isOnDisk(mesh) ? geoFileNamed(mesh.name, loader.folders) : undefined;
    if (namesake && !haveSameContent(namesake, path))
      loader.options.note?.(`the name ${mesh.name} leads to ${namesake}, which differs from ${path}`);
    if (!isOnDisk(mesh)) mesh = mesh.with({ name: copyName(path) });
    return domain === undefined ? mesh : restrict(mesh, domain);
  }
}
