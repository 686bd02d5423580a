import * as z from "zod/mini";
import { RheokitError } from "../base/errors.ts";
import { withRemarks } from "../base/remarks.ts";
import { Asking, fieldsAsked } from "../jobs/asking.ts";
import { fileInputs, seriesInput } from "../jobs/inputs.ts";
import { sourcesOf } from "../jobs/sources.ts";
import type { Plane } from "../ops/contours/cut.ts";
import type { NormKind } from "../ops/norm-kinds.ts";
import { NORMS } from "../ops/norm-kinds.ts";
import { Plan } from "../query/plan.ts";
import type { Query, Question } from "../query/query.ts";
import { cellsOfRow } from "../query/table.ts";
import type { FileName, LoadOptions } from "./files.ts";
import { loaderOf, pathOf } from "./files.ts";
import { ANYTHING, checkArguments, OPTIONS } from "./guards.ts";
import { alike, checkOptionKinds, numbersSchema } from "./option-kinds.ts";

/** An inquiry of `field`, by the name of its flag. */
export type Inquiry = (typeof BARE)[number] | { at: readonly number[] } | { integrate: string } | { norm: NormKind };

const BARE = ["min", "max", "argmin", "argmax", "integral", "mean", "sum"] as const;

/** Each is the option of `field` and `branch` that has its name. */
export interface AskOptions extends LoadOptions {
  mark?: string;
  expr?: string;
  approx?: string;
  /** Formulas by name, in their order. */
  let?: Readonly<Record<string, string>>;
  domain?: string;
  domains?: FileName;
  where?: string;
  by?: string;
  cut?: Plane;
  iso?: number;
  time?: number | "last";
  over?: "max" | "min" | "mean";
  /** A row for each step, as from `branch`. */
  eachStep?: boolean;
}

/** The table that `-csv` prints. */
export interface Answers {
  columns: string[];
  rows: (number | string)[][];
}

function questionOf(inquiry: Inquiry): Question {
  const schema = z.union([
    z.enum(BARE),
    z.strictObject({ at: numbersSchema(1, 3) }),
    z.strictObject({ integrate: z.string() }),
    z.strictObject({ norm: z.enum(NORMS) }),
  ]);
  if (!z.safeParse(schema, inquiry).success)
    throw new RheokitError(`an inquiry is one of ${BARE.join(", ")}, or has one of at, integrate and norm`);
  if (typeof inquiry === "string") return { kind: inquiry };
  if ("at" in inquiry) return { kind: "at", point: inquiry.at };
  return "norm" in inquiry ? { kind: "norm", norm: inquiry.norm } : { kind: "integrate", formula: inquiry.integrate };
}

function queryOf(options: AskOptions, questions: Question[]): Query {
  checkOptionKinds("ask", options, {
    ...alike("mark expr approx domain where by", z.string()),
    ...alike("eachStep cells", z.boolean()),
    let: z.record(z.string(), z.string()),
    domains: z.unknown(),
    cut: z.strictObject(alike("origin normal", z.optional(numbersSchema(1, 3)))),
    iso: z.number(),
    time: z.union([z.number(), z.literal("last")]),
    over: z.enum(["max", "min", "mean"]),
    folders: z.array(z.unknown()),
    tensorOrder: z.array(z.string()),
    note: z.custom((value) => typeof value === "function"),
  });
  const { mark, domain, where, by, iso, time, over, cut } = options;
  return {
    ...{ mark, domain, where, by, iso, time, over, questions },
    isSeries: options.eachStep && !over,
    formula: options.expr,
    approximation: options.approx,
    lets: options.let && Object.entries(options.let).map(([name, text]) => ({ name, text })),
    domainsFile: options.domains && pathOf(options.domains),
    cut: cut !== undefined,
    origin: cut?.origin && [...cut.origin],
    normal: cut?.normal && [...cut.normal],
  };
}

/** Puts inquiries to a file, as `field` and `branch` do: one step at a time, and piece by piece where that will do. */
export async function ask(
  name: FileName,
  inquiries: Inquiry | readonly Inquiry[],
  options: AskOptions = {},
): Promise<Answers> {
  checkArguments("ask", [name, inquiries, options], [ANYTHING, ANYTHING, OPTIONS]);
  const questions = [inquiries].flat().map(questionOf);
  if (questions.length === 0) throw new RheokitError("ask needs an inquiry");
  const [query, loader] = [queryOf(options, questions), loaderOf(options)];
  const plan = await Plan.of(query, sourcesOf(loader));
  const names = [pathOf(name)];
  const inputs = await (query.isSeries || query.over
    ? seriesInput(names, query, loader)
    : fileInputs(names, query, loader, false));
  if (inputs.files.length > 1)
    throw new RheokitError(`ask takes one file or one series, not ${inputs.files.length} files`);
  const rows = withRemarks(plan.sources.note, () => {
    const table = new Asking(plan, inputs, fieldsAsked(query, false)).table(inputs.files[0]);
    return Array.from(table.rows, (row) => [
      ...(query.isSeries ? [{ name: table.key, cell: row.value }] : []),
      ...cellsOfRow(row, questions),
    ]);
  });
  return { columns: rows[0]?.map((label) => label.name) ?? [], rows: rows.map((row) => row.map(({ cell }) => cell)) };
}
