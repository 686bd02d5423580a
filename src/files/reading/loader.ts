import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { InputError, MissingError, type Note, quote } from "../../base/errors.ts";
import { remembered } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import type { PieceChoice, ReadContext, Reading, Wanted } from "../../formats/format.ts";
import type { SharedMeshes } from "../../formats/parts/shared-meshes.ts";
import { meshOf, type OpenDataset, readDataset, type Surroundings } from "../../formats/read.ts";
import { type Content, recognise } from "../../formats/recognise.ts";
import { type FormatName, suffixesOf } from "../../formats/table.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Scanner } from "../../text/scanner.ts";
import { codec } from "../compression/codec.ts";
import { openHdf5 } from "./hdf5.ts";
import { InputFile, STANDARD_INPUT, shownName } from "./input.ts";
import { MeshFinder } from "./mesh-finder.ts";
import { baseName, find, firstPieceOf, lookUp, namesIn, searchPath, statOf } from "./search.ts";

export interface LoaderOptions extends Reading {
  /** Searched after `RHEOPATH`. */
  folders?: readonly string[];
  /** Whether a field's own folder is searched for its mesh first, and not last. */
  besideFirst?: boolean;

  note?: Note;
  /** Receives remarks that matter only if reading succeeds. By default `note` does. */
  doubt?: Note;
  onOpen?(path: string): void;
  /** Hears of a file that an input lists, and that may never be opened. */
  onRefer?(path: string): void;
}

export interface DatasetRequest {
  readonly wanted: Wanted;
  /** By default the content decides. */
  readonly format?: FormatName;
  readonly mayLackFields?: boolean;
  /** For a mesh that comes in the same file. */
  readonly name?: string;
  /** Searched for meshes when all other folders fail. */
  readonly fallback?: readonly string[];
  readonly shared?: SharedMeshes;
  readonly choosePieces?: PieceChoice;
}

/** Finds and opens files, and gives readers what they need of the file system. */
export class Loader {
  readonly folders: readonly string[];
  private readonly meshes: MeshFinder;
  private peeked?: InputFile;
  /** By folder: the files that inputs there list. An index is opened again for each of its pieces. */
  private readonly referredIn = remembered((_folder: string) => new Set<string>());

  private readonly referredLists = new WeakSet<readonly string[]>();

  constructor(readonly options: LoaderOptions = {}) {
    this.folders = searchPath(options.folders);
    this.meshes = new MeshFinder({
      ...options,
      folders: this.folders,
      read: (path, name) => this.readMesh(path, name, "geo"),
    });
  }

  find(name: string, suffixes: readonly string[]): string {
    return find(name, suffixes, this.folders, this.options.note);
  }

  findMesh(name: string, format?: FormatName): string {
    return this.find(name, suffixesOf("mesh", format));
  }

  /** The caller closes it. */
  private take(path: string): InputFile {
    const { peeked, options } = this;
    if (peeked?.path === path) {
      this.peeked = undefined;
      return peeked;
    }
    const stored = firstPieceOf(path) ?? path;
    options.onOpen?.(stored);
    return new InputFile(stored, options.doubt ?? options.note);
  }

  open<T>(path: string, read: (scanner: Scanner) => T): T {
    const file = this.take(path);
    try {
      return read(file.scanner);
    } finally {
      file.close();
    }
  }

  /** The file stays open for whoever reads it next, since a pipe cannot be opened twice. */
  contentOf(path: string): Content {
    this.peeked?.close();
    this.peeked = undefined;
    this.peeked = this.take(path);
    return recognise(this.peeked.scanner);
  }

  /** The caller closes it. */
  openDataset(path: string, request: DatasetRequest): OpenDataset & { close(): void } {
    const file = this.take(path);
    try {
      const { wanted, format, name = wanted === "mesh" ? baseName(path) : copyName(path) } = request;
      return {
        ...readDataset(
          file.scanner,
          {
            ...this.surroundingsOf(path, { ...request, name }),
            mayLackFields: request.mayLackFields,
            shared: request.shared,
          },
          wanted,
          format,
        ),
        close: () => file.close(),
      };
    } catch (error) {
      file.close();
      throw error;
    }
  }

  withDataset<T>(path: string, request: DatasetRequest, use: (dataset: OpenDataset) => T): T {
    const dataset = this.openDataset(path, request);
    try {
      return use(dataset);
    } finally {
      dataset.close();
    }
  }

  readMesh(path: string, name?: string, format?: FormatName): Mesh {
    return this.withDataset(path, { wanted: "mesh", name, format }, (dataset) => {
      const mesh = meshOf(dataset);
      if (dataset.format === "geo") mesh.file = path;
      return mesh;
    });
  }

  /** `above` are the files through which this one was reached. */
  private surroundingsOf(
    path: string,
    request: DatasetRequest & { name: string },
    above: readonly string[] = [],
  ): Surroundings {
    const { name, fallback, choosePieces } = request;
    const { note, prefersCells, tensorOrder, onRefer } = this.options;
    // Files that were written on Windows part their folders with a backslash.
    const pathsTo = (part: string): string[] =>
      [part, part.replaceAll("\\", "/")].map((each) => (isAbsolute(each) ? each : join(folder, each)));
    const folder = path === STANDARD_INPUT ? "." : dirname(path);
    const referred = this.referredIn(folder);
    const openAt = <T>(found: string, read: (scanner: Scanner, context: ReadContext) => T): T => {
      const chain = [...above, resolve(path)];
      if (chain.includes(resolve(found)) || chain.length > limits.references)
        throw new InputError(shownName(path), undefined, `its reference to ${found} goes round in a loop`);
      return this.open(found, (scanner) =>
        read(scanner, { ...this.surroundingsOf(found, request, chain), wanted: "mesh" }),
      );
    };
    const locate = (part: string): string => {
      if (/^[a-z][a-z\d+]+:\/\//i.test(part))
        throw new InputError(
          shownName(path),
          undefined,
          `refers to ${quote(part)}, and no address on a network is followed`,
        );
      const paths = pathsTo(part);
      // A result that was moved may still name its companion by the old folder.
      const moved = isAbsolute(paths[1]) && isAbsolute(part) ? [join(folder, basename(paths[1]))] : [];
      const found = [...paths, ...moved].flatMap((each) => [each, `${each}.gz`]).find((each) => statOf(each)?.isFile());
      if (found !== undefined && moved.includes(found) && !paths.includes(found))
        note?.(`${shownName(path)}: there is no ${part}; took ${found}`);
      return found ?? missing(`${paths[0]}, which it refers to`);
    };
    const missing = (what: string): never => {
      throw new MissingError(shownName(path), undefined, `cannot find ${what}`);
    };
    return {
      name,
      note,
      codec,
      link: this.meshes.linksOf(path, fallback),
      prefersCells,
      tensorOrder,
      choosePieces,
      refer: (parts) => {
        for (const part of this.referredLists.has(parts) ? [] : parts) {
          if (!referred.has(part)) onRefer?.(pathsTo(part)[1]);
          referred.add(part);
        }
        this.referredLists.add(parts);
      },
      open: (part, read) => openAt(locate(part), read),
      hdf5: remembered((part?: string) => {
        const found = part === undefined ? (firstPieceOf(path) ?? path) : locate(part);
        this.options.onOpen?.(found);
        return openHdf5(found);
      }),
      siblings: path === STANDARD_INPUT ? undefined : () => ({ own: basename(path), names: namesIn(folder) }),
      openSibling(suffixes, read) {
        const found = suffixes.map((suffix) => lookUp(baseName(path) + suffix, [suffix], [folder])).find(Boolean);
        return openAt(found ?? missing(`its mesh ${join(folder, baseName(path))}${suffixes.join(" or ")}`), read);
      },
    };
  }
}

/** The copy of the mesh of `square.vtk` must not take the place of a `square.geo` of the user's. */
export const copyName = (path: string): string => (path === STANDARD_INPUT ? baseName(path) : `${baseName(path)}-mesh`);

/** Whether a `.field` file can name the mesh, with no copy of it. */
export const isOnDisk = ({ file }: Mesh): boolean => file !== undefined && file !== STANDARD_INPUT;
