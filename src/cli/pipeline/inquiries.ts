import { RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import type { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { type Entry, entryOf, piecesOf } from "../../formats/dataset.ts";
import { integrateComponents } from "../../ops/integrate.ts";
import { NORMS, norm } from "../../ops/norm.ts";
import { Range } from "../../ops/range.ts";
import { formatReal } from "../../text/format-real.ts";
import { oneOf, REAL } from "../options/operands.ts";
import { constant, list, mapped, type Setting, value } from "../options/options.ts";
import type { Answer } from "../reports/answers.ts";
import { FieldSummary, fieldsInfo } from "../reports/info.ts";

/** A field that inquiries are put to. */
export class Respondent {
  /** One pass over the values serves all who ask. */
  readonly range = once(() => {
    const range = new Range();
    for (const piece of piecesOf(this.entry)) range.add(piece);
    return range;
  });
  readonly entry: Entry;

  constructor(entry: Entry, questions: readonly Question[]) {
    this.entry = questions.every(({ isPlain }) => isPlain) ? entry : entryOf(entry.read(), entry);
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
  ask(respondent: Respondent): Answer;
}

function numeric(key: string, numbersOf: (respondent: Respondent) => number[], isPlain = false): Question {
  const ask = (respondent: Respondent): Answer => {
    const values = numbersOf(respondent);
    return { key, value: values.length === 1 ? values[0] : values, text: values.map((x) => formatReal(x)).join(" ") };
  };
  return { key, isPlain, ask };
}

function valueAt({ field }: Respondent, point: number[]): number[] {
  const { dimension, name } = field.mesh;
  if (point.length < dimension) throw new RheokitError(`-at needs ${dimension} coordinates on mesh ${name}`);
  return field.componentsAt(point);
}

const MESH_NAME: Question = {
  key: "mesh",
  isPlain: true,
  ask({ entry, range }: Respondent): Answer {
    const { meshName } = entry.outline?.().field ?? entry.read();
    // A damaged file is refused, whatever is asked of it.
    range();
    return { key: "mesh", value: meshName, text: meshName };
  },
};

export const INFO: Question = { key: "info", ask: ({ entry }) => fieldsInfo([summarise(entry)]) };

export const EXTREMES: Setting<Question> = [
  ...constant(
    "-min",
    numeric("min", ({ range }) => [range().extreme("min")], true),
    "the least value",
  ),
  ...constant(
    "-max",
    numeric("max", ({ range }) => [range().extreme("max")], true),
    "the greatest value",
  ),
];

export const INQUIRIES: Setting<Question> = [
  ...EXTREMES,
  ...constant("-get-geo", MESH_NAME, "the name of the mesh"),
  ...mapped(list("-at X [Y [Z]]", REAL, [1, 3], "the value of each component at a point"), (point) =>
    numeric("at", (respondent) => valueAt(respondent, point)),
  ),
  ...constant(
    "-integral",
    numeric("integral", ({ field }) => integrateComponents(field)),
    "the integral of each component",
  ),
  ...mapped(value("-norm KIND", oneOf(NORMS), "the l1, l2, linf or full h1 norm"), (kind) =>
    numeric(kind, ({ field }) => [norm(field, kind)]),
  ),
  ...constant("-info", INFO, "a summary of every field in the file"),
];

export function answersOf(entry: Entry, questions: readonly Question[]): Answer[] {
  const respondent = new Respondent(entry, questions);
  return questions.map((question) => question.ask(respondent));
}

export function summarise(entry: Entry): FieldSummary {
  const outline = entry.outline?.();
  const summary = new FieldSummary(entry.mark, outline?.field ?? entry.read(), outline?.count);
  for (const piece of outline ? piecesOf(entry) : [entry.read().values]) summary.add(piece);
  return summary;
}
