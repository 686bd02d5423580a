import { RheokitError } from "../../base/errors.ts";
import { type AnyField, fieldOf, isTerm, single, termsOf } from "../../fem/product-field.ts";
import type { FoundField } from "../../files/field-input.ts";
import type { FieldRecord } from "../../formats/field/read.ts";
import { integrateComponents } from "../../ops/integrate.ts";
import { NORMS, type NormKind, norm } from "../../ops/norm.ts";
import { Range, rangeOf } from "../../ops/range.ts";
import { roundValues } from "../../ops/round.ts";
import { formatReal } from "../../text/format-real.ts";
import { oneOf, REAL } from "../options/operands.ts";
import { constant, list, mapped, repeated, value } from "../options/options.ts";
import type { Answer } from "../reports/answers.ts";
import { FieldSummary, fieldsInfo } from "../reports/info.ts";
import { type FilterSettings, needsNoMesh } from "./field-filters.ts";

export type Question =
  | { kind: "min" | "max" | "mesh" | "integral" | "info" }
  | { kind: "at"; point: number[] }
  | { kind: "norm"; norm: NormKind };

export const QUESTIONS = repeated<Question>([
  ...constant("-min", { kind: "min" }, "the least value"),
  ...constant("-max", { kind: "max" }, "the greatest value"),
  ...constant("-get-geo", { kind: "mesh" }, "the name of the mesh"),
  ...mapped(
    list("-at X [Y [Z]]", REAL, [1, 3], "the value of each component at a point"),
    (point): Question => ({ kind: "at", point }),
  ),
  ...constant("-integral", { kind: "integral" }, "the integral of each component"),
  ...mapped(
    value("-norm KIND", oneOf(NORMS), "the l1, l2, linf or full h1 norm"),
    (kind): Question => ({ kind: "norm", norm: kind }),
  ),
  ...constant("-info", { kind: "info" }, "a summary of every field in the file"),
]);

/** Rheolef's own inquiries, which need only a pass over the values. */
export const isPlain = (kind: string): boolean => kind === "min" || kind === "max" || kind === "mesh";

function numbers(key: string, values: number[]): Answer {
  return { key, value: values.length === 1 ? values[0] : values, text: values.map((x) => formatReal(x)).join(" ") };
}

function plainAnswer(kind: string, range: Range, meshName: string): Answer {
  return kind === "min" || kind === "max"
    ? numbers(kind, [range.extreme(kind)])
    : { key: "mesh", value: meshName, text: meshName };
}

export function answer(question: Question, field: AnyField, mark?: string): Answer {
  switch (question.kind) {
    case "info":
      return fieldsInfo([new FieldSummary(mark, field).add(field.values)]);
    case "integral":
      return numbers("integral", integrateComponents(single(field)));
    case "norm":
      return numbers(question.norm, [norm(single(field), question.norm)]);
    case "at": {
      const { dimension, name } = single(field).mesh;
      if (question.point.length < dimension)
        throw new RheokitError(`-at needs ${dimension} coordinates on mesh ${name}`);
      return numbers("at", single(field).componentsAt(question.point));
    }
    default:
      return plainAnswer(question.kind, rangeOf(field.values), field.meshName);
  }
}

/** The record, if its values can go through the filters piece by piece. */
export function streamable({ record }: FoundField, settings: FilterSettings): FieldRecord | undefined {
  if (!record || !needsNoMesh(settings)) return undefined;
  const { constitution } = record;
  return settings.component === undefined || (isTerm(constitution) && !constitution.inBlocks) ? record : undefined;
}

export function* filteredPieces(
  record: FieldRecord,
  { component, precision }: FilterSettings,
): Generator<Float64Array> {
  for (const piece of record.pieces()) {
    const own = component === undefined ? piece : fieldOf(record.constitution, piece).component(component).values;
    yield precision === undefined ? own : roundValues(own, precision);
  }
}

export function streamedAnswers(
  record: FieldRecord,
  questions: readonly Question[],
  settings: FilterSettings,
): Answer[] {
  const range = new Range();
  for (const piece of filteredPieces(record, settings)) range.add(piece);
  return questions.map(({ kind }) => plainAnswer(kind, range, termsOf(record.constitution)[0].link.name));
}

export function summarise(found: FoundField): FieldSummary {
  const { mark, record } = found;
  if (!record) {
    const field = found.read();
    return new FieldSummary(mark, field).add(field.values);
  }
  const summary = new FieldSummary(mark, fieldOf(record.constitution, new Float64Array(0)), record.count);
  for (const piece of record.pieces()) summary.add(piece);
  return summary;
}
