import type { Note } from "../base/errors.ts";
import { once, remembered } from "../base/lazy.ts";
import type { FilterSettings } from "../cli/options/filter-options.ts";
import { wantsLevelSet } from "../cli/options/filter-options.ts";
import type { ValueType } from "../fem/approximation.ts";
import { SCALAR } from "../fem/approximation.ts";
import { Field } from "../fem/field.ts";
import { ProductField, single } from "../fem/product-field.ts";
import type { Loader } from "../files/loader.ts";
import { copyName, isOnDisk } from "../files/loader.ts";
import { geoFileNamed } from "../files/mesh-finder.ts";
import { haveSameContent } from "../files/same-content.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { held, isNamed, namesOf, TIME } from "../formats/dataset.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { rangeOf } from "../ops/range.ts";
import { isDetached, restrict } from "../ops/restrict.ts";
import { Evaluation } from "./evaluation.ts";
import { FILTER_TABLE, type Filter, type FilterContext, type FilterName } from "./filters.ts";
import { Formulas, type Variables } from "./formulas.ts";

/** A field after the filters. */
export interface Outcome extends Entry {
  /** Whether the filters have taken the section or the level set already. */
  readonly isOnContour: boolean;
  readonly extrapolates?: boolean;
  /** Whether nan stands for no value, in a file that has one for only some nodes or cells. */
  hasGaps(): boolean;
  integral(formula: string): { values: number[]; type: ValueType };
}

export interface Situation {
  /** The base name of a section. */
  readonly name: string;
  readonly variables?: Variables;
  /** Filters that are left out. */
  readonly skipped?: readonly FilterName[];
}

/** An answer is about the elements, so a user should hear of greater or lesser values on cells of lower dimension. */
function notingLowerValues(entry: Entry, note: Note): Entry {
  const read = once(() => {
    const field = entry.read();
    if (!(field instanceof Field) || !field.origin.own) return field;
    const { min, max } = rangeOf(field.values);
    for (const [name, { isWhole }] of field.mesh.origin.parts ?? []) {
      const lower = isWhole ? field.origin.own(name) : undefined;
      if (lower?.values.some((x) => x < min || x > max))
        note(
          `${entry.mark} has other values on cells of lower dimension, which count only with -domain, as in -domain ${name}`,
        );
    }
    return field;
  });
  return { ...entry, read, pieces: entry.quickValues && (() => entry.quickValues?.() ?? [read().values]) };
}

/** Takes entries through the filters, in their fixed order. Nothing is read until the result is. */
export class Pipeline {
  private readonly target = once(() => this.readTarget());

  private constructor(
    readonly settings: FilterSettings & { mark?: string },
    private readonly loader: Loader,
    private readonly formulas?: Formulas,
  ) {}

  static async of(settings: FilterSettings, loader: Loader): Promise<Pipeline> {
    return new Pipeline(settings, loader, await Formulas.of(settings, loader));
  }

  readonly note: Note = (message) => this.loader.options.note?.(message);

  /** The same step with its fields at hand, if a formula may name them, and the mark to select. `key` is that of a series. */
  prepare(given: DataStep, key?: string): { step: DataStep; variables: Variables; mark?: string } {
    const { formulas, settings } = this;
    const { mark, formula, component, projection, approximation, target, precision, factor } = settings;
    const parameter = key === undefined ? undefined : { key, value: given.value };
    if (!formulas?.needOtherFields) return { step: given, variables: { entries: [], parameter }, mark };
    const entries = Array.from(given.entries, held);
    const prepared = {
      step: { ...given, entries },
      variables: { entries, parameter, constants: given.constants },
      mark,
    };
    const named = entries.find((entry) => isNamed(entry, "u"));
    if (mark !== undefined || !named || !formulas.uses("u", formula)) return prepared;
    const first = entries.find(({ role }) => role === undefined);
    if (named === first) return prepared;
    this.note(
      `in a formula, u is the field of that name, and not the first one, ${first?.mark ?? "which has no mark"}`,
    );
    const isChanged =
      (formula ?? component ?? projection ?? approximation ?? target ?? precision ?? factor) !== undefined;
    return isChanged ? { ...prepared, mark: "u" } : { ...prepared, variables: { ...prepared.variables, ownU: named } };
  }

  /** The first name that the command needs, and that a step lacks. */
  lackOf({ entries, constants, mesh }: DataStep, key = TIME): string | undefined {
    if (!mesh) return undefined;
    const { mark } = this.settings;
    const names = [...(mark === undefined ? [] : [mark]), ...(this.formulas?.freeNames ?? [])];
    return names.find(
      (name) =>
        ![key, TIME].includes(name) && !constants?.has(name) && ![...entries].some((entry) => isNamed(entry, name)),
    );
  }

  /** Whether it matters which field is selected. With formulas alone, it may only lend its mesh. */
  takesSelected({ ownU }: Variables, hasOtherQuestions: boolean): boolean {
    const { formulas, settings } = this;
    if (settings.formula !== undefined) return formulas?.uses("u", settings.formula) === true;
    return hasOtherQuestions || wantsLevelSet(settings) || (!ownU && formulas?.uses("u") === true);
  }

  /** With no input, the field is made from the formula. */
  run(given: Entry | undefined, situation: Situation): Outcome {
    const { settings, formulas } = this;
    const input = given && formulas ? held(given) : given;
    const evaluation = new Evaluation(settings, this.target, situation.variables ?? { entries: [] }, formulas);
    const { isOnContour } = evaluation;
    const entry = this.filtered(input, settings, situation);
    const integrals = once(() => {
      if (!input && settings.formula === undefined) return evaluation.integrals(undefined, false);
      // The integral itself takes the domain and the surface, so that it has the elements around them.
      const isPlaced = formulas?.traitsOf(settings.formula, situation.variables ?? { entries: [] }).hasNormal ?? false;
      const whole = isPlaced ? entry : this.filtered(input, { ...settings, domain: undefined, cut: false }, situation);
      const u = single(whole.read()).lagrange;
      if (isPlaced || settings.formula === undefined) return evaluation.integrals(u, isPlaced);
      const named = situation.variables?.entries.filter((each) => formulas?.namesEntry(each)) ?? [];
      const own = remembered((domain: string) => {
        const isOwn = [input ?? [], named].flat().some(({ read }) => single(read()).origin.own?.(domain));
        return isOwn || isDetached(u.mesh, domain)
          ? single(this.filtered(input, { ...settings, cut: false }, situation).read())
          : undefined;
      });
      return evaluation.integrals(new Field(u.values, u.approximation, u.link, { own }), false);
    });
    return {
      ...entry,
      isOnContour,
      extrapolates: settings.extrapolate,
      hasGaps: () => {
        const named = situation.variables?.entries.filter((each) => formulas?.namesEntry(each)) ?? [];
        return [input ?? [], named]
          .flat()
          .some(
            (each) => !each.outline && [each.read()].some((field) => field instanceof Field && field.origin.hasGaps),
          );
      },
      integral: (text) => integrals().get(text)?.() ?? { values: [], type: SCALAR },
    };
  }

  private filtered(
    input: Entry | undefined,
    settings: FilterSettings,
    { name, variables = { entries: [] }, skipped = [] }: Situation,
  ): Entry {
    const evaluation = new Evaluation(settings, this.target, variables, this.formulas);
    let whole: Mesh | undefined;
    const context: FilterContext = {
      settings,
      name,
      restricted(field: Field): Field {
        whole = field.mesh;
        return restrict(field, settings.domain ?? "");
      },
      interpolated: (field) => evaluation.interpolated(field, name, () => whole ?? (field && single(field).mesh)),
    };
    let entry = input ?? { read: once(() => context.interpolated()) };
    if (input && this.settings.domain === undefined && !input.role && !input.outline)
      entry = notingLowerValues(input, this.note);
    const last: FilterName[] = evaluation.isOnContour ? ["scale", "round"] : ["cut", "scale", "round"];
    for (const step of [...this.orderFor(input, evaluation.isCalculus), ...last]) {
      const filter: Filter = FILTER_TABLE[step];
      if (!filter.isAsked(settings) || skipped.includes(step)) continue;
      const before = entry;
      const streamed = before.pieces && filter.onPieces?.(before, context);
      entry = { ...namesOf(before), ...streamed, read: once(() => filter.apply(before.read(), context)) };
    }
    return entry;
  }

  private orderFor(input: Entry | undefined, isCalculus: boolean): FilterName[] {
    if (!input) return ["component", "projection"];
    const field = this.settings.formula === undefined ? undefined : input.read();
    if (isCalculus)
      return field instanceof ProductField
        ? ["component", "interpolation", "projection"]
        : ["interpolation", "component", "projection"];
    // A component commutes with restriction and projection, which it makes cheaper. A scalar gets its own from the formula.
    if (field instanceof Field && field.kind === "scalar")
      return ["domain", "projection", "interpolation", "component"];
    return ["component", "domain", "projection", "interpolation"];
  }

  private readTarget(): Mesh | undefined {
    const { loader } = this;
    const { target } = this.settings;
    if (target === undefined) return undefined;
    const path = loader.findMesh(target);
    const mesh = loader.readMesh(path);
    if (!isOnDisk(mesh)) return mesh.with({ name: copyName(path) });
    // A field that names a mesh will be read with the first one on the search path, which may be another.
    const namesake = geoFileNamed(mesh.name, loader.folders);
    if (namesake && !haveSameContent(namesake, path))
      loader.options.note?.(`the name ${mesh.name} leads to ${namesake}, which differs from ${path}`);
    return mesh;
  }
}
