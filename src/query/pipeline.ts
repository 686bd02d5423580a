import type { Note } from "../base/errors.ts";
import { once, remembered } from "../base/lazy.ts";
import { Field } from "../fem/field.ts";
import { ProductField, single } from "../fem/product-field.ts";
import type { Entry } from "../formats/dataset.ts";
import { held, isNamed, namesOf } from "../formats/dataset.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { rangeOf } from "../ops/range.ts";
import type { Condition } from "../ops/regions/condition.ts";
import { isDetached, restrict } from "../ops/restrict.ts";
import type { Site } from "./evaluation.ts";
import { Evaluation } from "./evaluation.ts";
import type { Filter, FilterContext, FilterName } from "./filters.ts";
import { FILTER_TABLE } from "./filters.ts";
import type { Formulas, Variables } from "./formulas.ts";
import type { Filters } from "./query.ts";

/** A field after the filters. */
export interface Outcome extends Entry {
  readonly settings: Filters;
  /** Whether the filters have taken the section or the level set already. */
  readonly isOnContour: boolean;
  /** The same before `-where` has cut any element, if `condition` is to pick among its nodes. */
  readonly unclipped: Entry;
  readonly condition?: () => Condition;
  site(): Site;
  /** The mesh that `-domain` and `-where` take a part of. */
  wholeMesh(): Mesh;
  /** Whether nan stands for no value, in a file that has one for only some nodes or cells. */
  hasGaps(): boolean;
  /** The field of another formula, on the same part of the mesh. */
  companion(formula: string): Field;
}

export interface Situation {
  /** The base name of a section. */
  readonly name: string;
  readonly variables: Variables;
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
  /** All the fields of a step have one condition, in which `u` is the first of them. */
  private readonly conditions = new WeakMap<Variables, Condition>();

  constructor(
    readonly settings: Filters,
    readonly target: () => Mesh | undefined,
    readonly note: Note,
    readonly formulas?: Formulas,
  ) {}

  with(changes: Filters): Pipeline {
    return new Pipeline({ ...this.settings, ...changes }, this.target, this.note, this.formulas);
  }

  /** With no input, the field is made from the formula. */
  run(given: Entry | undefined, situation: Situation): Outcome {
    const { settings, formulas } = this;
    const { where, domain, cut, formula } = settings;
    const input = given && (formulas || cut || domain !== undefined) ? held(given) : given;
    const variables = { ...situation.variables, domain };
    const evaluation = new Evaluation(settings, this.target, variables, formulas);
    const sources = [input ?? [], variables.entries.filter((each) => formulas?.namesEntry(each))].flat();
    const condition = once(() => {
      const whole = (input && single(input.read()).mesh) ?? (this.target() as Mesh);
      const known = this.conditions.get(situation.variables);
      const isKnown = known && (domain !== undefined || this.target() || known.parent.hasElementsOf(whole));
      const own = isKnown ? known : evaluation.condition(whole, () => site().u);
      this.conditions.set(situation.variables, own);
      return own;
    });
    const without = (changes: Filters): Entry =>
      this.filtered(input, { ...settings, ...changes }, { ...situation, variables }, condition);
    const fieldWithout = (changes: Filters): Field => single(without(changes).read()).lagrange;
    const entry = without({});
    const site = once((): Site => {
      if (!input && formula === undefined) return evaluation.site(undefined, false);
      if (formulas?.traitsOf(formula, variables).hasNormal)
        return evaluation.site(fieldWithout({ where: formulas.uses("u", where ?? "0") ? undefined : where }), true);
      // The integral itself takes the domain and the surface, so that it has the elements around them.
      const u =
        domain === undefined && !cut
          ? single(unclipped.read()).lagrange
          : fieldWithout({ domain: undefined, cut: false, where: undefined });
      if (formula === undefined) return evaluation.site(u, false);
      const own = remembered((name: string) => {
        const isOwn = sources.some(({ read }) => single(read()).origin.own?.(name));
        return isOwn || isDetached(u.mesh, name) ? fieldWithout({ cut: false, where: undefined }) : undefined;
      });
      return evaluation.site(u.withOrigin({ own }), false);
    });
    const picksNodes = where !== undefined && (!cut || situation.skipped?.includes("cut"));
    const unclipped = picksNodes ? without({ where: undefined }) : entry;
    return {
      ...entry,
      settings,
      isOnContour: evaluation.isOnContour,
      unclipped,
      condition: picksNodes ? condition : undefined,
      site,
      wholeMesh: () => this.target() ?? single((input as Entry).read()).mesh,
      hasGaps: () =>
        sources.some(
          (each) => !each.outline && [each.read()].some((field) => field instanceof Field && field.origin.hasGaps),
        ),
      companion: (text) => {
        // The marked field is seldom a vector, so here u is the field of that name if there is one.
        const ownU = variables.entries.find((each) => isNamed(each, "u"));
        const plain = {
          ...settings,
          formula: text,
          component: undefined,
          projection: undefined,
          approximation: undefined,
          factor: undefined,
          precision: undefined,
        };
        return single(
          this.filtered(input, plain, { ...situation, variables: { ...variables, ownU } }, condition).read(),
        ).lagrange;
      },
    };
  }

  private filtered(
    input: Entry | undefined,
    settings: Filters,
    { name, variables, skipped = [] }: Situation,
    condition: () => Condition,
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
      clipped: (field) => condition().clip(field.mesh).field(field),
    };
    let entry = input ?? { read: once(() => context.interpolated()) };
    if (input && this.settings.domain === undefined && !input.role && !input.outline)
      entry = notingLowerValues(input, this.note);
    const last: FilterName[] = evaluation.isOnContour
      ? ["where", "scale", "round"]
      : ["where", "cut", "scale", "round"];
    for (const step of [...orderFor(input, settings, evaluation.isCalculus), ...last]) {
      const filter: Filter = FILTER_TABLE[step];
      if (!filter.isAsked(settings) || skipped.includes(step)) continue;
      const before = entry;
      const streamed = before.pieces && filter.onPieces?.(before, context);
      entry = { ...namesOf(before), ...streamed, read: once(() => filter.apply(before.read(), context)) };
    }
    return entry;
  }
}

function orderFor(input: Entry | undefined, { formula }: Filters, isCalculus: boolean): FilterName[] {
  if (!input) return ["component", "projection"];
  const field = formula === undefined ? undefined : input.read();
  if (isCalculus)
    return field instanceof ProductField
      ? ["component", "interpolation", "projection"]
      : ["interpolation", "component", "projection"];
  // A component commutes with restriction and projection, which it makes cheaper. A scalar gets its own from the formula.
  if (field instanceof Field && field.kind === "scalar") return ["domain", "projection", "interpolation", "component"];
  return ["component", "domain", "projection", "interpolation"];
}
