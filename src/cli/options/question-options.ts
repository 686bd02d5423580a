import type { ShareNumber } from "../../jobs/shares.ts";
import { NORMS } from "../../ops/norm-kinds.ts";
import type { Question } from "../../query/query.ts";
import type { Operand } from "./operands.ts";
import { oneOf, REAL, WORD, whole } from "./operands.ts";
import type { Setting } from "./options.ts";
import { constant, flag, list, mapped, value } from "./options.ts";

export const question = (usage: string, kind: Question["kind"], help: string): Setting<Question> =>
  constant<Question>(usage, { kind }, help);

export const QUESTIONS: Setting<Question> = [
  ...question("-min", "min", "the least value"),
  ...question("-max", "max", "the greatest value"),
  ...question("-argmin", "argmin", "the least value or length, and its coordinates"),
  ...question("-argmax", "argmax", "the greatest value or length, and its coordinates"),
  ...mapped(
    list("-at X [Y [Z]]", REAL, [1, 3], "the value of each component at a point"),
    (point): Question => ({ kind: "at", point }),
  ),
  ...question("-integral", "integral", "the integral of each component"),
  ...question("-mean", "mean", "the integral over the measure"),
  ...question("-sum", "sum", "the sum of the values at the nodes or on the cells, as for reaction forces"),
  ...mapped(
    value("-integrate FORMULA", WORD, "the integral of a formula over the mesh, or over -domain, -cut or -iso"),
    (formula): Question => ({ kind: "integrate", formula }),
  ),
  ...mapped(
    value("-norm KIND", oneOf(NORMS), "the l1, l2, linf or full h1 norm"),
    (norm): Question => ({ kind: "norm", norm }),
  ),
  ...question("-get-geo", "mesh", "the name of the mesh"),
  ...question("-info", "info", "a summary of every field in the file"),
];

export const BY = value("-by NAME", WORD, "a row for each value of an array of labels; with domain, for each domain");

export const SAMPLING = {
  from: list("-from X [Y [Z]]", REAL, [1, 3], "sample the segment from this point"),
  to: list("-to X [Y [Z]]", REAL, [1, 3], "to this one"),
  samples: value("-samples N", whole(2, 10_000_000), "at N points, with both ends among them (101)"),
  points: value("-points FILE", WORD, "sample the points of a table, with columns x, y, z or with no header"),
  csv: flag("-csv", "print a table with a header: of the points, of the answers, or else of the nodes"),
};

const MOST_SHARES = 1_000_000;

const SHARE: Operand<ShareNumber> = {
  expected: "K/N, with K from 1 to N",
  claims: () => true,
  parse(word: string): ShareNumber | undefined {
    const [index, count] = /^\d+\/\d+$/.test(word) ? word.split("/").map(Number) : [];
    return index >= 1 && index <= count && count <= MOST_SHARES ? { index, count } : undefined;
  },
};

export const LARGE_JOBS = {
  jobs: value("-jobs N", whole(1, 256), "the most threads that a large job takes"),
  share: value("-share K/N", SHARE, "do the Kth of N shares of the steps, pieces or files, for rheokit merge"),
};
