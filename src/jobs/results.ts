// A job whose result is a file or a picture.

import { RheokitError } from "../base/errors.ts";
import { firstOf, mapLazily } from "../base/lazy.ts";
import type { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import type { Session } from "../files/session.ts";
import type { Savable } from "../files/writing/save.ts";
import { stageFile } from "../files/writing/save.ts";
import { firstEntry, firstStep } from "../formats/choice.ts";
import { writeCsv } from "../formats/csv/write.ts";
import { oneStep } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { FormatName } from "../formats/table.ts";
import { FORMATS } from "../formats/table.ts";
import { asScalar } from "../ops/magnitude.ts";
import { rangeOf } from "../ops/range.ts";
import { printEntry, savableOf, savableStep } from "../output/fields.ts";
import { printSeries, saveSteps } from "../output/series.ts";
import type { Sheet } from "../plot/output/picture.ts";
import type { Outcome } from "../query/pipeline.ts";
import type { ChosenSteps, Plan } from "../query/plan.ts";
import { wantsLevelSet } from "../query/query.ts";
import type { QueryStep, Taking } from "../query/query-step.ts";
import { formatReal, formatShort } from "../text/format-real.ts";
import type { Inputs } from "./inputs.ts";
import { nameOfSeveral } from "./questions.ts";
import type { JobSettings } from "./settings.ts";

export class Results {
  constructor(
    private readonly plan: Plan,
    private readonly settings: JobSettings,
    private readonly inputs: Inputs,
    private readonly session: Session,
  ) {}

  /** The steps must be read within `use`. */
  private async withSteps(
    taking: Omit<Taking, "name">,
    use: (selection: ChosenSteps, source: FormatName) => Promise<void>,
  ): Promise<void> {
    const { files } = this.inputs;
    if (files.length > 1)
      throw new RheokitError(`this takes one file, not ${files.length}: ${files.slice(0, 5).join(", ")}`);
    const dataset = this.inputs.open(files[0]);
    try {
      await use(this.plan.select(dataset, { ...taking, name: this.name }), dataset?.format ?? "field");
    } finally {
      dataset?.close();
    }
  }

  private get name(): string {
    const { inputs, settings, session } = this;
    return inputs.isLone ? inputs.nameOf(inputs.files[0]) : (settings.name ?? nameOfSeveral(session));
  }

  writeField(format: FormatName): Promise<void> {
    const { settings, session } = this;
    const { output, subdivide, cut, mark } = settings;
    const { note } = session;
    if (format !== "csv" || output !== undefined)
      settings.noteIdle(`a file is ${output === undefined ? "printed" : "written"}`);
    if (FORMATS[format].namesMesh && !wantsLevelSet(settings) && subdivide && !cut)
      note("-subdivide acts on sections, exports and pictures, and not on a .field file");
    const fields = format === "csv" ? "main" : output === undefined ? "first" : "stored";
    return this.withSteps({ fields, asksOfFields: true }, ({ steps: [step] }, source) => {
      const printing = { ...settings, format, source };
      const savable = (): Savable => savableOf(step.outcomes(), printing, note);
      if (output !== undefined)
        return session.saveFiles((files) =>
          stageFile(files, output, savable(), { format, note, digits: settings.digits }),
        );
      if (format === "csv")
        return session.writeWhenDone((sink) =>
          writeCsv(
            sink,
            oneStep(savableStep(step.outcomes(), { ...printing, iso: false, subdivide: undefined }, note)),
          ),
        );
      const outcome = firstOf(step.outcomes()) as Outcome;
      return printEntry({ ...outcome, mark: mark ?? outcome.mark, spelling: undefined }, printing, session);
    });
  }

  writeSeries(format: FormatName): Promise<void> {
    const { settings, session, name } = this;
    const { output, digits = 15 } = settings;
    settings.noteIdle("files are written");
    const fields = format === "csv" ? "main" : output === undefined ? "every" : "stored";
    return this.withSteps({ fields, asksOfFields: !(settings.savedFormat ?? settings.format) }, (selection) => {
      const steps = mapLazily(selection.steps, (step) => ({
        index: step.data.index,
        value: step.data.value,
        ...savableStep([...step.outcomes()], { ...settings, format }, session.note),
      }));
      const series = { ...selection, isSeries: true, steps };
      if (output !== undefined)
        return session.saveFiles((files) => stageFile(files, output, { series }, { note: session.note, digits }));
      return FORMATS[format].writeSeries
        ? printSeries(series, format, digits, session)
        : saveSteps(series, format, { name, digits }, session);
    });
  }

  async draw(): Promise<void> {
    const { settings, session, inputs, plan, name } = this;
    const { drawFields, drawBranch } = await import("../plot/output/picture.ts");
    // A picture makes its own section, so as to show it in place.
    const taking = { fields: "main", asksOfFields: true, skipped: ["cut"] } as const;
    const readGround = (dataset: OpenDataset): Field => single(firstEntry(dataset, firstStep(dataset)).read()).lagrange;
    const ground =
      settings.topography === undefined ? undefined : plan.sources.withDataset(settings.topography, false, readGround);
    const drawing = { ...settings, name, ground };
    if (settings.isSeries) return this.withSteps(taking, (selection) => drawBranch(selection, drawing, session));
    const isTimeOpen = (settings.time ?? settings.over) === undefined;
    function* sheets(): Generator<Sheet> {
      for (const file of inputs.files) {
        const dataset = inputs.open(file);
        try {
          const stepOf = (own: Plan): QueryStep =>
            firstOf(own.select(dataset, { ...taking, name: inputs.nameOf(file) }).steps) as QueryStep;
          const first = stepOf(plan);
          const isAtRest =
            isTimeOpen && dataset?.isRepeatable && dataset.stepCount > 1 && !first.isNative && isUniform(first);
          if (isAtRest)
            session.note(`${file}: that step is the same all over, so the picture is of the last; -time chooses`);
          const step = isAtRest ? stepOf(plan.at("last")) : first;
          const moment =
            isAtRest || settings.time !== undefined ? `${dataset?.key} = ${formatShort(step.data.value)}` : undefined;
          yield { label: inputs.isLone ? undefined : file, step, moment };
        } finally {
          dataset?.close();
        }
      }
    }
    const spots = await drawFields(sheets(), drawing, session);
    const printsPage = settings.backEnd === "html" && settings.output === undefined;
    for (const { value, point } of printsPage ? [] : spots)
      session.print(`${[value, ...point].map((x) => formatReal(x)).join(" ")}\n`);
  }
}

/** As an initial condition is. */
function isUniform(step: QueryStep): boolean {
  const outcome = firstOf(step.outcomes());
  const { min, max } = rangeOf(
    outcome ? asScalar(single(outcome.unclipped.read()).lagrange).values : new Float64Array(0),
  );
  return min === max;
}
