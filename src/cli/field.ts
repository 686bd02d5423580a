import { single } from "../fem/product-field.ts";
import { FIELD_SUFFIXES, type FoundField, mapFields, withField } from "../files/field-input.ts";
import { baseName } from "../files/search.ts";
import { type Answer, answerForEach, jsonOf, toJson } from "./answers.ts";
import { defineCommand } from "./command.ts";
import { type AnyField, FILTERS, Filters, needsNoMesh } from "./field-filters.ts";
import {
  answer,
  isPlain,
  QUESTIONS,
  type Question,
  streamable,
  streamedAnswers,
  summarise,
} from "./field-inquiries.ts";
import { printField, streamField } from "./field-output.ts";
import { fieldsInfo } from "./info.ts";
import { oneOf } from "./operands.ts";
import { choice, flag, type Settings, value } from "./options.ts";
import { BACK_ENDS, FIELD_PICTURE } from "./picture-options.ts";
import type { Session } from "./session.ts";
import { INPUT, loaderFor, MARK, oneOperand } from "./shared-options.ts";

const options = {
  Input: {
    ...INPUT,
    mark: MARK,
    inputFormat: value(
      "-if, -input-format FORMAT",
      oneOf(["field", "vtk"]),
      "field or vtk; by default the content decides",
    ),
  },
  "Filters, applied in this order": FILTERS,
  Inquiries: { questions: QUESTIONS, json: flag("-json", "answer in JSON; alone, it implies -info") },
  Output: {
    format: choice({
      field: ["-field, -text", "print a .field file, or with -iso a .geo file"],
      gmsh: ["-gmsh", "print a gmsh .msh file with the field as a view"],
      "gmsh-pos": ["-gmsh-pos", "print a gmsh .pos view, as for a background mesh"],
      "bamg-bb": ["-bamg-bb", "print a bamg solution"],
      vtk: ["-vtk", "print a legacy VTK file"],
      vtu: ["-vtu", "print a compressed XML VTK file"],
    }),
  },
  Pictures: BACK_ENDS,
  "Picture style": FIELD_PICTURE,
};
type FieldSettings = Settings<typeof options>;

export const command = defineCommand({
  name: "field",
  summary: "inquire about, filter, convert and draw a finite element field",
  operands: "FILE[.field[.gz]]...",
  description:
    "Reads a field, applies the filters, then answers an inquiry, prints a file or draws a picture. FILE may be - for standard input, or a legacy VTK file. Inquiries take several files, or a quoted pattern.",
  options,
  examples: [
    "field square-P1 -min",
    "field square-P1 -round 1e-7 -field",
    "field square-P1d -proj -norm l2",
    "field -expr 'sin(3*x)*y' -on square -approx P2 -field",
    "field -max 'square-P*.field'",
    "field square-P1 -n-iso 12 -image-format png",
  ],
  async run(settings: FieldSettings, operands: string[], session: Session): Promise<number> {
    const isMade = operands.length === 0 && settings.formula !== undefined;
    const questions = settings.questions ?? (settings.json ? [{ kind: "info" } as const] : []);
    const { mark, format } = settings;
    if (format === "field" && settings.subdivide && !settings.cut && (settings.iso ?? false) === false) {
      session.note("-subdivide acts on sections, exports and pictures, and not on a .field file");
    }
    const suffixes = settings.inputFormat ? [`.${settings.inputFormat}`] : FIELD_SUFFIXES;
    const loader = loaderFor(settings, session);
    const compile = settings.formula === undefined ? undefined : (await import("../ops/formula.ts")).formula;
    const isPicture = questions.length === 0 && format === undefined;
    // A picture makes its own section, so as to show it in place.
    const filters = new Filters(isPicture ? { ...settings, cut: false } : settings, loader, compile);
    const nameOf = (path: string): string => settings.name ?? baseName(path);
    const filtered = (path: string, found?: FoundField): AnyField => filters.apply(found?.read(), nameOf(path));

    if (questions.length > 0) {
      const linesForOne = (answers: Answer[]): string[] => lastOfThePlain(answers, session).map(({ text }) => text);
      if (isMade) {
        const field = filtered(settings.target ?? "-");
        const answers = questions.map((question) => answer(question, field));
        session.print(settings.json ? toJson(jsonOf(answers)) : `${linesForOne(answers).join("\n")}\n`);
        return 0;
      }
      const ask = (path: string): Answer[] => {
        if (summarisesAll(questions, settings)) return [fieldsInfo(mapFields(loader, path, settings, summarise))];
        return withField(loader, path, settings, (found) => {
          const record = questions.every(({ kind }) => isPlain(kind)) && streamable(found, settings);
          if (record) return streamedAnswers(record, questions, settings);
          const field = filtered(path, found);
          return questions.map((question) => answer(question, field, found.mark));
        });
      };
      const find = (name: string): string => loader.find(name, suffixes);
      return answerForEach(
        operands.length > 0 ? operands : [oneOperand(operands)],
        { json: settings.json, suffix: suffixes[0], find, ask, linesForOne },
        session,
      );
    }

    const path = isMade ? (settings.target ?? "-") : loader.find(oneOperand(operands), suffixes);
    const { field, found } = isMade
      ? { field: filtered(path), found: undefined }
      : withField(loader, path, settings, (input) => {
          const record = format === "field" && (settings.iso ?? false) === false && streamable(input, settings);
          return {
            field: record && streamField(record, settings, session) ? undefined : filtered(path, input),
            found: input,
          };
        });
    if (!field) return 0;
    if (format) {
      const mayBeForeign = settings.target !== undefined || !found?.record;
      await printField(
        field,
        {
          ...settings,
          format,
          mark: mark ?? found?.mark,
          isForeign: (own) => mayBeForeign && loader.foreign.has(own.mesh),
        },
        session,
      );
    } else {
      const { drawField } = await import("./picture.ts");
      await drawField(single(field), { ...settings, name: nameOf(path), title: mark ?? found?.mark }, session);
    }
    return 0;
  },
});

function summarisesAll(questions: readonly Question[], settings: FieldSettings): boolean {
  const { mark, component, precision } = settings;
  return (
    questions.every(({ kind }) => kind === "info") &&
    needsNoMesh(settings) &&
    (mark ?? component ?? precision) === undefined
  );
}

/** Of -min, -max and -get-geo Rheolef answers only the last, and scripts count on one line. */
function lastOfThePlain(answers: Answer[], session: Session): Answer[] {
  const last = answers.findLast(({ key }) => isPlain(key));
  const kept = answers.filter((each) => each === last || !isPlain(each.key));
  if (kept.length < answers.length)
    session.note("of -min, -max and -get-geo only the last is answered, as by Rheolef; -json answers all");
  return kept;
}
