import { dirname, resolve } from "node:path";
import type { Field } from "../fem/field.ts";
import type { ProductField } from "../fem/product-field.ts";
import { type Branch, readBranch } from "../formats/branch/read.ts";
import { type FieldContext, type FieldRecord, fieldRecords, findField } from "../formats/field/read.ts";
import { type Content, recognise, wrongContent } from "../formats/recognise.ts";
import { MESH_READERS, type MeshInputFormat } from "../formats/table.ts";
import { readVtk, type VtkContents } from "../formats/vtk/read.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { restrict } from "../ops/restrict.ts";
import { choices, InputError, type Note, NotFoundError, quote } from "../text/errors.ts";
import type { Scanner } from "../text/scanner.ts";
import { InputFile, STANDARD_INPUT } from "./input.ts";
import { baseName, find, lookUp, searchPath } from "./search.ts";

export interface LoaderOptions {
  /** Searched after `RHEOPATH`. */
  folders?: readonly string[];
  /** Whether a field's own folder is searched for its mesh first, and not last. */
  besideFirst?: boolean;
  note?: Note;
  onOpen?(path: string): void;
}

/** A field that is found but not read yet. `record` is there if its values can be streamed. */
export interface FoundField {
  readonly mark?: string;
  readonly record?: FieldRecord;
  read(): Field | ProductField;
}

const MESH_SUFFIXES = [...new Set(Object.values(MESH_READERS).flatMap(({ suffixes }) => suffixes))];
export const FIELD_SUFFIXES = [".field", ".vtk"];
const MESHES_KEPT = 4;

/** Finds and reads files. A mesh that several fields share is read once. */
export class Loader {
  readonly folders: readonly string[];
  /** Meshes that have no `.geo` file: a field on one is of no use without a copy of it. */
  readonly foreign = new WeakSet<Mesh>();
  private readonly meshes = new Map<string, Mesh>();
  private peeked?: InputFile;

  constructor(private readonly options: LoaderOptions = {}) {
    this.folders = searchPath(options.folders);
  }

  find(name: string, suffixes: readonly string[], folders = this.folders): string {
    return find(name, suffixes, folders, this.options.note);
  }

  findMesh(name: string, format?: MeshInputFormat, folders = this.folders): string {
    return this.find(name, format ? MESH_READERS[format].suffixes : MESH_SUFFIXES, folders);
  }

  private take(path: string): InputFile {
    const { peeked } = this;
    if (peeked?.path === path) {
      this.peeked = undefined;
      return peeked;
    }
    this.options.onOpen?.(path);
    return new InputFile(path);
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
      const mesh = MESH_READERS[chosen].read(scanner, { name, note: this.options.note });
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
      const source = fieldPath === STANDARD_INPUT ? "standard input" : fieldPath;
      throw new NotFoundError(
        `${source}: cannot find its mesh ${name}.geo[.gz]; looked in: ${folders.join(", ")}; add a folder with -I`,
      );
    }
    const key = `${name}\n${resolve(path)}`;
    const mesh = this.meshes.get(key) ?? this.readMesh(path, name, "geo");
    this.meshes.delete(key);
    this.meshes.set(key, mesh);
    if (this.meshes.size > MESHES_KEPT) this.meshes.delete([...this.meshes.keys()][0]);
    return mesh;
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

  /** The first field of a file, or the one with that mark. `name` is for a mesh that comes in the same file. */
  withField<T>(path: string, { mark, name }: { mark?: string; name?: string }, use: (found: FoundField) => T): T {
    return this.open(path, (scanner) => {
      const content = recognise(scanner);
      if (content === "vtk") {
        const fields = this.readVtk(scanner, path, name).fields();
        const chosen = mark ?? [...fields.keys()][0];
        const field = fields.get(chosen);
        if (field) return use({ mark: chosen, read: () => field });
        throw new InputError(
          scanner.file,
          undefined,
          mark ? `there is no array ${quote(mark)}; ${choices("arrays", [...fields.keys()])}` : NO_DATA,
        );
      }
      const record = findField(scanner, this.fieldContext(path), mark) ?? refuse(scanner, "a field", content);
      return use({ mark: record.mark, record, read: () => record.read() });
    });
  }

  /** Each field of a file with its mark, one at a time. */
  forEachField(
    path: string,
    visit: (field: Field | ProductField, mark?: string) => void,
    fallback?: readonly string[],
  ): void {
    this.open(path, (scanner) => {
      const content = recognise(scanner);
      let count = 0;
      if (content === "vtk") {
        const fields = this.readVtk(scanner, path).fields();
        if (fields.size === 0) throw new InputError(scanner.file, undefined, NO_DATA);
        for (const [mark, field] of fields) visit(field, mark);
        return;
      }
      for (const record of fieldRecords(scanner, this.fieldContext(path, fallback))) {
        visit(record.read(), record.mark);
        count++;
      }
      if (count === 0) refuse(scanner, "a field", content);
    });
  }

  /** The file stays open until `close`, or until its last step is read. A VTK file is one step. */
  openBranch(
    path: string,
    options: { name?: string; format?: "branch" | "vtk"; fallback?: readonly string[] } = {},
  ): Branch & { close(): void } {
    const file = this.take(path);
    const close = (): void => file.close();
    try {
      const { scanner } = file;
      const content = recognise(scanner);
      const format = options.format ?? (content === "vtk" ? content : "branch");
      if (content !== format && content !== "unknown")
        refuse(scanner, format === "vtk" ? "a VTK file" : "a branch", content);
      if (format === "vtk") {
        const { time = 0, fields } = this.readVtk(scanner, path, options.name);
        const named = fields();
        if (named.size === 0) throw new InputError(scanner.file, undefined, NO_DATA);
        close();
        return {
          key: "t",
          marks: [...named.keys()],
          stepCount: 1,
          steps: [{ index: 0, value: time, fields: [...named.values()] }],
          close,
        };
      }
      const branch = readBranch(scanner, this.fieldContext(path, options.fallback));
      function* steps(): Branch["steps"] {
        try {
          yield* branch.steps;
        } finally {
          close();
        }
      }
      return { ...branch, steps: steps(), close };
    } catch (error) {
      close();
      throw error;
    }
  }

  private readVtk(scanner: Scanner, path: string, name = foreignName(baseName(path), path)): VtkContents {
    const contents = readVtk(scanner, { name, note: this.options.note });
    this.foreign.add(contents.mesh);
    return contents;
  }
}

const NO_DATA = "the file has no point or cell data; open it with geo";

/** The copy of the mesh of `square.vtk` must not take the place of a `square.geo` of the user's. */
export const foreignName = (name: string, path: string): string => (path === STANDARD_INPUT ? name : `${name}-mesh`);

export function refuse(scanner: Scanner, wanted: string, content: Content): never {
  throw new InputError(scanner.file, undefined, wrongContent(wanted, content));
}
