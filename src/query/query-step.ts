import { RheokitError } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { firstEntry } from "../formats/choice.ts";
import type { Label } from "../formats/csv/table.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { held, isNamed } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import { FORMATS } from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { restrict } from "../ops/restrict.ts";
import { isOfSides } from "./evaluation.ts";
import type { Variables } from "./formulas.ts";
import { fieldCalled } from "./formulas.ts";
import { domainNamesOf } from "./other-domains.ts";
import type { Outcome, Pipeline, Situation } from "./pipeline.ts";
import type { Filters } from "./query.ts";
import { wantsLevelSet } from "./query.ts";
import type { FieldChoice } from "./selection.ts";
import { chosenEntries, picksOne } from "./selection.ts";

/** How the fields of the steps are taken. */
export interface Taking extends Omit<Situation, "variables"> {
  readonly fields: FieldChoice;
  /** Whether each field gets a question, and not only formulas. */
  readonly asksOfFields: boolean;
}

/** A step of a dataset, whose chosen fields go through the filters. Without a dataset, the field is made from a formula. */
export class QueryStep {
  readonly variables: Variables;
  private readonly mark?: string;

  /** `key` is the name of the parameter, if formulas may use it. With `isKept`, the fields may be asked for again. */
  constructor(
    readonly data: DataStep,
    private readonly dataset: OpenDataset | undefined,
    private readonly pipeline: Pipeline,
    private readonly taking: Taking & { key?: string; isKept?: boolean },
  ) {
    const { formulas, settings, note } = pipeline;
    const { mark, formula, component, projection, approximation, target, precision, factor } = settings;
    const parameter = taking.key === undefined ? undefined : { key: taking.key, value: data.value };
    this.mark = mark;
    this.variables = { entries: [], parameter };
    if (!formulas?.needOtherFields && !taking.isKept) return;
    const entries = Array.from(data.entries, held);
    this.data = { ...data, entries };
    this.variables = { entries, parameter, constants: data.constants };
    const named = entries.find((entry) => isNamed(entry, "u"));
    const first = entries.find(({ role }) => role === undefined);
    if (mark !== undefined || !named || named === first || !formulas?.uses("u", formula)) return;
    note(`in a formula, u is the field of that name, and not the first one, ${first?.mark ?? "which has no mark"}`);
    if ((formula ?? component ?? projection ?? approximation ?? target ?? precision ?? factor) !== undefined)
      this.mark = "u";
    else this.variables = { ...this.variables, ownU: named };
  }

  /** Whether the values are in one of Rheolef's own formats. */
  get isNative(): boolean {
    return !this.dataset || FORMATS[this.dataset.format].namesMesh === true;
  }

  /** The mesh whose domains the query names. */
  get mesh(): Mesh {
    return this.pipeline.target() ?? this.data.mesh?.() ?? single((firstOf(this.entries()) as Entry).read()).mesh;
  }

  /** Whether it matters which field is selected. With formulas alone, it may only lend its mesh. */
  private get takesSelected(): boolean {
    const { formulas, settings } = this.pipeline;
    if (settings.formula !== undefined) return formulas?.uses("u", settings.formula) === true;
    return (
      this.taking.asksOfFields || wantsLevelSet(settings) || (!this.variables.ownU && formulas?.uses("u") === true)
    );
  }

  private entries(): Iterable<Entry> {
    const { dataset, data, pipeline, mark } = this;
    if (!dataset) return [];
    const filters = { ...pipeline.settings, mark };
    const isBare = !data.mesh && dataset.marks?.length === 0 && !picksOne(filters);
    return isBare
      ? []
      : chosenEntries(dataset, data, this.taking.fields, filters, this.takesSelected ? pipeline.note : undefined);
  }

  /** In a file that is read in one pass, each is good until the next is taken. Among several, `-comp` passes the scalars by. */
  *outcomes(changes?: Filters): Generator<Outcome> {
    const pipeline = changes ? this.pipeline.with(changes) : this.pipeline;
    const situation = { ...this.taking, variables: this.variables };
    const { component, formula } = pipeline.settings;
    if (!this.dataset) yield pipeline.run(undefined, situation);
    if (component === undefined || formula !== undefined || this.taking.fields === "first") {
      for (const entry of this.entries()) yield pipeline.run(entry, situation);
      return;
    }
    const all = Array.from(this.entries(), held);
    const areScalars = all.map(({ read }) => read()).map((field) => field instanceof Field && field.kind === "scalar");
    const passing = { ...situation, skipped: [...(situation.skipped ?? []), "component" as const] };
    for (const [i, entry] of all.entries())
      yield pipeline.run(entry, areScalars[i] && areScalars.includes(false) ? passing : situation);
  }

  /** For `-by`: a label and the filters of each row. */
  groups(by: string): { label: Label; changes: Filters }[] {
    const {
      settings: { domain, where },
      formulas,
    } = this.pipeline;
    if (by === "domain") {
      const { mesh } = this;
      const hasNormal =
        formulas?.uses("n") &&
        !this.pipeline.settings.cut &&
        !wantsLevelSet(this.pipeline.settings) &&
        !this.variables.entries.some(({ mark }) => mark === "n");
      const names =
        domain === undefined
          ? domainNamesOf(mesh).filter((name) => !hasNormal || isOfSides(mesh, name))
          : mesh.domainNames(domain);
      if (names.length === 0)
        throw new RheokitError(
          `mesh ${mesh.name} has no domains${hasNormal ? " of sides" : ""}; -domains takes those of another file`,
        );
      return names.map((name) => ({ label: { name: by, cell: name }, changes: { domain: name } }));
    }
    const whole = single(firstEntry(this.dataset as OpenDataset, this.data, by).read());
    const labels =
      domain === undefined || !whole.origin.own?.(whole.mesh.domainName(domain)) ? whole : restrict(whole, domain);
    const values = [...new Set(labels.values)].filter((x) => !Number.isNaN(x)).sort((a, b) => a - b);
    if (labels.kind !== "scalar" || (values.length > MOST_REAL_LABELS && !values.every(Number.isInteger)))
      throw new RheokitError(
        `-by needs an array of labels, but ${by} is a ${labels.kind} with ${values.length} different values`,
      );
    return values.map((value) => ({
      label: { name: by, cell: value },
      changes: { where: `${fieldCalled(by)} == ${value}${where === undefined ? "" : ` && (${where})`}` },
    }));
  }
}

/** A property of each material may stand for its label. */
const MOST_REAL_LABELS = 100;
