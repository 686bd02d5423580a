import { RheokitError } from "../base/errors.ts";

/** Code-unit order, the same in every locale. */
export const sorted = (paths: Iterable<string>): string[] => [...new Set(paths)].sort();

export const looksLikePattern = (name: string): boolean => /[*?]|\[.*\]|\{.*(,|\.\.).*\}/.test(name);

export async function matchFiles(
  patterns: string[],
  options: { cwd?: string; ignore?: string[]; dot?: boolean; onlyFiles?: boolean } = {},
): Promise<string[]> {
  const { default: glob } = await import("fast-glob");
  try {
    return sorted(glob.sync(patterns, options));
  } catch (error) {
    throw new RheokitError(`cannot list ${options.cwd ?? patterns.join(" ")}: ${(error as Error).message}`);
  }
}
