import { type Note, quote, RheokitError } from "../base/errors.ts";
import { type Entry, held, storedEntries } from "../formats/dataset.ts";
import { fits, type Rules } from "./tolerances.ts";

export interface MarkOptions extends Rules {
  readonly mark?: string;
  readonly note: Note;
}

/** Which fields are compared, by their marks. */
export class Marks {
  /** In all the files so far. */
  readonly seen = new Set<string | undefined>([undefined]);
  /** What the files in hand hold beside what is compared, in words. */
  readonly skipped = new Set<string>();

  constructor(private readonly options: MarkOptions) {}

  isWanted(mark?: string): boolean {
    const isIgnored = this.options.ignore?.some((pattern) => fits(pattern, mark));
    if (isIgnored) this.skipped.add(`${mark}, which is ignored`);
    return !isIgnored && (this.options.mark === undefined || this.options.mark === mark);
  }

  /** Numbers of nodes and of processes change from run to run, so they count only if `-mark` names them. */
  *withoutBookkeeping(entries: Iterable<Entry>): Generator<Entry> {
    for (const entry of storedEntries(entries)) {
      if (entry.role === "bookkeeping" && entry.mark !== this.options.mark)
        this.skipped.add(`the bookkeeping array ${entry.mark}`);
      else yield held(entry);
    }
  }

  /** A misspelt mark would otherwise pass in silence. */
  check(): void {
    const { mark, rtol = [], atol = [], ignore = [], note } = this.options;
    const isUsed = (pattern?: string): boolean =>
      pattern === undefined || [...this.seen].some((name) => fits(pattern, name));
    const known = [...this.seen].filter((name) => name !== undefined).join(", ") || "none";
    if (!this.seen.has(mark))
      throw new RheokitError(`the reference has no mark ${quote(mark ?? "")}; its marks are: ${known}`);
    for (const { mark: name } of [...rtol, ...atol])
      if (!isUsed(name)) note(`no field has the mark ${quote(name ?? "")} of a tolerance; the marks are: ${known}`);
    for (const pattern of ignore)
      if (!isUsed(pattern)) note(`no field fits ${quote(pattern)}, which is to be ignored; the marks are: ${known}`);
  }
}
