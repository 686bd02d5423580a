// Each inquiry is a reduction: a part from each piece of the mesh, which are merged in order and then finished.

import { EmptyError, RheokitError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { checkPoint, pointAt } from "../base/vectors.ts";
import { single } from "../fem/product-field.ts";
import { columnNames } from "../formats/csv/table.ts";
import { Sum } from "../kernels/sum.ts";
import { unflattened } from "../ops/contours/cut.ts";
import { integralOver, measureAndIntegrals } from "../ops/integrate.ts";
import { listedPlaces } from "../ops/listed.ts";
import { magnitudes } from "../ops/magnitude.ts";
import { normOver } from "../ops/norm.ts";
import { sample } from "../ops/point-set.ts";
import { formatPoint, formatReal } from "../text/format-real.ts";
import type { Answer } from "./answer.ts";
import type { FieldSummary } from "./info.ts";
import { fieldsInfo, summaryOf } from "./info.ts";
import type { Question } from "./query.ts";
import type { Respondent } from "./respondent.ts";

/** What one piece says. It is plain data, which a share keeps. */
export interface Part {
  /** Of the columns of the answer. */
  readonly names: readonly string[];
  readonly values: readonly number[];
  readonly text?: string;
  readonly summary?: FieldSummary;
  /** Why there is no answer, unless another piece has one. */
  readonly emptiness?: string;
}

interface Inquiry {
  part(respondent: Respondent, question: Question): Part;
  /** Left out if the answer needs the whole mesh. */
  merge?(a: readonly number[], b: readonly number[], question: Question): readonly number[];
  /** The numbers of the answer. By default they are those of the part. */
  finish?(values: readonly number[]): readonly number[];
}

const added = (a: readonly number[], b: readonly number[]): number[] => a.map((x, i) => x + b[i]);

/** A piece with no values at all has infinite ones. */
function extreme(kind: "min" | "max"): Inquiry {
  return {
    part({ range, name }: Respondent): Part {
      const { min, max, nanCount } = range();
      return { names: [`${kind}(${name})`], values: [min, max, nanCount] };
    },
    merge: (a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1]), a[2] + b[2]],
    finish: ([min, max, nanCount]) => [nanCount > 0 || min > max ? NaN : { min, max }[kind]],
  };
}

/** Of equal values the first by its coordinates is taken, so that no numbering matters. A nan beats all. */
function placeOfExtreme(kind: "min" | "max"): Inquiry {
  const sign = kind === "max" ? 1 : -1;
  const merge = (a: readonly number[], b: readonly number[]): readonly number[] => {
    if (a[0] !== b[0] && !(Number.isNaN(a[0]) && Number.isNaN(b[0])))
      return Number.isNaN(a[0]) || sign * a[0] > sign * b[0] ? a : b;
    const axis = a.findIndex((x, i) => i > 0 && x !== b[i]);
    return axis < 0 || a[axis] < b[axis] ? a : b;
  };
  const part = ({ field, rows, outcome, name }: Respondent): Part => {
    const [sizes, listed, places] = [
      magnitudes(field.values, field.approximation.type),
      rows(),
      listedPlaces(field.space),
    ];
    const [{ dimension }, hasGaps] = [field.mesh, once(outcome.hasGaps)];
    const placeOf = (row: number): number[] => {
      const point = pointAt(places, dimension, row).slice(0, dimension);
      return outcome.settings.cut ? unflattened(point, outcome.settings) : point;
    };
    let best: readonly number[] | undefined;
    for (let i = 0; i < (listed ?? sizes).length; i++) {
      const row = listed ? listed[i] : i;
      if (best && (sign * sizes[row] < sign * best[0] || (Number.isNaN(best[0]) && !Number.isNaN(sizes[row]))))
        continue;
      if (Number.isNaN(sizes[row]) && hasGaps()) continue;
      const own = [sizes[row], ...placeOf(row)];
      best = best ? merge(best, own) : own;
    }
    if (!best) throw new EmptyError(`${name} has no value there`);
    const size = field.kind === "scalar" ? name : `|${name}|`;
    return {
      names: [`${kind}(${size})`, ...[..."xyz"].slice(0, best.length - 1).map((axis) => `${axis}(${kind}(${size}))`)],
      values: best,
    };
  };
  return { part, merge };
}

function sumOf(respondent: Respondent): Part {
  const { table, field, outcome, name } = respondent;
  const { components, degree, continuous } = field.space;
  if (degree > 0 && !continuous)
    respondent.note(`${name} is discontinuous, so -sum counts a node once for each of its elements`);
  const sums = Array.from({ length: components }, () => new Sum());
  const hasGaps = once(outcome.hasGaps);
  for (let i = 0; i < table.length; i++) if (!Number.isNaN(table[i]) || !hasGaps()) sums[i % components].add(table[i]);
  return { names: respondent.columns("sum"), values: sums.map(({ total }) => total) };
}

function valueAt(respondent: Respondent, { point = [] }: Question): Part {
  const { field, outcome } = respondent;
  const { dimension, name } = field.mesh;
  if (point.length < dimension) throw new RheokitError(`-at needs ${dimension} coordinates on mesh ${name}`);
  const values = outcome.settings.extrapolate
    ? sample(field, [point], { extrapolate: true })[0]
    : field.componentsAt(point);
  if (outcome.condition?.().holdsAt(checkPoint(point)) === false)
    throw new EmptyError(`the condition does not hold at ${formatPoint(point)}`);
  return { names: respondent.columns(), values };
}

function normOf(respondent: Respondent, { norm: kind = "l2" }: Question): Part {
  const { outcome, name } = respondent;
  const { domain, cut, where } = outcome.settings;
  // These two are taken along a surface, and so need its own mesh.
  const needsMesh = kind === "linf" || (kind === "h1" && (domain !== undefined || cut));
  const { field, region } = needsMesh
    ? { field: where === undefined ? respondent.field : single(outcome.read()), region: {} }
    : respondent.integrand();
  return { names: [`${kind}(${name})`], values: [normOver(field, kind, region)] };
}

const INQUIRIES: Record<Exclude<Question["kind"], "toc">, Inquiry> = {
  min: extreme("min"),
  max: extreme("max"),
  argmin: placeOfExtreme("min"),
  argmax: placeOfExtreme("max"),
  sum: { part: sumOf },
  at: { part: valueAt, merge: (first) => first },
  integral: {
    part: (respondent) => ({
      values: respondent.integrals(),
      names: respondent.columns("integral", respondent.integrand().field),
    }),
    merge: added,
  },
  integrate: {
    part({ outcome }: Respondent, { formula = "" }: Question): Part {
      const { mesh, compile, region } = outcome.site();
      const { values, type } = integralOver(mesh, compile(formula), region);
      return { names: columnNames(formula, type), values };
    },
    merge: added,
  },
  mean: {
    part(respondent: Respondent): Part {
      const { field, region } = respondent.integrand();
      const values = measureAndIntegrals(field, region, respondent.integrals);
      if (values[0] === 0) throw new EmptyError("the region has no measure, and so no mean");
      return { names: respondent.columns("mean", field), values };
    },
    merge: added,
    finish: ([measure, ...integrals]) => integrals.map((x) => x / measure),
  },
  norm: {
    part: normOf,
    merge: ([a], [b], { norm }) => [norm === "linf" ? Math.max(a, b) : norm === "l1" ? a + b : Math.hypot(a, b)],
  },
  mesh: {
    part({ entry, range }: Respondent): Part {
      const { meshName } = entry.outline?.().field ?? entry.read();
      // A damaged file is refused, whatever is asked of it.
      range();
      return { names: ["mesh"], values: [], text: meshName };
    },
  },
  info: {
    part: ({ entry, outcome }) => ({ names: [], values: [], summary: summaryOf(outcome.condition ? outcome : entry) }),
  },
};

const inquiryOf = ({ kind }: Question): Inquiry => INQUIRIES[kind as keyof typeof INQUIRIES];

export const canMerge = (question: Question): boolean =>
  question.kind === "toc" || inquiryOf(question).merge !== undefined;

export function partOf(question: Question, respondent: Respondent): Part {
  try {
    return inquiryOf(question).part(respondent, question);
  } catch (error) {
    if (error instanceof EmptyError) return { names: [], values: [], emptiness: error.message };
    throw error;
  }
}

/** Undefined if they are not of the same columns. */
export function mergedParts(question: Question, a: Part, b: Part): Part | undefined {
  if ((a.emptiness ?? b.emptiness) !== undefined) return a.emptiness === undefined ? a : b;
  const values = a.names.join() === b.names.join() && inquiryOf(question).merge?.(a.values, b.values, question);
  return values ? { ...a, values } : undefined;
}

export function answerOf(question: Question, { names, values: own, text, summary }: Part): Answer {
  const { kind, formula, norm } = question;
  if (summary) return fieldsInfo([summary]);
  if (text !== undefined) return { key: kind, value: text, text, cells: [{ name: names[0], cell: text }] };
  const values = inquiryOf(question).finish?.(own) ?? own;
  const value = values.length === 1 ? values[0] : values;
  return {
    key: norm ?? kind,
    value: formula === undefined ? value : { [formula]: value },
    text: values.map((x) => formatReal(x)).join(" "),
    cells: values.map((cell, i) => ({ name: names[i], cell })),
  };
}
