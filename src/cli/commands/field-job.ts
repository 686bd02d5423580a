import { single } from "../../fem/product-field.ts";
import type { DatasetRequest, Loader } from "../../files/loader.ts";
import { baseName } from "../../files/search.ts";
import type { Entry } from "../../formats/dataset.ts";
import { entriesNamed, firstEntry, firstStep, type OpenDataset } from "../../formats/read.ts";
import { FORMATS, type FormatName, suffixesOf } from "../../formats/table.ts";
import type { SettingsOf } from "../options/options.ts";
import { noteIdleOptions } from "../options/output-option.ts";
import type { PictureSettings } from "../options/picture-options.ts";
import { type INPUT, loaderFor, oneOperand, someOperands } from "../options/shared-options.ts";
import { FILTERS, type FilterSettings } from "../pipeline/filter-options.ts";
import { isFiltered } from "../pipeline/filters.ts";
import { answersOf, INFO, type Question, summarise } from "../pipeline/inquiries.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { printEntry, saveEntries, wantsLevelSet } from "../pipeline/print.ts";
import { allEntriesOf, filteredEntries } from "../pipeline/selection.ts";
import { type Answer, answerForEach, jsonOf, toJson } from "../reports/answers.ts";
import { fieldsInfo } from "../reports/info.ts";
import type { Session } from "../session.ts";

export type FieldJobSettings = FilterSettings &
  PictureSettings &
  SettingsOf<typeof INPUT> & { mark?: string; inputFormat?: FormatName; json?: boolean };

/** The three things that `field` can do with what its filters give. */
export class FieldJob {
  private readonly loader: Loader;
  private readonly suffixes: readonly string[];
  /** Whether a formula stands in for the input. */
  private readonly isMade: boolean;

  constructor(
    private readonly settings: FieldJobSettings,
    private readonly operands: string[],
    private readonly session: Session,
  ) {
    this.loader = loaderFor(settings, session);
    this.suffixes = suffixesOf("field", settings.inputFormat);
    this.isMade = operands.length === 0 && settings.formula !== undefined;
  }

  async inquire(questions: readonly Question[]): Promise<number> {
    const { settings, loader, session, suffixes, operands } = this;
    if (wantsLevelSet(settings) && !questions.every(({ isPlain }) => isPlain))
      session.note("-iso does not act on inquiries: print the level set with -text, and use -on");
    const pipeline = await Pipeline.of(settings, loader);
    const linesForOne = (answers: Answer[]): string[] => lastOfThePlain(answers, session).map(({ text }) => text);
    if (this.isMade) {
      const answers = answersOf(pipeline.run(undefined, this.nameOf(this.onePath())), questions);
      session.print(settings.json ? toJson(jsonOf(answers)) : `${linesForOne(answers).join("\n")}\n`);
      return 0;
    }
    const isSurvey = !isFiltered(settings) && settings.mark === undefined && questions.every((each) => each === INFO);
    const ask = (path: string): Answer[] =>
      loader.withDataset(path, this.request, (dataset) => {
        const step = firstStep(dataset, session.note);
        if (isSurvey) return [fieldsInfo(Array.from(entriesNamed(dataset, step), summarise))];
        return answersOf(pipeline.run(firstEntry(dataset, step, settings.mark), this.nameOf(path)), questions);
      });
    const find = (name: string): string => loader.find(name, suffixes);
    return answerForEach(
      someOperands(operands),
      { json: settings.json, suffix: suffixes[0], find, ask, linesForOne },
      session,
    );
  }

  async print(format: FormatName): Promise<void> {
    const { settings, session } = this;
    if (format === "field" && !wantsLevelSet(settings) && settings.subdivide && !settings.cut)
      session.note("-subdivide acts on sections, exports and pictures, and not on a .field file");
    noteIdleOptions(settings, "a file is printed", session, Object.keys(FILTERS));
    await this.withResult(settings, (entry) => printEntry(entry, { ...settings, format }, session));
  }

  async save(output: string, format: FormatName): Promise<void> {
    const { settings, session } = this;
    noteIdleOptions(settings, "a file is written", session, Object.keys(FILTERS));
    if (FORMATS[format].namesMesh && !wantsLevelSet(settings) && settings.subdivide && !settings.cut)
      session.note(`-subdivide acts on sections, exports and pictures, and not on ${output}`);
    await this.withInput(settings, (pipeline, name, dataset) => {
      const entries = dataset
        ? filteredEntries(allEntriesOf(dataset, firstStep(dataset, session.note), settings), pipeline, name)
        : [pipeline.run(undefined, name)];
      return saveEntries(entries, output, { ...settings, format }, session);
    });
  }

  async draw(): Promise<void> {
    const { settings, session } = this;
    const { drawField } = await import("../pictures/picture.ts");
    // A picture makes its own section, so as to show it in place.
    await this.withResult({ ...settings, cut: false }, ({ mark, read }, name) =>
      drawField(single(read()).lagrange, { ...settings, name, mark }, session),
    );
  }

  private get request(): DatasetRequest {
    return { wanted: "field", format: this.settings.inputFormat, name: this.settings.name };
  }

  private async withInput(
    settings: FieldJobSettings,
    use: (pipeline: Pipeline, name: string, dataset?: OpenDataset) => Promise<void>,
  ): Promise<void> {
    const pipeline = await Pipeline.of(settings, this.loader);
    const path = this.onePath();
    const dataset = this.isMade ? undefined : this.loader.openDataset(path, this.request);
    try {
      await use(pipeline, this.nameOf(path), dataset);
    } finally {
      dataset?.close();
    }
  }

  /** For work on one field. */
  private withResult(settings: FieldJobSettings, use: (entry: Entry, name: string) => Promise<void>): Promise<void> {
    return this.withInput(settings, (pipeline, name, dataset) => {
      const entry = pipeline.run(
        dataset && firstEntry(dataset, firstStep(dataset, this.session.note), settings.mark),
        name,
      );
      return use({ ...entry, mark: settings.mark ?? entry.mark, spelling: undefined }, name);
    });
  }

  /** A field that is made takes its name from its mesh. */
  private onePath(): string {
    return this.isMade ? (this.settings.target ?? "-") : this.loader.find(oneOperand(this.operands), this.suffixes);
  }

  private nameOf(path: string): string {
    return this.settings.name ?? baseName(path);
  }
}

/** Of -min, -max and -get-geo Rheolef answers only the last, and scripts count on one line. */
function lastOfThePlain(answers: Answer[], session: Session): Answer[] {
  const isPlain = (key: string): boolean => ["min", "max", "mesh"].includes(key);
  const last = answers.findLast(({ key }) => isPlain(key));
  const kept = answers.filter((each) => each === last || !isPlain(each.key));
  if (kept.length < answers.length)
    session.note("of -min, -max and -get-geo only the last is answered, as by Rheolef; -json answers all");
  return kept;
}
