import { RheokitError } from "../../base/errors.ts";

/** Code-unit order, the same in every locale. */
export const sorted = (paths: Iterable<string>): string[] => [...new Set(paths)].sort();

export const looksLikePattern = (name: string): boolean => /[*?]|\[.*\]|\{.*(,|\.\.).*\}/.test(name);

export async function matchFiles(
  patterns: string[],
  options: { cwd?: string; ignore?: string[]; dot?: boolean; onlyFiles?: boolean } = {},
): Promise<string[]> {
  const { glob } = await import("./glob.ts");
  try {
    return sorted(glob.sync(patterns, options));
  } catch (error) {
    throw new RheokitError(`cannot list ${options.cwd ?? patterns.join(" ")}: ${(error as Error).message}`);
  }
}

/** A pattern may leave out the suffix and `.gz`, as a name may. */
async function filesOf(pattern: string, suffix: string): Promise<string[]> {
  const matches = await matchFiles([pattern]);
  return matches.length > 0 ? matches : matchFiles([suffix, `${suffix}.gz`, ".gz"].map((ending) => pattern + ending));
}

export function isPatternOf(name: string, find: (name: string) => string): boolean {
  if (!looksLikePattern(name)) return false;
  // `square[left].geo` is a name first.
  try {
    find(name);
    return false;
  } catch {
    return true;
  }
}

/** The paths of names and patterns, in the order in which they are given. */
export async function pathsOf(
  names: readonly string[],
  find: (name: string) => string,
  suffix: string,
): Promise<string[]> {
  const paths: string[] = [];
  for (const name of names) {
    const matches = isPatternOf(name, find) ? await filesOf(name, suffix) : [name];
    if (matches.length === 0) throw new RheokitError(`${name}: no file matches this pattern`);
    paths.push(...matches.map(find));
  }
  return paths;
}

/** The files of a job. */
export interface FileList {
  readonly files: readonly string[];
  /** Patterns that match nothing. */
  readonly unmatched: readonly string[];
  /** Whether it is one plain name, and `files` has its path. */
  readonly isLone: boolean;
  /** Whether there is no file, and a formula makes the field. */
  readonly isMade?: boolean;
}

/** In the order of their names. Of several, each is yet to be found. */
export async function sortedFiles(
  names: readonly string[],
  find: (name: string) => string,
  suffix: string,
): Promise<FileList> {
  if (names.length === 1 && !isPatternOf(names[0], find))
    return { files: [find(names[0])], unmatched: [], isLone: true };
  const [files, unmatched]: string[][] = [[], []];
  for (const name of names) {
    const matches = isPatternOf(name, find) ? await filesOf(name, suffix) : [name];
    if (matches.length === 0) unmatched.push(name);
    for (const match of matches) files.push(match);
  }
  return { files: sorted(files), unmatched, isLone: false };
}
