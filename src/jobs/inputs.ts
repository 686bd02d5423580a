import type { Loader } from "../files/reading/loader.ts";
import { openNumbered } from "../files/reading/numbered.ts";
import type { FileList } from "../files/reading/patterns.ts";
import { isPatternOf, pathsOf, sortedFiles } from "../files/reading/patterns.ts";
import { baseName } from "../files/reading/search.ts";
import type { PieceChoice } from "../formats/format.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { FormatName } from "../formats/table.ts";
import { suffixesOf } from "../formats/table.ts";
import type { Query } from "../query/query.ts";
import { localFileName } from "../text/names.ts";

export type ClosableDataset = OpenDataset & { close(): void };

/** The input of a job: files that are each asked by themselves, or one series. */
export interface Inputs extends FileList {
  /** The base name of what is made of a file. */
  nameOf(file: string): string;
  /** Undefined if a formula makes the field. */
  open(file: string, choosePieces?: PieceChoice): ClosableDataset | undefined;
}

export interface InputSettings extends Query {
  readonly inputFormat?: FormatName;
  readonly name?: string;
}

/** All the files are one series, in the order of their numbers. */
export async function seriesInput(
  names: readonly string[],
  { inputFormat: format, name }: InputSettings,
  loader: Loader,
): Promise<Inputs> {
  const suffixes = suffixesOf("branch", format);
  const find = (each: string): string => loader.find(each, suffixes);
  const paths = await pathsOf(names, find, suffixes[0]);
  const isNumbered = paths.length > 1 || isPatternOf(names[0], find);
  return {
    files: [paths[0]],
    unmatched: [],
    isLone: true,
    nameOf: (file) => name ?? localFileName(baseName(file)),
    open(file, choosePieces) {
      const request = { wanted: "branch", format, name, choosePieces } as const;
      return isNumbered ? openNumbered(loader, paths, request) : loader.openDataset(file, request);
    },
  };
}

/** With `isSorted` they are in the order of their names, and one that is missing fails only when it is opened. */
export async function fileInputs(
  names: readonly string[],
  settings: InputSettings,
  loader: Loader,
  isSorted: boolean,
): Promise<Inputs> {
  const { inputFormat: format, name, time } = settings;
  const nameOf = (file: string): string => name ?? baseName(file);
  if (names.length === 0)
    return {
      files: [settings.target ?? "-"],
      unmatched: [],
      isLone: true,
      isMade: true,
      nameOf,
      open: () => undefined,
    };
  const suffixes = [...suffixesOf("field", format), ...(time === undefined ? [] : suffixesOf("branch", format))];
  const find = (each: string): string => loader.find(each, suffixes);
  const paths = isSorted ? [] : await pathsOf(names, find, suffixes[0]);
  const list = isSorted
    ? await sortedFiles(names, find, suffixes[0])
    : { files: paths, unmatched: [], isLone: paths.length === 1 };
  const open = (file: string, choosePieces?: PieceChoice): ClosableDataset => {
    const path = isSorted && !list.isLone ? find(file) : file;
    const isBranch = time !== undefined && loader.contentOf(path) === "branch";
    return loader.openDataset(path, { wanted: isBranch ? "branch" : "field", format, name, choosePieces });
  };
  return { ...list, nameOf, open };
}
