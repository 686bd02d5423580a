import { RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import type { PointFunction, Program } from "../../fem/expression.ts";
import type { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { isHypersurface } from "../../fem/visit.ts";
import type { Loader } from "../../files/loader.ts";
import { type Entry, held, isNamed, TIME } from "../../formats/dataset.ts";
import { firstStep } from "../../formats/read.ts";
import { suffixesOf } from "../../formats/table.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Scope } from "../../ops/formula/compiler.ts";
import type { Syntax } from "../../ops/formula/parse.ts";
import type { FilterSettings } from "./filter-options.ts";
import { allEntriesOf } from "./selection.ts";

type FormulaModule = typeof import("../../ops/formula/formula.ts");

/** What a step offers to formulas. */
export interface Variables {
  readonly entries: readonly Entry[];
  /** In a series: the name and the value of its parameter. */
  readonly parameter?: { key: string; value: number };
}

/** The formulas of a command line: `-expr`, and those of `-integrate`. */
export class Formulas {
  private readonly syntaxes: Map<string, Syntax>;
  private readonly others: Map<string, () => Field>;

  private constructor(
    private readonly module: FormulaModule,
    texts: readonly string[],
    { others = [] }: FilterSettings,
    private readonly loader: Loader,
  ) {
    this.syntaxes = new Map(texts.map((text) => [text, new module.Syntax(text)]));
    const taken = others.find(({ name }) => name === "u" || module.FIXED_NAMES.includes(name));
    if (taken)
      throw new RheokitError(`-with cannot give the name ${taken.name}, which means something else in a formula`);
    this.others = new Map(others.map(({ name, file }) => [name, once(() => this.load(name, file))]));
    const idle = others.find(
      ({ name }) =>
        ![...this.syntaxes.values()].some(({ names, functions }) => names.has(name) || functions.has("field")),
    );
    if (idle) loader.options.note?.(`no formula uses ${idle.name}, which -with gives`);
  }

  /** Undefined if there are none, and the parser is then not even loaded. */
  static async of(settings: FilterSettings, loader: Loader): Promise<Formulas | undefined> {
    const texts = [settings.formula ?? [], settings.integrands ?? []].flat();
    if (texts.length === 0 && settings.others)
      throw new RheokitError("-with needs a formula, from -expr or -integrate");
    return texts.length === 0
      ? undefined
      : new Formulas(await import("../../ops/formula/formula.ts"), texts, settings, loader);
  }

  /** Whether they may name other fields of the file than the selected one. */
  get needOtherFields(): boolean {
    const isOwn = (name: string): boolean => name === "u" || this.module.FIXED_NAMES.includes(name);
    return [...this.syntaxes.values()].some(
      ({ names, functions }) => functions.has("field") || ![...names].every(isOwn),
    );
  }

  /** Whether a formula has a derivative, and whether it has the normal. */
  traitsOf(text: string | undefined, { entries }: Variables): { hasDerivative: boolean; hasNormal: boolean } {
    const syntax = this.syntaxes.get(text ?? "");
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
    const syntax = this.syntaxes.get(text) ?? new this.module.Syntax(text);
    const compiled = this.module.formulaOn(mesh, syntax, this.scopeOf(syntax, u, variables));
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

  private scopeOf(syntax: Syntax, u: Field | undefined, { entries, parameter }: Variables): Scope {
    const { others, module, loader } = this;
    const field = (name: string): Field | undefined => {
      const entry = entries.find(({ spelling }) => spelling === name) ?? entries.find(({ mark }) => mark === name);
      return others.get(name)?.() ?? (entry && single(entry.read()));
    };
    const moments = parameter ? [parameter.key, TIME] : [];
    const hidden = entries.find(
      ({ mark = "" }) => syntax.names.has(mark) && [...module.FIXED_NAMES, ...moments].includes(mark),
    )?.mark;
    if (hidden)
      loader.options.note?.(`in a formula, ${hidden} is not the field of that name, which is field("${hidden}")`);
    const shown = (name: string): string =>
      /^[\p{L}_][\p{L}\d_]*$/u.test(name) ? name : `field(${JSON.stringify(name)})`;
    const marks = entries.flatMap(({ mark, spelling }) => spelling ?? mark ?? []);
    return {
      names: [...new Set([...(u ? ["u"] : []), ...others.keys(), ...marks.map(shown), ...moments])],
      field,
      variable(name: string): Field | number | undefined {
        if (name === "u" || module.FIXED_NAMES.includes(name)) return name === "u" ? u : undefined;
        return moments.includes(name) && !others.has(name) ? parameter?.value : field(name);
      },
    };
  }

  /** The field that has the variable's name as its mark, or else the first. */
  private load(name: string, file: string): Field {
    const { loader } = this;
    const path = loader.find(file, suffixesOf("field"));
    return loader.withDataset(path, { wanted: "field" }, (dataset) => {
      const entries = Array.from(allEntriesOf(dataset, firstStep(dataset, loader.options.note), {}), held);
      const named = entries.find((entry) => isNamed(entry, name));
      if (!named && entries.length > 1)
        loader.options.note?.(
          `${path} has no field ${name}: took its first, ${entries[0].mark ?? "which has no mark"}`,
        );
      return single((named ?? entries[0]).read());
    });
  }
}
