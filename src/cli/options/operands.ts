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

function numeric(expected: string, isValid: (x: number) => boolean): Operand<number> {
  return {
    expected,
    parse(word) {
      const x = parseRealToken(word) ?? NaN;
      return Number.isFinite(x) && isValid(x) ? x : undefined;
    },
    claims: (word) => parseRealToken(word) !== undefined,
  };
}

export const REAL = numeric("a number", () => true);
export const POSITIVE = numeric("a positive number", (x) => x > 0);
export const NON_NEGATIVE = numeric("a number that is not negative", (x) => x >= 0);
export const INDEX = numeric("a whole number from 0", (x) => Number.isSafeInteger(x) && x >= 0);

export function whole(min: number, max: number): Operand<number> {
  return numeric(`a whole number from ${min} to ${max}`, (x) => Number.isSafeInteger(x) && x >= min && x <= max);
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
