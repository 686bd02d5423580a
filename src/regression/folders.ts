import { join, resolve } from "node:path";
import type { Note } from "../base/errors.ts";
import { matchFiles } from "../files/reading/patterns.ts";
import { statOf } from "../files/reading/search.ts";
import { messageOf } from "../files/system/faults.ts";
import { FORMAT_NAMES, FORMATS, suffixOf } from "../formats/table.ts";
import type { FileComparer, FileOutcome } from "./file-comparer.ts";

export interface FolderSelection {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

export interface FilePair {
  readonly reference: string;
  readonly result: string;
  /** As the report shows it. */
  readonly name: string;
}

/** Pairs each file of the reference tree that has the suffix of a readable format. `others` are the rest, by name. */
export async function pairFiles(
  reference: string,
  result: string,
  { include, exclude = [] }: FolderSelection,
): Promise<{ pairs: FilePair[]; others: string[] }> {
  // A pattern without a slash is for a name at any depth, and one that matches a folder is for all that it holds.
  const widened = (patterns: readonly string[]): string[] =>
    patterns
      .map((pattern) => (pattern.replace(/\/$/, "").includes("/") ? pattern : `**/${pattern}`).replace(/\/$|\.gz$/, ""))
      .flatMap((pattern) => [pattern, `${pattern}.gz`, `${pattern}/**`]);
  // Listing folders too is the only way to see a link that leads nowhere.
  const listed = await matchFiles(widened(include ?? ["*"]), {
    cwd: reference,
    ignore: widened(exclude),
    dot: true,
    onlyFiles: false,
  });
  const files = listed.filter((file) => !statOf(join(reference, file))?.isDirectory());
  const readable = new Set(FORMAT_NAMES.flatMap((name) => (FORMATS[name].read ? FORMATS[name].suffixes : [])));
  const isPaired = (file: string): boolean => readable.has(suffixOf(file)) || !statOf(join(reference, file));
  const within = (folder: string, name: string): string => {
    const [plain, packed] = [join(folder, name), join(folder, `${name}.gz`)];
    return (statOf(packed)?.mtimeMs ?? -1) > (statOf(plain)?.mtimeMs ?? -1) ? packed : plain;
  };
  const names = new Set(files.filter(isPaired).map((file) => file.replace(/\.gz$/, "")));
  return {
    pairs: [...names].map((name) => ({ reference: within(reference, name), result: within(result, name), name })),
    others: files.filter((file) => !isPaired(file)),
  };
}

/** How many lists of other files may stand above a file: a series lists parallel datasets, which list pieces. */
const rankOf = ({ name }: FilePair): number =>
  [".pvd", ".series"].includes(suffixOf(name)) ? 0 : /^\.(pvt.|vtm|vtp[cd]|xdmf|xmf)$/.test(suffixOf(name)) ? 1 : 2;

/**
 * A file that an index lists is compared as a part of it, since another run may be cut into other pieces. `opened`
 * grows by the paths that the comparer reads.
 */
export function compareFolders(
  pairs: readonly FilePair[],
  comparer: FileComparer,
  opened: Set<string>,
  note: Note,
): { outcomes: FileOutcome[]; others: string[] } {
  const outcomes = new Map<FilePair, FileOutcome>();
  const others: string[] = [];
  const parts = new Set<string>();
  for (const pair of pairs.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    if (parts.has(resolve(pair.reference))) continue;
    opened.clear();
    const outcome = statOf(pair.result) ? comparePair(pair, comparer, true, note) : missing(pair, comparer);
    if (outcome) outcomes.set(pair, outcome);
    else others.push(pair.name);
    for (const path of rankOf(pair) < 2 ? opened : []) parts.add(resolve(path));
  }
  return { outcomes: pairs.flatMap((pair) => outcomes.get(pair) ?? []), others };
}

function missing(pair: FilePair, comparer: FileComparer): FileOutcome | undefined {
  return statOf(pair.reference) && !comparer.canRead(pair.reference)
    ? undefined
    : { ...pair, missing: true, findings: [] };
}

export function comparePair(
  pair: FilePair,
  comparer: FileComparer,
  inTree: boolean,
  note: Note,
): FileOutcome | undefined {
  try {
    const outcome = comparer.compare(pair.reference, pair.result, inTree);
    return outcome && { ...outcome, name: pair.name };
  } catch (error) {
    note(messageOf(error));
    return { ...pair, trouble: messageOf(error), findings: [] };
  }
}
