import { dirname, isAbsolute, resolve } from "node:path";
import { InputError, type Note, NotFoundError } from "../base/errors.ts";
import type { FieldContext } from "../formats/field/read.ts";
import { type Content, recognise, wrongContent } from "../formats/recognise.ts";
import { MESH_READERS, type MeshInputFormat } from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { restrict } from "../ops/restrict.ts";
import type { Scanner } from "../text/scanner.ts";
import { InputFile, STANDARD_INPUT, shownName } from "./input.ts";
import { haveSameContent } from "./same-content.ts";
import { baseName, find, lookUp, searchPath } from "./search.ts";

export interface LoaderOptions {
  /** Searched after `RHEOPATH`. */
  folders?: readonly string[];
  /** Whether a field's own folder is searched for its mesh first, and not last. */
  besideFirst?: boolean;
  /** See `ReadContext`. */
  flattens?: boolean;
  note?: Note;
  /** Receives remarks that matter only if reading succeeds. By default `note` does. */
  doubt?: Note;
  onOpen?(path: string): void;
}

const MESH_SUFFIXES = [...new Set(Object.values(MESH_READERS).flatMap(({ suffixes }) => suffixes))];
const MESHES_KEPT = 4;

/** Finds and reads files. A mesh that several fields share is read once. */
export class Loader {
  readonly folders: readonly string[];
  /** Meshes that have no `.geo` file: a field on one is of no use without a copy of it. */
  readonly foreign = new WeakSet<Mesh>();
  private readonly meshes = new Map<string, Mesh>();
  private peeked?: InputFile;

  constructor(readonly options: LoaderOptions = {}) {
    this.folders = searchPath(options.folders);
  }

  find(name: string, suffixes: readonly string[], folders = this.folders): string {
    return find(name, suffixes, folders, this.options.note);
  }

  findMesh(name: string, format?: MeshInputFormat): string {
    return this.find(name, format ? MESH_READERS[format].suffixes : MESH_SUFFIXES);
  }

  /** The caller closes it. */
  take(path: string): InputFile {
    const { peeked } = this;
    if (peeked?.path === path) {
      this.peeked = undefined;
      return peeked;
    }
    this.options.onOpen?.(path);
    return new InputFile(path, this.options.doubt ?? this.options.note);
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

  /** The format is by default the one that the content shows. */
  readMesh(path: string, name = baseName(path), format?: MeshInputFormat): Mesh {
    return this.open(path, (scanner) => {
      const content = recognise(scanner);
      const isMesh = content in MESH_READERS;
      const chosen = format ?? (isMesh ? (content as MeshInputFormat) : "geo");
      if (content !== chosen && content !== "unknown") refuse(scanner, format ? `a ${format} mesh` : "a mesh", content);
      const mesh = MESH_READERS[chosen].read(scanner, { ...this.options, name });
      if (chosen !== "geo") this.foreign.add(mesh);
      return mesh;
    });
  }

  /** The mesh that a field in `fieldPath` names. `MESH[domain]` need not be on disk if `MESH` is. */
  private meshOfField(name: string, fieldPath: string, fallback: readonly string[]): Mesh {
    const own = fieldPath === STANDARD_INPUT ? [] : [dirname(fieldPath)];
    const folders = [
      ...new Set(this.options.besideFirst ? [...own, ...this.folders, ...fallback] : [...this.folders, ...own]),
    ];
    const file = name === STANDARD_INPUT ? "./-" : name;
    const [, parent, domain] = /^(.+)\[(.+)\]$/.exec(name) ?? [];
    if (parent && !lookUp(file, [".geo"], folders))
      return restrict(this.meshOfField(parent, fieldPath, fallback), domain);
    const path = lookUp(`${file}.geo`, [".geo"], folders) && this.find(file, [".geo"], folders);
    if (!path) {
      throw new NotFoundError(
        `${shownName(fieldPath)}: cannot find its mesh ${name}.geo[.gz]; looked in: ${folders.join(", ")}; add a folder with -I`,
      );
    }
    const beside = lookUp(`${file}.geo`, [".geo"], own.length > 0 && !isAbsolute(file) ? own : folders);
    if (beside && !haveSameContent(path, beside))
      this.options.note?.(`${fieldPath}: its mesh is read from ${path}, which differs from ${beside} beside it`);
    const key = `${name}\n${resolve(path)}`;
    const mesh = this.meshes.get(key) ?? this.readMesh(path, name, "geo");
    this.meshes.delete(key);
    this.meshes.set(key, mesh);
    if (this.meshes.size > MESHES_KEPT) this.meshes.delete([...this.meshes.keys()][0]);
    return mesh;
  }

  /** A field that names a mesh will be read with the first one on the search path, which may be another. */
  noteIfHidden(name: string, path: string): void {
    const first = lookUp(`${name}.geo`, [".geo"], this.folders);
    if (first && path !== STANDARD_INPUT && !haveSameContent(first, path))
      this.options.note?.(`the name ${name} leads to ${first}, which differs from ${path}`);
  }

  /** `fallback` folders are searched for meshes when all others fail. */
  fieldContext(path: string, fallback: readonly string[] = []): FieldContext {
    const opened = new Map<string, Mesh>();
    const open = (name: string): Mesh => {
      const mesh = opened.get(name) ?? this.meshOfField(name, path, fallback);
      opened.set(name, mesh);
      return mesh;
    };
    return { note: this.options.note, link: (name) => ({ name, open: () => open(name) }) };
  }
}

/** The copy of the mesh of `square.vtk` must not take the place of a `square.geo` of the user's. */
export const foreignName = (name: string, path: string): string => (path === STANDARD_INPUT ? name : `${name}-mesh`);

export function refuse(scanner: Scanner, wanted: string, content: Content): never {
  throw new InputError(scanner.file, undefined, wrongContent(wanted, content));
}
