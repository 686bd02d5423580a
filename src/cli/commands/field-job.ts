import { RheokitError } from "../../base/errors.ts";
import type { Loader } from "../../files/loader.ts";
import { looksLikePattern, pathsOf } from "../../files/patterns.ts";
import { stageFile } from "../../files/save.ts";
import { baseName, lookUp } from "../../files/search.ts";
import type { Session } from "../../files/session.ts";
import { entriesNamed, firstEntry, firstStep, hasSolution } from "../../formats/choice.ts";
import { writeCsv } from "../../formats/csv/write.ts";
import { type DataStep, oneStep } from "../../formats/dataset.ts";
import { FORMATS, type FormatName, suffixesOf } from "../../formats/table.ts";
import type { FilterName } from "../../query/filters.ts";
import { isFiltered } from "../../query/filters.ts";
import { fieldsInfo } from "../../query/info.ts";
import type { Question } from "../../query/inquiries.ts";
import { answersOfAll, INFO, integrandsOf, summarise } from "../../query/inquiries.ts";
import type { Outcome, Pipeline } from "../../query/pipeline.ts";
import { Sampling } from "../../query/sampling.ts";
import { allEntriesOf, filteredEntries } from "../../query/selection.ts";
import type { Answer } from "../answers.ts";
import { answerForEach, jsonOf, toJson } from "../answers.ts";
import type { FilterSettings } from "../options/filter-options.ts";
import { FILTERS, wantsLevelSet } from "../options/filter-options.ts";
import type { SettingsOf } from "../options/options.ts";
import { noteIdleLevel, noteIdleOptions } from "../options/output-option.ts";
import { type INPUT, oneOperand, someOperands } from "../options/shared-options.ts";
import { printEntry, savableOf } from "../print.ts";
import type { Sheet, TableSettings } from "../tables.ts";
import { asksForCsv, reportAnswers, reportSamples } from "../tables.ts";

export type FieldJobSettings = FilterSettings &
  Omit<TableSettings, "name"> &
  SettingsOf<typeof INPUT> & {
    mark?: string;
    inputFormat?: FormatName;
    questions?: readonly Question[];
    format?: FormatName;
  };

/** What `field` can do with what its filters give. */
export class FieldJob {
  private readonly suffixes: readonly string[];
  /** Whether a formula stands in for the input. */
  private readonly isMade: boolean;

  constructor(
    private readonly settings: FieldJobSettings,
    private readonly operands: string[],
    private readonly pipeline: Pipeline,
    private readonly loader: Loader,
    private readonly session: Session,
  ) {
    this.suffixes = suffixesOf("field", settings.inputFormat);
    this.isMade =
      operands.length === 0 && (settings.formula !== undefined || integrandsOf(settings.questions).length > 0);
  }

  async run(): Promise<number> {
    const { settings, session } = this;
    const { questions, output, savedFormat, format } = settings;
    const isTable = asksForCsv(settings);
    const points =
      isTable && questions?.every(({ point }) => point) ? questions.flatMap(({ point }) => (point ? [point] : [])) : [];
    const sampling = await Sampling.of(settings, points, this.loader, session.note);
    if (sampling && questions && points.length === 0)
      throw new RheokitError("points make a table of their own: ask the other questions apart");
    if (sampling) await reportSamples(await this.sheets(), sampling, this.named(), session);
    else if (questions && isTable) await reportAnswers(await this.sheets(), questions, this.named(), session);
    else if (questions || settings.json) return this.inquire(questions ?? [INFO]);
    else if (output !== undefined && savedFormat) await this.save(output, savedFormat);
    else if (isTable)
      await this.withFields(this.onePath(), "all", (entries) =>
        session.writeWhenDone((sink) => writeCsv(sink, oneStep({ entries }))),
      );
    else await (format ? this.print(format) : this.draw());
    return 0;
  }

  private async inquire(questions: readonly Question[]): Promise<number> {
    const { settings, session, suffixes, operands } = this;
    if (settings.output !== undefined)
      throw new RheokitError(`answers are printed, or go to a .csv file, and not to ${settings.output}`);
    noteIdleLevel(settings, questions, session);
    this.noteIdle("the answers are printed");
    const linesForOne = (answers: Answer[]): string[] => lastOfThePlain(answers, session).map(({ text }) => text);
    const isSurvey = !isFiltered(settings) && settings.mark === undefined && questions.every((each) => each === INFO);
    const ask = (path: string): Answer[] => {
      const { outcomes, close } = this.open(path, isSurvey ? "every" : "first");
      try {
        return isSurvey ? [fieldsInfo(Array.from(outcomes, summarise))] : answersOfAll(outcomes, questions).flat();
      } finally {
        close();
      }
    };
    if (this.isMade) {
      const answers = ask(this.onePath());
      session.print(settings.json ? toJson(jsonOf(answers)) : `${linesForOne(answers).join("\n")}\n`);
      return 0;
    }
    return answerForEach(
      someOperands(operands),
      { json: settings.json, suffix: suffixes[0], find: this.find, ask, linesForOne },
      session,
    );
  }

  private print(format: FormatName): Promise<void> {
    const { settings, session } = this;
    this.noteIdle("a file is printed", format);
    return this.withFields(this.onePath(), "first", ([outcome], source) =>
      printEntry(
        { ...outcome, mark: settings.mark ?? outcome.mark, spelling: undefined },
        { ...settings, format, source },
        session,
      ),
    );
  }

  private save(output: string, format: FormatName): Promise<void> {
    const { settings, session } = this;
    const { note } = session;
    this.noteIdle("a file is written", format);
    return this.withFields(this.onePath(), "all", (outcomes) =>
      session.saveFiles((files) =>
        stageFile(files, output, savableOf(outcomes, { ...settings, format }, note), { format, note }),
      ),
    );
  }

  private async draw(): Promise<void> {
    const { drawFields } = await import("../../plot/output/picture.ts");
    // A picture makes its own section, so as to show it in place.
    await drawFields(await this.sheets(["cut"]), { ...this.named(), mark: this.settings.mark }, this.session);
  }

  private noteIdle(reason: string, format?: FormatName): void {
    const { settings, session } = this;
    noteIdleOptions(reason, session, Object.keys(FILTERS));
    if (format && FORMATS[format].namesMesh && !wantsLevelSet(settings) && settings.subdivide && !settings.cut)
      session.note("-subdivide acts on sections, exports and pictures, and not on a .field file");
  }

  /** The first field, or all that a file or table takes, or every array. They must be read before `close`. */
  private open(
    path: string,
    which: "first" | "all" | "every",
    skipped?: FilterName[],
  ): { outcomes: Iterable<Outcome>; source: FormatName; close(): void } {
    const { settings, pipeline, session } = this;
    const situation = { name: settings.name ?? baseName(path), skipped };
    if (this.isMade) return { outcomes: [pipeline.run(undefined, situation)], source: "field", close: () => {} };
    const dataset = this.loader.openDataset(path, {
      wanted: "field",
      format: settings.inputFormat,
      name: settings.name,
    });
    function* outcomes(): Generator<Outcome> {
      const isWanted = (each: DataStep): boolean => hasSolution(each) && pipeline.lackOf(each) === undefined;
      const { step, variables, mark } = pipeline.prepare(firstStep(dataset, session.note, isWanted));
      const asksOfField = settings.questions?.some(({ formula }) => formula === undefined) ?? true;
      const note = pipeline.takesSelected(variables, asksOfField) ? session.note : undefined;
      if (which === "first") yield pipeline.run(firstEntry(dataset, step, mark, note), { ...situation, variables });
      else
        yield* filteredEntries(
          which === "all" ? allEntriesOf(dataset, step, { ...settings, mark }, note) : entriesNamed(dataset, step),
          pipeline,
          { ...situation, variables },
        );
    }
    return { outcomes: outcomes(), source: dataset.format, close: dataset.close };
  }

  private async withFields(
    path: string,
    which: "first" | "all",
    use: (outcomes: Iterable<Outcome>, source: FormatName) => Promise<void>,
  ): Promise<void> {
    const { outcomes, source, close } = this.open(path, which);
    try {
      await use(outcomes, source);
    } finally {
      close();
    }
  }

  /** A sheet for each file. */
  private async sheets(skipped?: FilterName[]): Promise<Iterable<Sheet>> {
    const paths = this.isMade
      ? [this.onePath()]
      : await pathsOf(someOperands(this.operands), this.find, this.suffixes[0]);
    const open = (path: string): ReturnType<FieldJob["open"]> => this.open(path, "all", skipped);
    function* sheets(): Generator<Sheet> {
      for (const path of paths) {
        const { outcomes, close } = open(path);
        try {
          yield { label: paths.length > 1 ? { name: "file", cell: path } : undefined, outcomes };
        } finally {
          close();
        }
      }
    }
    return sheets();
  }

  private readonly find = (name: string): string => this.loader.find(name, this.suffixes);

  /** A field that is made takes its name from its mesh. */
  private onePath(): string {
    return this.isMade ? (this.settings.target ?? "-") : this.find(oneOperand(this.operands));
  }

  private named(): TableSettings {
    const { settings, operands, isMade } = this;
    const first = isMade ? this.onePath() : operands[0];
    const isOneFile =
      isMade || !looksLikePattern(first) || lookUp(first, this.suffixes, this.loader.folders) !== undefined;
    return { ...settings, name: settings.name ?? (isOneFile ? baseName(first) : "output") };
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
