import { closest, distance } from "fastest-levenshtein";

/** Every fault that rheokit reports on purpose. The message is fit to show to a user. */
export class RheokitError extends Error {
  override name = "RheokitError";
}

/** A fault in a file. The message starts with `file:line:`, or `file:` when no line applies. */
export class InputError extends RheokitError {
  override name = "InputError";
  constructor(
    readonly file: string,
    readonly line: number | undefined,
    reason: string,
  ) {
    super(`${file}${line === undefined ? "" : `:${line}`}: ${reason}`);
  }
}

/** The file stops in mid-record, as it does while another program is still writing it. */
export class TruncatedError extends InputError {}

/** A file that another refers to is not there, as it may not be yet while a solver runs. */
export class MissingError extends InputError {}

/** The place that was asked about holds nothing of the mesh. Another piece of it may. */
export class EmptyError extends RheokitError {}

/** A file is not on the search path. */
export class NotFoundError extends RheokitError {}

/** Receives remarks about input that was accepted but changed. */
export type Note = (message: string) => void;

/** Text from a file, made short and safe for a terminal. */
export function quote(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return `"${printable(shown)}"`;
}

export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const sorted = (text: string): string => [...text].sort().join("");
  const best = known.find((name) => sorted(name) === sorted(word)) ?? closest(word, known);
  return distance(word, best) <= Math.min(word.length - 1, Math.max(2, word.length / 3))
    ? `; did you mean ${best}?`
    : "";
}

/** "the domains are: a, b", or "it has no domains". */
export function choices(kind: string, known: readonly string[]): string {
  if (known.length === 0) return `it has no ${kind}`;
  return `the ${kind} are: ${shortList(known, 40)}`;
}

export function shortList(items: readonly string[], most = 8): string {
  return `${items.slice(0, most).join(", ")}${items.length > most ? ", ..." : ""}`;
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

export const printable = (text: string): string => text.replace(/\p{Cc}/gu, "?");
