import { type AnyField, single } from "../../fem/product-field.ts";
import { FIELD_SUFFIXES, type FoundField, mapFields, withField } from "../../files/field-input.ts";
import type { Loader } from "../../files/loader.ts";
import { baseName } from "../../files/search.ts";
import type { FieldOutputFormat } from "../../formats/table.ts";
import type { FieldSettings } from "../commands/field.ts";
import { namesBackEnd } from "../options/picture-options.ts";
import { loaderFor, oneOperand, someOperands } from "../options/shared-options.ts";
import { type Answer, answerForEach, jsonOf, toJson } from "../reports/answers.ts";
import { fieldsInfo } from "../reports/info.ts";
import type { Session } from "../session.ts";
import { Filters, needsNoMesh } from "./field-filters.ts";
import { answer, isPlain, type Question, streamable, streamedAnswers, summarise } from "./field-inquiries.ts";
import { printField, streamField } from "./field-output.ts";

/** The three things that `field` can do with what its filters give. */
export class FieldJob {
  private readonly loader: Loader;
  private readonly suffixes: string[];
  /** Whether a formula stands in for the input. */
  private readonly isMade: boolean;
  private readonly wantsLevelSet: boolean;

  constructor(
    private readonly settings: FieldSettings,
    private readonly operands: string[],
    private readonly session: Session,
  ) {
    this.loader = loaderFor(settings, session);
    this.suffixes = settings.inputFormat ? [`.${settings.inputFormat}`] : FIELD_SUFFIXES;
    this.isMade = operands.length === 0 && settings.formula !== undefined;
    this.wantsLevelSet = (settings.iso ?? false) !== false;
  }

  async inquire(questions: readonly Question[]): Promise<number> {
    const { settings, loader, session, suffixes, operands } = this;
    const arePlain = questions.every(({ kind }) => isPlain(kind));
    if (this.wantsLevelSet && !arePlain)
      session.note("-iso does not act on inquiries: print the level set with -text, and use -on");
    const filtered = await this.filters(settings);
    const answersFor = (path: string, found?: FoundField): Answer[] => {
      const record = found && arePlain && streamable(found, settings);
      if (record) return streamedAnswers(record, questions, settings);
      const field = filtered(path, found);
      return questions.map((question) => answer(question, field, found?.mark));
    };
    const linesForOne = (answers: Answer[]): string[] => lastOfThePlain(answers, session).map(({ text }) => text);
    if (this.isMade) {
      const answers = answersFor(this.onePath());
      session.print(settings.json ? toJson(jsonOf(answers)) : `${linesForOne(answers).join("\n")}\n`);
      return 0;
    }
    const isUnfiltered =
      needsNoMesh(settings) && (settings.mark ?? settings.component ?? settings.precision) === undefined;
    const ask = (path: string): Answer[] =>
      isUnfiltered && questions.every(({ kind }) => kind === "info")
        ? [fieldsInfo(mapFields(loader, path, settings, summarise))]
        : withField(loader, path, settings, (found) => answersFor(path, found));
    const find = (name: string): string => loader.find(name, suffixes);
    const names = someOperands(operands);
    return answerForEach(names, { json: settings.json, suffix: suffixes[0], find, ask, linesForOne }, session);
  }

  async print(format: FieldOutputFormat): Promise<void> {
    const { settings, session, loader } = this;
    const isPlainText = format === "field" && !this.wantsLevelSet;
    if (isPlainText && settings.subdivide && !settings.cut)
      session.note("-subdivide acts on sections, exports and pictures, and not on a .field file");
    if (namesBackEnd(settings)) session.note("a file is printed, so no picture is drawn");
    const filtered = await this.filters(settings);
    await this.withInput(async (path, found) => {
      const record = found && isPlainText && streamable(found, settings);
      if (record && streamField(record, settings, session)) return;
      const field = filtered(path, found);
      // Asking a stored field for its mesh would open it.
      const isForeign = (settings.target !== undefined || !found?.record) && loader.foreign.has(single(field).mesh);
      await printField(field, { ...settings, format, mark: settings.mark ?? found?.mark, isForeign }, session);
    });
  }

  async draw(): Promise<void> {
    const { settings, session } = this;
    const { drawField } = await import("../pictures/picture.ts");
    // A picture makes its own section, so as to show it in place.
    const filtered = await this.filters({ ...settings, cut: false });
    await this.withInput((path, found) =>
      drawField(
        single(filtered(path, found)),
        { ...settings, name: this.nameOf(path), title: settings.mark ?? found?.mark },
        session,
      ),
    );
  }

  private async filters(settings: FieldSettings): Promise<(path: string, found?: FoundField) => AnyField> {
    const compile = settings.formula === undefined ? undefined : (await import("../../ops/formula/formula.ts")).formula;
    const filters = new Filters(settings, this.loader, compile);
    return (path, found) => filters.apply(found?.read(), this.nameOf(path));
  }

  /** The file closes when `use` returns, so it must read the field before it awaits anything. */
  private withInput(use: (path: string, found?: FoundField) => Promise<void>): Promise<void> {
    const path = this.onePath();
    return this.isMade ? use(path) : withField(this.loader, path, this.settings, (found) => use(path, found));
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
  const last = answers.findLast(({ key }) => isPlain(key));
  const kept = answers.filter((each) => each === last || !isPlain(each.key));
  if (kept.length < answers.length)
    session.note("of -min, -max and -get-geo only the last is answered, as by Rheolef; -json answers all");
  return kept;
}
