import * as z from "zod/mini";
import { parseRealToken } from "../../text/parse-real.ts";

/** One word after a flag. */
export interface Operand<T> {
  /** Completes "-round takes ...". */
  readonly expected: string;
  /** Undefined if the word is not valid. */
  parse(word: string): T | undefined;
  /** For an operand that may be left out: whether this word is meant as one, valid or not. */
  claims(word: string): boolean;
  /** What a shell can complete it with. */
  readonly completions?: readonly string[];
}

/** Schemas are made on use, since a command line uses few of them. */
function numeric(expected: string, schema: () => z.ZodMiniType<number>): Operand<number> {
  return {
    expected,
    parse: (word) => z.safeParse(schema(), parseRealToken(word)).data,
    claims: (word) => parseRealToken(word) !== undefined,
  };
}

export const REAL = numeric("a number", () => z.number());
export const POSITIVE = numeric("a positive number", () => z.number().check(z.positive()));
export const NON_NEGATIVE = numeric("a number that is not negative", () => z.number().check(z.nonnegative()));
export const INDEX = numeric("a whole number from 0", () => z.int().check(z.nonnegative()));

export function whole(min: number, max: number): Operand<number> {
  return numeric(`a whole number from ${min} to ${max}`, () => z.int().check(z.gte(min), z.lte(max)));
}

export const WORD: Operand<string> = { expected: "a word", parse: (word) => word, claims: () => true };

export const APPROXIMATION: Operand<string> = {
  ...WORD,
  claims: (word) => /^([A-Z]+\d+d?(\[.*\])?|bubble|(vector|(unsymmetric_)?tensor)[[(].*\))$/.test(word),
  completions: ["P0", "P1", "P1d", "P2", "P2d", "P3"],
};

/** A leading dot is allowed, as on a suffix. */
export function oneOf<const T extends string>(
  names: readonly T[],
  aliases: Readonly<Record<string, NoInfer<T>>> = {},
): Operand<T> {
  const known = new Map([...names.map((name) => [name, name] as const), ...Object.entries(aliases)]);
  return {
    expected: `one of ${names.join(", ")}`,
    parse: (word) => known.get(word.replace(/^\./, "").toLowerCase()),
    claims: () => true,
    completions: names,
  };
}
