// Which fields are compared, and how closely.
import { InputError, quote } from "../base/errors.ts";
import { parseRealToken } from "../text/parse-real.ts";

export interface MarkedTolerance {
  /** A pattern. Left out, it is for all fields that no pattern fits. */
  readonly mark?: string;
  readonly tolerance: number;
}

export interface Rules {
  readonly rtol?: readonly MarkedTolerance[];
  readonly atol?: readonly MarkedTolerance[];
  readonly ignore?: readonly string[];
}

/** `*` stands for any text, and `?` for one character. */
export function fits(pattern: string, name?: string): boolean {
  const source = pattern
    .replace(/[^*?]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`)
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  return name !== undefined && new RegExp(`^${source}$`, "su").test(name);
}

/** The last that fits counts. */
export function toleranceOf(given: readonly MarkedTolerance[] = [], name?: string): number | undefined {
  const own = given.findLast(({ mark }) => mark !== undefined && fits(mark, name));
  return (own ?? given.findLast(({ mark }) => mark === undefined))?.tolerance;
}

/** Each line is a pattern, then `rtol=R`, `atol=A`, both, or `ignore`. Bare numbers are R and A. */
export function parseRules(text: string, file: string): Required<Rules> {
  const rules = { rtol: [] as MarkedTolerance[], atol: [] as MarkedTolerance[], ignore: [] as string[] };
  for (const [i, line] of text.split(/\r\n?|\n/).entries()) {
    const [, quoted, bare, rest = ""] = /^\s*(?:"([^"]*)"|([^\s#]\S*))([^#]*)/.exec(line) ?? [];
    const pattern = quoted ?? bare;
    if (pattern === undefined) continue;
    const fail = (found: string): never => {
      throw new InputError(file, i + 1, `expected rtol=R, atol=A or ignore after ${quote(pattern)}, found ${found}`);
    };
    const words = rest.replace(/-?\b([ra]tol)\s*[=\s]\s*/g, "$1=").match(/\S+/g) ?? fail("nothing");
    for (const [place, word] of words.entries()) {
      const [, kind = ["rtol", "atol"][place], number] = /^(?:([ra]tol)=)?(.*)$/s.exec(word) ?? [];
      const tolerance = parseRealToken(number) ?? NaN;
      if (word === "ignore") rules.ignore.push(pattern);
      else if (kind && tolerance >= 0 && tolerance < Infinity)
        rules[kind as "rtol" | "atol"].push({ mark: pattern === "*" ? undefined : pattern, tolerance });
      else fail(quote(word));
    }
  }
  return rules;
}
