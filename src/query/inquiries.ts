import { RheokitError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import type { Answer } from "../cli/answers.ts";
import { oneOf, REAL, WORD } from "../cli/options/operands.ts";
import type { Setting } from "../cli/options/options.ts";
import { constant, list, mapped, value } from "../cli/options/options.ts";
import { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { columnNames } from "../formats/csv/table.ts";
import type { Entry } from "../formats/dataset.ts";
import { namesOf, piecesOf } from "../formats/dataset.ts";
import { integrateComponents } from "../ops/integrate.ts";
import { listedValues } from "../ops/listed.ts";
import { norm } from "../ops/norm.ts";
import { NORMS } from "../ops/norm-kinds.ts";
import { sample } from "../ops/point-set.ts";
import { Range } from "../ops/range.ts";
import { formatReal, formatShort } from "../text/format-real.ts";
import { FieldSummary, fieldsInfo } from "./info.ts";
import type { Outcome } from "./pipeline.ts";

/** A field that inquiries are put to. */
class Respondent {
  /** One pass over the values serves all who ask. */
  readonly range = once(() => {
    const range = new Range();
    const { entry, outcome } = this;
    const quick = entry.quickValues?.();
    const field = quick || entry.outline ? undefined : entry.read();
    for (const piece of field instanceof Field ? [listedValues(field)] : (quick ?? piecesOf(entry))) range.add(piece);
    if (range.nanCount > 0 && outcome.hasGaps()) range.nanCount = 0;
    return range;
  });
  readonly entry: Entry;

  constructor(
    readonly outcome: Outcome,
    questions: readonly Question[],
  ) {
    this.entry = questions.every(({ isPlain }) => isPlain)
      ? outcome
      : { ...namesOf(outcome), read: once(outcome.read) };
  }

  /** What a table calls the field. */
  get name(): string {
    return this.entry.spelling ?? this.entry.mark ?? "u";
  }

  /** The same for each of its components. */
  get columns(): string[] {
    return columnNames(this.name, this.field.approximation.type);
  }

  get field(): Field {
    return single(this.entry.read()).lagrange;
  }
}

export interface Question {
  /** Its name in JSON. */
  readonly key: string;
  /** One of Rheolef's own, which need only a pass over the values. */
  readonly isPlain?: boolean;
  /** Of `-integrate`, which is asked once and not of each field. */
  readonly formula?: string;
  /** Of `-at`. */
  readonly point?: readonly number[];
  ask(respondent: Respondent): Answer;
}

function numbers(key: string, values: number[], names: string[]): Answer {
  const text = values.map((x) => formatReal(x)).join(" ");
  return { key, value: values.length === 1 ? values[0] : values, text, cells: values.map((x, i) => [names[i], x]) };
}

function extreme(key: "min" | "max"): Question {
  return { key, isPlain: true, ask: ({ range, name }) => numbers(key, [range().extreme(key)], [`${key}(${name})`]) };
}

function integralOf(formula: string): Question {
  const ask = ({ outcome }: Respondent): Answer => {
    const { values, type } = outcome.integral(formula);
    const answer = numbers("integrate", values, columnNames(formula, type));
    return { ...answer, value: { [formula]: answer.value } };
  };
  return { key: "integrate", formula, ask };
}

function valueAt({ field, outcome }: Respondent, point: number[]): number[] {
  const { dimension, name } = field.mesh;
  if (point.length < dimension) throw new RheokitError(`-at needs ${dimension} coordinates on mesh ${name}`);
  return outcome.extrapolates ? sample(field, [point], { extrapolate: true })[0] : field.componentsAt(point);
}

const MESH_NAME: Question = {
  key: "mesh",
  isPlain: true,
  ask({ entry, range }: Respondent): Answer {
    const { meshName } = entry.outline?.().field ?? entry.read();
    // A damaged file is refused, whatever is asked of it.
    range();
    return { key: "mesh", value: meshName, text: meshName, cells: [["mesh", meshName]] };
  },
};

export const INFO: Question = { key: "info", ask: ({ entry }) => fieldsInfo([summarise(entry)]) };

export const INQUIRIES: Setting<Question> = [
  ...constant("-min", extreme("min"), "the least value"),
  ...constant("-max", extreme("max"), "the greatest value"),
  ...constant("-get-geo", MESH_NAME, "the name of the mesh"),
  ...mapped(
    list("-at X [Y [Z]]", REAL, [1, 3], "the value of each component at a point"),
    (point): Question => ({
      key: "at",
      point,
      ask: (respondent) => numbers("at", valueAt(respondent, point), respondent.columns),
    }),
  ),
  ...constant<Question>(
    "-integral",
    {
      key: "integral",
      ask: ({ field, columns }) =>
        numbers(
          "integral",
          integrateComponents(field),
          columns.map((name) => `integral(${name})`),
        ),
    },
    "the integral of each component",
  ),
  ...mapped(
    value("-integrate FORMULA", WORD, "the integral of a formula over the mesh, or over -domain, -cut or -iso"),
    integralOf,
  ),
  ...mapped(
    value("-norm KIND", oneOf(NORMS), "the l1, l2, linf or full h1 norm"),
    (kind): Question => ({
      key: kind,
      ask: ({ field, name }) => numbers(kind, [norm(field, kind)], [`${kind}(${name})`]),
    }),
  ),
  ...constant("-info", INFO, "a summary of every field in the file"),
];

export const integrandsOf = (questions: readonly Question[] = []): string[] =>
  questions.flatMap(({ formula }) => formula ?? []);

/** For each question: the answer of each field, or the one of a formula. */
export function answersOfAll(outcomes: Iterable<Outcome>, questions: readonly Question[]): Answer[][] {
  const byQuestion = questions.map((): Answer[] => []);
  let isFirst = true;
  for (const outcome of outcomes) {
    const respondent = new Respondent(outcome, questions);
    for (const [q, question] of questions.entries())
      if (isFirst || question.formula === undefined) byQuestion[q].push(question.ask(respondent));
    isFirst = false;
  }
  return byQuestion;
}

/** The same as one row of a table. Several points are told apart by their coordinates. */
export function rowOf(
  answers: readonly Answer[][],
  questions: readonly Question[],
): { names: string[]; cells: (number | string)[] } {
  const hasSeveralPoints = questions.filter(({ point }) => point).length > 1;
  const named = answers.flatMap((own, q) => {
    const { point } = questions[q];
    const place = point && hasSeveralPoints ? `(${point.map(formatShort).join(" ")})` : "";
    return own.flatMap(({ cells = [] }) => cells.map(([name, cell]) => ({ name: name + place, cell })));
  });
  return { names: named.map(({ name }) => name), cells: named.map(({ cell }) => cell) };
}

export function summarise(entry: Entry): FieldSummary {
  const outline = entry.outline?.();
  const summary = new FieldSummary(entry.mark, outline?.field ?? entry.read(), outline?.count);
  for (const piece of outline ? piecesOf(entry) : [entry.read().values]) summary.add(piece);
  return summary;
}
