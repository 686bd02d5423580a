import { choices, InputError, quote, RheokitError } from "../base/errors.ts";
import { mapLazily, once } from "../base/lazy.ts";
import { single } from "../fem/product-field.ts";
import { firstEntry, firstStep } from "../formats/choice.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { entryOf, held, isNamed, stepsAmong, TIME, withSteps } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { BranchHeader } from "../formats/series.ts";
import { withHeader } from "../formats/series.ts";
import { atWidestTypes } from "../formats/widest.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Evaluation } from "./evaluation.ts";
import { Formulas } from "./formulas.ts";
import { withLets } from "./lets.ts";
import { stepAt } from "./moment.ts";
import { domainNamesOf, OtherDomains } from "./other-domains.ts";
import { Envelope } from "./over.ts";
import type { Outcome } from "./pipeline.ts";
import { Pipeline } from "./pipeline.ts";
import type { Filters, Query, Sources } from "./query.ts";
import { checkQuery, hasSamples, integrandsOf, isPlainOrSurvey } from "./query.ts";
import type { Taking } from "./query-step.ts";
import { QueryStep } from "./query-step.ts";
import { Sampling } from "./sampling.ts";
import { picksOne } from "./selection.ts";
import { StepChooser } from "./steps.ts";

/** The steps that a query takes of a dataset. */
export interface ChosenSteps extends BranchHeader {
  readonly steps: Iterable<QueryStep>;
}

/** A query that is found sound, ready for any dataset. */
export class Plan {
  private readonly pipeline: Pipeline;
  private readonly domains: () => OtherDomains | undefined;
  readonly sampling?: Sampling;

  private constructor(
    readonly query: Query,
    readonly sources: Sources,
    private readonly formulas?: Formulas,
  ) {
    const { domainsFile, domain, target } = query;
    this.domains = once(() => (domainsFile === undefined ? undefined : new OtherDomains(domainsFile, domain, sources)));
    const targetMesh = once(() => {
      const mesh = target === undefined ? undefined : sources.mesh(target);
      return mesh && (this.domains()?.on(mesh) ?? mesh);
    });
    this.pipeline = new Pipeline(query, targetMesh, sources.note, formulas);
    this.sampling = hasSamples(query) ? new Sampling(query, sources) : undefined;
  }

  static async of(query: Query, sources: Sources): Promise<Plan> {
    checkQuery(query);
    return new Plan(query, sources, await Formulas.of(query, sources));
  }

  /** The same at another moment. Its formulas, and the files of `-with`, are not read again. */
  at(time: Query["time"]): Plan {
    return new Plan({ ...this.query, time }, this.sources, this.formulas);
  }

  /** With `isWanted`, only a share of the steps of a series. */
  select(given: OpenDataset | undefined, taking: Taking, isWanted?: (index: number) => boolean): ChosenSteps {
    const { query } = this;
    const isKept = query.by !== undefined;
    if (!given) {
      const step = this.completed({ index: 0, value: 0, entries: [], mesh: () => this.madeMesh() });
      return lone(TIME, new QueryStep(step, undefined, this.pipeline, { ...taking, isKept }));
    }
    const dataset = this.completedDataset(given);
    if (query.over) return lone(dataset.key, this.reduced(dataset, query.over, { ...taking, isKept }));
    if (query.isSeries) return this.series(dataset, this.pipeline, { ...taking, isKept }, isWanted);
    const step = new StepChooser(dataset, query, this.sources, this.formulas).one();
    const key = query.time === undefined ? undefined : dataset.key;
    return lone(dataset.key, new QueryStep(step, dataset, this.pipeline, { ...taking, isKept, key }));
  }

  /** The mesh of the step that is asked for, or the part of it where the condition holds. */
  meshOf(given: OpenDataset): Mesh {
    const { query, sources, formulas } = this;
    const dataset = this.completedDataset(given);
    const step = query.time === undefined ? firstStep(dataset) : stepAt(dataset, query.time, () => true, sources.note);
    const mesh = step.mesh?.() ?? single(firstEntry(dataset, step).read()).mesh;
    if (query.where === undefined) return mesh;
    const variables = { entries: Array.from(step.entries, held), constants: step.constants };
    const own = variables.entries.find((entry) => isNamed(entry, "u")) ?? variables.entries[0];
    const evaluation = new Evaluation(query, () => undefined, variables, formulas);
    return evaluation.condition(mesh, () => own && single(own.read())).clip(mesh).mesh;
  }

  private madeMesh(): Mesh {
    const mesh = this.pipeline.target();
    if (!mesh) throw new RheokitError("a formula needs -on MESH, or an input field");
    return mesh;
  }

  private completed(step: DataStep, key?: string): DataStep {
    const { query, formulas } = this;
    const placed = query.target === undefined ? (this.domains()?.onStep(step) ?? step) : step;
    return query.lets && formulas ? withLets(placed, key, query, formulas) : placed;
  }

  /** With the domains of `-domains`, and the fields of `-let`. */
  private completedDataset(dataset: OpenDataset): OpenDataset {
    const { lets, domainsFile, isSeries, time, over } = this.query;
    if (!lets && domainsFile === undefined) return dataset;
    const key = isSeries || (time ?? over) !== undefined ? dataset.key : undefined;
    return { ...withSteps(dataset, (step) => this.completed(step, key)), marks: lets ? undefined : dataset.marks };
  }

  private series(
    dataset: OpenDataset,
    pipeline: Pipeline,
    taking: Taking & { isKept?: boolean },
    isWanted?: (index: number) => boolean,
  ): ChosenSteps {
    const { query, sources } = this;
    const { mark, extract, time, questions } = query;
    if (mark !== undefined && dataset.marks?.includes(mark) === false)
      throw new InputError(
        dataset.file,
        undefined,
        `there is no field ${quote(mark)}; ${choices("marks", dataset.marks)}`,
      );
    const isOneStep = (extract ?? time) !== undefined;
    const widened = isOneStep || questions?.every(isPlainOrSurvey) ? dataset : atWidestTypes(dataset);
    const shared = isWanted ? { ...widened, steps: stepsAmong(widened, isWanted) } : widened;
    const header = time === undefined ? withHeader(shared) : { ...shared, marks: dataset.marks ?? [] };
    const marks = mark === undefined ? header.marks.slice(0, picksOne(query) ? 1 : undefined) : [mark];
    const chosen = new StepChooser(widened, query, sources, this.formulas).series(header.steps, isWanted !== undefined);
    let firstMarks: string | undefined;
    const onMarks = (names: string[]): void => {
      if (firstMarks === undefined && mark === undefined && (!dataset.marks || picksOne(query)))
        marks.splice(0, Infinity, ...names);
      firstMarks ??= names.join(", ");
      if (taking.asksOfFields && firstMarks !== names.join(", "))
        sources.note(
          `${dataset.file}: the fields change from ${firstMarks} to ${names.join(", ")}, and the columns with them; -mark takes one`,
        );
    };
    const steps = mapLazily(
      chosen,
      (step) => new SeriesStep(step, dataset, pipeline, { ...taking, key: header.key }, onMarks),
    );
    return { key: header.key, stepCount: header.stepCount, marks, steps };
  }

  /** The filters of values act on each step, and those of places on what comes of all. */
  private reduced(
    dataset: OpenDataset,
    kind: NonNullable<Query["over"]>,
    taking: Taking & { isKept: boolean },
  ): QueryStep {
    const { query, formulas, pipeline, sources } = this;
    const { domain, where, cut, iso, precision, by, formula } = query;
    const isOnDomain = formulas?.traitsOf(formula, { entries: [] }).hasNormal ?? false;
    const before = pipeline.with({
      domain: isOnDomain ? domain : undefined,
      where: undefined,
      cut: false,
      iso: false,
      precision: undefined,
    });
    const later = [where ?? [], integrandsOf(query), query.companions ?? []].flat();
    const domainsOf = (mesh: Mesh): string[] =>
      by === "domain" ? domainNamesOf(mesh) : [domain ?? []].flat().map((name) => mesh.domainName(name));
    const envelopes = new Map<string | undefined, { names: Omit<Entry, "read">; envelope: Envelope }>();
    let last: DataStep | undefined;
    for (const step of this.series(dataset, before, taking).steps) {
      last = step.data;
      const outcomes = [...step.outcomes()];
      const named = step.variables.entries.filter(
        (entry) =>
          !isLabel(entry) && !outcomes.some(({ mark }) => mark === entry.mark) && formulas?.namesEntry(entry, later),
      );
      for (const entry of [...outcomes, ...named.map((each): Entry => ({ ...each, role: "composed" }))]) {
        const { mark, spelling, aliases, role } = entry;
        const own = envelopes.get(mark) ?? {
          names: { mark, spelling, aliases, role: outcomes[0] === entry ? undefined : role },
          envelope: new Envelope(kind, domainsOf),
        };
        const field = single(entry.read()).lagrange;
        if (field.kind !== "scalar" && kind !== "mean")
          sources.note(`-over ${kind} takes each component of ${mark} by itself; for its length, add -expr 'norm(u)'`);
        envelopes.set(mark, own);
        own.envelope.add(field, last.value);
      }
    }
    if (!last || envelopes.size === 0)
      throw new InputError(dataset.file, undefined, "the series has no step with a field");
    const entries = Array.from(envelopes.values(), ({ names, envelope }) => entryOf(envelope.field, names));
    const labels =
      last.mesh && query.target === undefined
        ? [...last.entries].filter((entry) => isLabel(entry) && !envelopes.has(entry.mark))
        : [];
    const { mesh } = single(entries[0].read());
    const { origin, normal, subdivide, extrapolate, mark } = query;
    const after = new Pipeline(
      {
        mark,
        domain: isOnDomain ? undefined : domain,
        where,
        cut,
        iso,
        precision,
        origin,
        normal,
        subdivide,
        extrapolate,
      },
      () => undefined,
      sources.note,
      formulas,
    );
    return new QueryStep(
      { index: 0, value: last.value, mesh: () => mesh, entries: [...entries, ...labels], constants: last.constants },
      dataset,
      after,
      taking,
    );
  }
}

const isLabel = ({ role }: Entry): boolean => role === "label" || role === "bookkeeping";
const lone = (key: string, step: QueryStep): ChosenSteps => ({ key, stepCount: 1, marks: [], steps: [step] });

/** A step whose fields are all at hand, and which tells their marks. */
class SeriesStep extends QueryStep {
  constructor(
    data: DataStep,
    dataset: OpenDataset,
    pipeline: Pipeline,
    taking: ConstructorParameters<typeof QueryStep>[3],
    private readonly onMarks: (marks: string[]) => void,
  ) {
    super(data, dataset, pipeline, taking);
  }

  override *outcomes(changes?: Filters): Generator<Outcome> {
    const all = [...super.outcomes(changes)];
    this.onMarks(all.map(({ mark }) => mark ?? ""));
    yield* all;
  }
}
