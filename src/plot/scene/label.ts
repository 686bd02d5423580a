// A text of the user's may have subscripts and superscripts. A name from a file never has.

export interface Run {
  readonly text: string;
  /** -1 for a subscript, and 1 for a superscript. */
  readonly level: number;
}

export type Label = string | readonly Run[];

/** Without braces, only one character or a number at the end of a word: `run_two` is a name. */
const SCRIPT = /\\([_^])|([_^])(?:\{([^{}]*)\}|([-+−]?\d+|\p{L})(?![\p{L}\d_]))/gu;

export function parseLabel(text: string): Label {
  const runs: Run[] = [];
  let end = 0;
  for (const { 0: whole, 1: escaped, 2: sign, 3: braced, 4: bare, index } of text.matchAll(SCRIPT)) {
    runs.push({ text: text.slice(end, index) + (escaped ?? ""), level: 0 });
    if (sign) runs.push({ text: braced ?? bare, level: sign === "^" ? 1 : -1 });
    end = index + whole.length;
  }
  runs.push({ text: text.slice(end), level: 0 });
  return runs.some(({ level }) => level !== 0) ? runs.filter((run) => run.text !== "") : withoutScripts(runs);
}

/** What `parseLabel` gives back as it is. */
export const escapedLabel = (name: string): string =>
  name.replace(SCRIPT, (found) => `${found.startsWith("\\") ? "" : "\\"}${found}`);

export const runsOf = (label: Label): readonly Run[] =>
  typeof label === "string" ? [{ text: label, level: 0 }] : label;

/** For a program that has no subscripts. */
export function withoutScripts(label: Label): string {
  return runsOf(label)
    .map(({ text, level }) => ["_", "", "^"][level + 1] + text)
    .join("");
}

export const followedBy = (label: Label, text: string): Label =>
  typeof label === "string" ? label + text : [...label, { text, level: 0 }];
