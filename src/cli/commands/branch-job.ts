import { basename } from "node:path";
import { RheokitError } from "../../base/errors.ts";
import { mapLazily } from "../../base/lazy.ts";
import type { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { codec } from "../../files/codec.ts";
import type { Loader } from "../../files/loader.ts";
import { stageFile } from "../../files/save.ts";
import { baseName, localFileName } from "../../files/search.ts";
import type { Session } from "../../files/session.ts";
import { SideMeshes } from "../../files/side-meshes.ts";
import { firstEntry, firstStep } from "../../formats/choice.ts";
import type { Dataset } from "../../formats/dataset.ts";
import type { OpenDataset } from "../../formats/read.ts";
import { FORMATS, type FormatName, suffixesOf } from "../../formats/table.ts";
import { writePvd } from "../../formats/vtk/xml/write.ts";
import type { FilterName } from "../../query/filters.ts";
import type { Question } from "../../query/inquiries.ts";
import { INFO, integrandsOf } from "../../query/inquiries.ts";
import { Pipeline } from "../../query/pipeline.ts";
import { Sampling } from "../../query/sampling.ts";
import type { FilteredSeries } from "../../query/steps.ts";
import { filteredSteps } from "../../query/steps.ts";
import { type Writer, withDigits } from "../../text/sink.ts";
import type { FilterSettings } from "../options/filter-options.ts";
import { FILTERS } from "../options/filter-options.ts";
import type { SettingsOf } from "../options/options.ts";
import { noteIdleLevel, noteIdleOptions } from "../options/output-option.ts";
import { namesBackEnd } from "../options/picture-options.ts";
import type { INPUT } from "../options/shared-options.ts";
import { entriesForStep } from "../print.ts";
import { answerForSteps, TABLE_OF_CONTENTS } from "../step-answers.ts";
import type { Sheet, TableSettings } from "../tables.ts";
import { asksForCsv, asksForGraph, reportAnswers, reportSamples } from "../tables.ts";

export type BranchJobSettings = FilterSettings &
  Omit<TableSettings, "name"> &
  SettingsOf<typeof INPUT> & {
    mark?: string;
    extract?: number;
    inputFormat?: FormatName;
    questions?: readonly Question[];
    format?: "branch" | "vtk" | "vtu";
    topography?: string;
    skipVtk?: boolean;
  };

/** What `branch` can do with the steps that its filters give. */
export class BranchJob {
  private readonly name: string;

  constructor(
    private readonly settings: BranchJobSettings,
    private readonly source: OpenDataset,
    private readonly path: string,
    private readonly loader: Loader,
    private readonly session: Session,
  ) {
    this.name = settings.name ?? localFileName(baseName(path));
  }

  async run(): Promise<void> {
    const { settings, session, loader } = this;
    const { questions, output, savedFormat, json } = settings;
    const sampling = await Sampling.of(settings, [], loader, session.note);
    if (sampling && questions)
      throw new RheokitError("points make a table of their own: ask the other questions apart");
    if (sampling) return reportSamples(await this.sheets(), sampling, { ...settings, name: this.name }, session);
    if (questions || json) return this.inquire(questions ?? [INFO]);
    const format =
      savedFormat ??
      (settings.csv ? "csv" : settings.format) ??
      (settings.extract !== undefined && !namesBackEnd(settings) ? "branch" : undefined);
    if (!format) return this.draw();
    this.noteIdle("files are written");
    const series = await this.seriesFor(format);
    if (output !== undefined)
      await session.saveFiles((files) =>
        stageFile(files, output, { series }, { note: session.note, digits: settings.digits }),
      );
    else if (FORMATS[format].writeSeries) await this.print(series, format);
    else await this.saveSteps(series, format);
  }

  private noteIdle(reason: string): void {
    noteIdleOptions(reason, this.session, ["scale", ...Object.keys(FILTERS)]);
  }

  private async steps({ isDrawn = false, withMasks = false } = {}): Promise<FilteredSeries> {
    const { settings, name } = this;
    const { projection, scale, questions, extract, mark } = settings;
    const filters = {
      ...settings,
      factor: isDrawn ? undefined : scale,
      // Unlike field, Rheolef's branch takes continuous fields to P1 too.
      projection: typeof projection === "object" && projection.kind === "smooth" ? "P1" : projection,
      integrands: integrandsOf(questions),
      needsField: !questions?.every((question) => question === TABLE_OF_CONTENTS),
    };
    const skipped: FilterName[] = isDrawn ? ["cut"] : [];
    return filteredSteps(this.source, await Pipeline.of(filters, this.loader), {
      name,
      extract,
      mark,
      withMasks,
      skipped,
      asksOfFields: questions
        ? questions.some(({ formula }) => formula === undefined)
        : !(settings.savedFormat ?? settings.format),
      isPlain: questions?.every((each) => each.isPlain || each === INFO || each === TABLE_OF_CONTENTS) ?? false,
    });
  }

  private async sheets(): Promise<Iterable<Sheet>> {
    const { key, steps } = await this.steps();
    return mapLazily(steps, ({ value, outcomes }) => ({ label: { name: key, cell: value }, outcomes: outcomes() }));
  }

  private async inquire(questions: readonly Question[]): Promise<void> {
    const { settings, session, name } = this;
    noteIdleLevel(settings, questions, session);
    // Scripts count on the rows of these, whatever else is on the line.
    const isPrinted =
      settings.output === undefined &&
      questions.every((each) => each.isPlain || each === INFO || each === TABLE_OF_CONTENTS);
    if (asksForCsv(settings) || settings.output !== undefined || (asksForGraph(settings) && !isPrinted)) {
      const asked = questions.filter((question) => question !== TABLE_OF_CONTENTS);
      // The values are scaled already.
      return reportAnswers(await this.sheets(), asked, { ...settings, name, scale: undefined }, session);
    }
    this.noteIdle("the answers are printed, unless -o names a picture");
    const withMasks = questions.every((each) => each.isPlain || each === INFO);
    session.print(answerForSteps(await this.steps({ withMasks }), { ...settings, questions, file: this.path }));
  }

  private async seriesFor(format: FormatName): Promise<Dataset> {
    const { settings, session } = this;
    const filtered = await this.steps({ withMasks: settings.output === undefined && format !== "csv" });
    const steps = mapLazily(filtered.steps, ({ index, value, outcomes }) => ({
      index,
      value,
      entries: entriesForStep(outcomes(), { ...settings, format }, session.note),
    }));
    return { ...filtered, isSeries: true, steps };
  }

  private print(series: Dataset, format: FormatName): Promise<void> {
    const {
      settings: { digits = 15 },
      session,
    } = this;
    const { namesMesh = false, writeSeries } = FORMATS[format];
    const meshes = new SideMeshes();
    const steps = mapLazily(series.steps, (step) => ({
      ...step,
      entries: Array.from(step.entries, (entry) => meshes.linked(entry, namesMesh, false)),
    }));
    const write = withDigits(digits, (sink) =>
      writeSeries?.(sink, { ...series, steps }, { codec, note: session.note }),
    );
    return session.writeWhenDone(write, () => meshes.save(session));
  }

  private saveSteps(series: Dataset, format: FormatName): Promise<void> {
    const {
      settings: { digits = 15 },
      name,
      session,
    } = this;
    return session.saveFiles(async (files) => {
      const index: { value: number; file: string }[] = [];
      for (const step of series.steps) {
        const file = `${name}-${step.index}.${format}`;
        const write: Writer = (sink) =>
          FORMATS[format].writeFields?.(sink, step.entries, { codec, note: session.note });
        await files.addStep(file, format === "vtu" ? `${name}.pvd` : undefined, withDigits(digits, write));
        index.push({ value: step.value, file: basename(file) });
      }
      if (format === "vtu") await files.add(`${name}.pvd`, (sink) => writePvd(sink, index));
    });
  }

  private async draw(): Promise<void> {
    const { settings, loader, session, name } = this;
    const { topography } = settings;
    const readGround = (dataset: OpenDataset): Field => single(firstEntry(dataset, firstStep(dataset)).read()).lagrange;
    const ground =
      topography === undefined
        ? undefined
        : loader.withDataset(loader.find(topography, suffixesOf("field")), { wanted: "field" }, readGround);
    await (await import("../../plot/output/picture.ts")).drawBranch(
      await this.steps({ isDrawn: true }),
      { ...settings, name, ground },
      session,
    );
  }
}
