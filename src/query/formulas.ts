import { RheokitError } from "../base/errors.ts";
import { once, remembered } from "../base/lazy.ts";
import type { PointFunction, Program } from "../fem/expression.ts";
import type { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { isHypersurface } from "../fem/sampling/visit.ts";
import { firstStep } from "../formats/choice.ts";
import type { Entry } from "../formats/dataset.ts";
import { held, isNamed, TIME } from "../formats/dataset.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Scope } from "../ops/formula/compiler.ts";
import type { Syntax } from "../ops/formula/parse.ts";
import { isDetached, restrict } from "../ops/restrict.ts";
import type { Query, Sources } from "./query.ts";
import { integrandsOf } from "./query.ts";
import { chosenEntries } from "./selection.ts";

type FormulaModule = typeof import("../ops/formula/formula.ts");

/** What a step offers to formulas. */
export interface Variables {
  readonly entries: readonly Entry[];
  readonly constants?: ReadonlyMap<string, number>;
  /** The field called `u`, where that is not the one that goes through the filters. */
  readonly ownU?: Entry;
  /** The one that is asked about. */
  readonly domain?: string;
  /** In a series: the name and the value of its parameter. */
  readonly parameter?: { key: string; value: number };
}

/** The formula for a field of any name. */
export const fieldCalled = (name: string): string => `field(${JSON.stringify(name)})`;

/** All the formulas of a query. */
export class Formulas {
  private readonly syntaxes: Map<string, Syntax>;
  private readonly others: Map<string, () => Field>;

  private constructor(
    private readonly module: FormulaModule,
    texts: readonly string[],
    private readonly settings: Query,
    private readonly sources: Sources,
  ) {
    const { others = [], lets = [] } = settings;
    const fixed = lets.find(({ name }) => module.FIXED_NAMES.includes(name));
    if (fixed)
      throw new RheokitError(`-let cannot give the name ${fixed.name}, which means something else in a formula`);
    this.syntaxes = new Map(texts.map((text) => [text, new module.Syntax(text)]));
    const taken = others.find(({ name }) => name === "u" || module.FIXED_NAMES.includes(name));
    if (taken)
      throw new RheokitError(`-with cannot give the name ${taken.name}, which means something else in a formula`);
    this.others = new Map(others.map(({ name, text }) => [name, once(() => this.load(name, text))]));
    const idle = others.find(
      ({ name }) =>
        ![...this.syntaxes.values()].some(({ names, functions }) => names.has(name) || functions.has("field")),
    );
    if (idle) sources.note(`no formula uses ${idle.name}, which -with gives`);
  }

  /** Undefined if there are none, and the parser is then not even loaded. */
  static async of(settings: Query, sources: Sources): Promise<Formulas | undefined> {
    const { formula = [], where = [], lets = [], companions = [], by = "domain" } = settings;
    const texts = [
      formula,
      integrandsOf(settings),
      where,
      lets.map(({ text }) => text),
      companions,
      by === "domain" ? [] : fieldCalled(by),
    ].flat();
    if (texts.length === 0 && settings.others)
      throw new RheokitError("-with needs a formula, from -expr or -integrate");
    return texts.length === 0
      ? undefined
      : new Formulas(await import("../ops/formula/formula.ts"), texts, settings, sources);
  }

  private syntaxOf(text: string): Syntax {
    return this.syntaxes.get(text) ?? new this.module.Syntax(text);
  }

  /** The value of a formula that has nothing in it but numbers and these constants, if that is a number. */
  constantOf(text: string, constants: ReadonlyMap<string, number>): number | undefined {
    const { names, quoted } = this.syntaxOf(text);
    if (quoted.size > 0 || ![...names].every((name) => name === "pi" || constants.has(name))) return undefined;
    const value = this.module.formula(text, Object.fromEntries(constants))([0, 0, 0]);
    return typeof value === "number" ? value : undefined;
  }

  /** Whether they may name any field of the file. */
  get needOtherFields(): boolean {
    const isOwn = (name: string): boolean => this.module.FIXED_NAMES.includes(name);
    return [...this.syntaxes.values()].some(
      ({ names, functions }) => functions.has("field") || ![...names].every(isOwn),
    );
  }

  /** Whether a formula takes another field than the selected one. */
  takeOthers({ entries, ownU }: Variables): boolean {
    const named = (entry: Entry): boolean => this.namesEntry(entry) && entry.mark !== "u";
    return ownU !== undefined || this.others.size > 0 || entries.some(named) || this.freeNames.includes("u");
  }

  namesEntry(entry: Entry, texts: readonly string[] = [...this.syntaxes.keys()]): boolean {
    return texts
      .map((text) => this.syntaxOf(text))
      .some(({ names, quoted }) => [...names, ...quoted].some((name) => isNamed(entry, name)));
  }

  uses(name: string, text?: string): boolean {
    return (text === undefined ? [...this.syntaxes.values()] : [this.syntaxOf(text)]).some(({ names }) =>
      names.has(name),
    );
  }

  /** The names in the formulas that only a step can give. */
  get freeNames(): string[] {
    const { module, others } = this;
    const isGiven = (name: string): boolean =>
      name === "u" || module.FIXED_NAMES.includes(name) || name in module.YIELDING_NAMES || others.has(name);
    return [...this.syntaxes.values()].flatMap(({ names, quoted }) => [
      ...[...names].filter((name) => !isGiven(name)),
      ...quoted,
    ]);
  }

  /** Whether a formula has a derivative, and whether it has the normal. */
  traitsOf(text: string | undefined, { entries }: Variables): { hasDerivative: boolean; hasNormal: boolean } {
    const syntax = text === undefined ? undefined : this.syntaxOf(text);
    const isField = this.others.has("n") || entries.some((entry) => entry.mark === "n");
    return {
      hasDerivative: syntax !== undefined && this.module.hasDerivative(syntax),
      hasNormal: syntax?.names.has("n") === true && !isField,
    };
  }

  /** `mesh` is the whole one, and `hasNormal` says whether the formula is for a surface in it. */
  compile(
    text: string,
    mesh: Mesh,
    u: Field | undefined,
    variables: Variables,
    hasNormal: boolean,
  ): { expression: PointFunction; program: Program } {
    const syntax = this.syntaxOf(text);
    const compiled = this.module.formulaOn(mesh, syntax, this.scopeOf(syntax, mesh, u, variables));
    if (compiled.program.hasNormal && !hasNormal && !isHypersurface(mesh)) {
      const sides = mesh.domains
        .filter(({ dimension }) => dimension === mesh.elementDimension - 1)
        .map(({ name }) => name);
      syntax.fail(
        `n is the normal of a surface: choose one with -cut, -iso, or -domain and one of ${[...new Set([...sides, "boundary"])].join(", ")}`,
      );
    }
    return compiled;
  }

  private scopeOf(syntax: Syntax, mesh: Mesh, u: Field | undefined, variables: Variables): Scope {
    const { others, module, settings } = this;
    const { parameter, constants, ownU, domain } = variables;
    const entries = variables.entries.filter(({ role }) => role !== "constant");
    const { note } = this.sources;
    const placed = (entry: Entry): Field => {
      if (entry.remark) note(entry.remark);
      const whole = single(entry.read());

      const isOnPart =
        domain !== undefined && isDetached(whole.mesh, domain) && restrict(whole.mesh, domain).hasElementsOf(mesh);
      return isOnPart ? restrict(whole, domain) : whole;
    };
    const entryNamed = (name: string): Entry | undefined =>
      entries.find(({ spelling }) => spelling === name) ?? entries.find(({ mark }) => mark === name);
    const field = remembered(
      (name: string): Field | undefined =>
        others.get(name)?.() ?? [entryNamed(name)].map((entry) => entry && placed(entry))[0],
    );
    const moments = parameter ? [parameter.key, TIME] : [];
    for (const name of syntax.names) {
      if (!entryNamed(name)) continue;
      if (others.has(name)) note(`in a formula, ${name} is the field of -with, and not the file's own`);
      else if ([...module.FIXED_NAMES, ...moments].includes(name))
        note(`in a formula, ${name} is not the field of that name, which is field("${name}")`);
      else if (name in module.YIELDING_NAMES)
        note(`in a formula, ${name} is the field of that name, and not ${module.YIELDING_NAMES[name]}`);
      else if (constants?.has(name))
        note(`in a formula, ${name} is the field of that name, and not the file's constant`);
      else if (
        name === "u" &&
        !ownU &&
        settings.mark !== undefined &&
        !isNamed(entryNamed("u") as Entry, settings.mark)
      )
        note(`in a formula, u is the marked field ${settings.mark}; the field called u is field("u")`);
    }
    const shown = (name: string): string => (/^[\p{L}_][\p{L}\d_]*$/u.test(name) ? name : fieldCalled(name));
    const marks = entries.flatMap(({ mark, spelling }) => spelling ?? mark ?? []);
    return {
      names: [
        ...new Set([
          ...(u ? ["u"] : []),
          ...others.keys(),
          ...marks.map(shown),
          ...(constants?.keys() ?? []),
          ...moments,
        ]),
      ],
      field,
      variable(name: string): Field | number | undefined {
        if (name === "u") return ownU ? placed(ownU) : u;
        if (module.FIXED_NAMES.includes(name)) return undefined;
        return moments.includes(name) && !others.has(name) ? parameter?.value : (field(name) ?? constants?.get(name));
      },
    };
  }

  /** The field that has the variable's name as its mark, or else the first. */
  private load(name: string, file: string): Field {
    const { note } = this.sources;
    return this.sources.withDataset(file, false, (dataset) => {
      const entries = Array.from(chosenEntries(dataset, firstStep(dataset, note), "main", {}), held);
      const named = entries.find((entry) => isNamed(entry, name));
      if (!named && entries.length > 1)
        note(`${dataset.file} has no field ${name}: took its first, ${entries[0].mark ?? "which has no mark"}`);
      return single((named ?? entries[0]).read());
    });
  }
}
