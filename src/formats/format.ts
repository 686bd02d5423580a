import type { Note } from "../base/errors.ts";
import type { MeshLink } from "../fem/field.ts";
import type { MeshContext } from "../mesh/foreign/assemble.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Codec } from "../text/codec.ts";
import type { Scanner } from "../text/scanner.ts";
import type { Sink } from "../text/sink.ts";
import type { Container } from "./containers/container.ts";
import type { Dataset, Entry } from "./dataset.ts";
import type { SharedMeshes } from "./parts/shared-meshes.ts";

/** What a command wants of a file. */
export type Wanted = "mesh" | "field" | "branch";

/** How to take the arrays of other programs, where their files leave it open. */
export interface Reading {
  /** Whether an array on cells keeps its name if one on points has the same. */
  readonly prefersCells?: boolean;
  /** The components of a tensor whose file does not name them: `00`, `01`, ... */
  readonly tensorOrder?: readonly string[];
}

/** Of the files that hold the pieces of one mesh, those that are to be read. */
export type PieceChoice = <T>(pieces: readonly T[]) => readonly T[];

export interface ReadContext extends MeshContext, Reading {
  readonly choosePieces?: PieceChoice;
  readonly codec: Codec;
  /** Finds a mesh by the name that a field gives it. */
  link(mesh: string): MeshLink;
  /** Reads a file that this one refers to, by its path from this one's folder. */
  open<T>(path: string, read: (scanner: Scanner, context: ReadContext) => T): T;
  /** Opens an HDF5 file by its path from this one's folder, or this very file. */
  hdf5(path?: string): Container;
  /** This file's own name, and the names in its folder, where it has one. */
  siblings?(): { own: string; names: readonly string[] };
  /** Lets the files of one series share their mesh. */
  readonly shared?: SharedMeshes;
  /** Tells of files that this one lists, so that no output takes their place, even if they are never read. */
  refer?(paths: readonly string[]): void;
  /** The same for the file that has this one's base name, and one of these suffixes. */
  openSibling<T>(suffixes: readonly string[], read: (scanner: Scanner, context: ReadContext) => T): T;
  readonly wanted: Wanted;
  /** Whether a mesh alone will do in place of fields. */
  readonly mayLackFields?: boolean;
  /** For a reader that did not find its keyword: says what the file is instead. Undefined if nothing better is known. */
  readonly giveUp?: () => never;
}

export interface WriteContext {
  readonly codec: Codec;
  readonly note?: Note;
  /** Whether to record what the format itself has no place for, so that everything reads back as it is. */
  readonly isWhole?: boolean;
}

/** One row of the table of formats. */
export interface Format {
  /** What a file of this kind is, and what to do with it if it was given to the wrong command. */
  readonly advice: string;
  /** The first is that of a file that we write. */
  readonly suffixes: readonly string[];
  /** Other names that `-if` takes. */
  readonly aliases?: readonly string[];
  /** Matches the start of a file, once comments are gone. */
  readonly opening?: RegExp;
  /** For a format within HDF5: whether a file is one. */
  isIn?(container: Container): boolean;
  /** What `read` can give. The first is what such a file is mainly for. */
  readonly gives?: readonly Wanted[];
  read?(scanner: Scanner, context: ReadContext): Dataset;
  /** Whether the file has values at the nodes of its cells, and so does not tell the degree of each field. */
  readonly impliesSpaces?: boolean;
  /** Whether a domain of elements is an array of 0 and 1 among the fields. */
  readonly masksDomains?: boolean;
  /** Whether a file only names its mesh, which must then be on disk. */
  readonly namesMesh?: boolean;
  /** Whether a domain or a section of such a file leaves its mesh on disk, whatever is printed. Rheolef's scripts count on that. */
  readonly leavesSideMesh?: boolean;
  /** For a series that is a file for each step: their format, and the writer of the file that lists them. */
  readonly index?: {
    readonly of: "vtu";
    write(sink: Sink, steps: readonly { value: number; file: string }[], key: string): void;
  };
  writeMesh?(sink: Sink, mesh: Mesh, context: WriteContext): void;
  writeFields?(sink: Sink, entries: Iterable<Entry>, context: WriteContext): void;
  writeSeries?(sink: Sink, series: Dataset, context: WriteContext): void;
}
