import { gunzipSync } from "fflate";
import { rawBytes } from "../base/arrays.ts";
import { choices, InputError, type Note, NotFoundError, quote, RheokitError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { limits } from "../base/limits.ts";
import type { Field } from "../fem/field.ts";
import type { ProductField } from "../fem/product-field.ts";
import { entriesNamed, firstStep } from "../formats/choice.ts";
import { type DataStep, type Entry, entryOf } from "../formats/dataset.ts";
import { withoutProducts } from "../formats/entries.ts";
import type { Format, ReadContext, Wanted } from "../formats/format.ts";
import { portableCodec } from "../formats/portable-codec.ts";
import type { FieldOutputFormat, MeshInputFormat, MeshOutputFormat } from "../formats/public-names.ts";
import { meshOf, type OpenDataset, readDataset, type Surroundings } from "../formats/read.ts";
import { FORMAT_NAMES, FORMATS, type FormatName } from "../formats/table.ts";
import { usableNames } from "../mesh/domain.ts";
import { Mesh } from "../mesh/mesh.ts";
import { restrict } from "../ops/restrict.ts";
import { asUtf8, decodeText, isGzip } from "../text/encoding.ts";
import { Scanner } from "../text/scanner.ts";
import { bytesOf } from "../text/sink.ts";
import { sourceOf } from "../text/source.ts";
import { checkArguments, either, FIELD, MESH, PRODUCT } from "./guards.ts";

/** The whole of a file, which may be gzipped. */
export type FileData = string | Uint8Array | ArrayBuffer;

export interface MarkedField {
  mark?: string;
  field: Field | ProductField;
}

export interface ParseOptions {
  /** Of the file in messages, and of a mesh that it holds. */
  name?: string;
  /** Receives remarks about input that was accepted but changed. */
  note?: Note;
  /** The mesh that a `.field` file names. */
  mesh?: Mesh | ((name: string) => Mesh);
  /** Gives a file that this one refers to, such as a piece of a `.pvtu`, by its path from this one. */
  files?: (path: string) => FileData | undefined;
}

function scannerOf(name: string, data: FileData): Scanner {
  const isBytes = ArrayBuffer.isView(data) || data instanceof ArrayBuffer;
  if (typeof data !== "string" && !isBytes) throw new RheokitError(`${name} must be given as text or bytes`);
  let bytes =
    typeof data === "string"
      ? new TextEncoder().encode(data)
      : ArrayBuffer.isView(data)
        ? rawBytes(data)
        : new Uint8Array(data);
  try {
    if (isGzip(bytes)) bytes = gunzipSync(bytes);
  } catch (error) {
    throw new InputError(name, undefined, `cannot inflate the gzip data: ${(error as Error).message}`);
  }
  return new Scanner(asUtf8(sourceOf(name, bytes)));
}

function surroundingsOf(file: string, options: ParseOptions, depth = 0): Surroundings {
  const { note, mesh, files, name = "mesh" } = options;
  const fail = (reason: string): never => {
    throw new InputError(file, undefined, reason);
  };
  const meshNamed = (wanted: string): Mesh => {
    const found = typeof mesh === "function" ? mesh(wanted) : mesh;
    if (!(found instanceof Mesh)) throw new NotFoundError(`${file}: needs its mesh ${wanted}, as the option mesh`);
    const [, parent, domain] = /^(.+)\[(.+)\]$/.exec(wanted) ?? [];
    return parent === found.name ? restrict(found, domain) : found;
  };
  const open = <T>(paths: readonly string[], read: (scanner: Scanner, context: ReadContext) => T): T => {
    if (depth > limits.references) fail(`its reference to ${paths[0]} goes round in a loop`);
    for (const path of paths) {
      const data = files?.(path);
      if (data !== undefined)
        return read(scannerOf(path, data), { ...surroundingsOf(path, options, depth + 1), wanted: "mesh" });
    }
    return fail(`needs ${paths[0]}, from the option files`);
  };
  const folder = file === name ? "" : file.replace(/[^/]*$/, "");
  return {
    name: name.replace(/\.\w+(\.gz)?$/, ""),
    note,
    hdf5: () => fail("HDF5 is read from files under Node.js only: use loadField or loadMesh"),
    codec: portableCodec,
    link: (wanted) => ({ name: wanted, open: once(() => meshNamed(wanted)) }),
    open: (path, read) => open([folder + path], read),
    openSibling: (suffixes, read) =>
      open(
        suffixes.map((suffix) => file.replace(/\.\w+(\.gz)?$/, "") + suffix),
        read,
      ),
  };
}

function datasetOf(data: FileData, wanted: Wanted, options: ParseOptions, format?: FormatName): OpenDataset {
  const { name = wanted } = options;
  return readDataset(scannerOf(name, data), surroundingsOf(name, { ...options, name }), wanted, format);
}

/** Reads a mesh of any format, which by default the content shows. */
export function parseMesh(data: FileData, options: ParseOptions & { format?: MeshInputFormat } = {}): Mesh {
  return meshOf(datasetOf(data, "mesh", options, options.format));
}

/** Reads every field of a file. */
export function parseFields(data: FileData, options: ParseOptions = {}): MarkedField[] {
  const dataset = datasetOf(data, "field", options);
  return markedFieldsOf(dataset, firstStep(dataset, options.note));
}

/** @internal */
export function markedFieldsOf(dataset: OpenDataset, step: DataStep): MarkedField[] {
  return Array.from(entriesNamed(dataset, step), ({ mark, read }) => ({ mark, field: read() }));
}

/** @internal */
export function entriesOfFields(given: Field | ProductField | readonly MarkedField[], user: string): Entry[] {
  const list: readonly MarkedField[] = Array.isArray(given) ? given : [{ field: given as Field }];
  for (const each of list.length > 0 ? list : [undefined])
    checkArguments(user, [each?.field], [either(FIELD, PRODUCT, ["a list of { mark, field }", () => false])]);
  return list.map(({ mark, field }) =>
    entryOf(field, mark === undefined ? {} : { mark: usableNames([mark])[0], spelling: mark }),
  );
}

function writerOf<Ability extends "writeMesh" | "writeFields">(
  format: string,
  ability: Ability,
): NonNullable<Format[Ability]> {
  const able = FORMAT_NAMES.filter((name) => FORMATS[name][ability]);
  const write = FORMATS[able.find((name) => name === format) as FormatName]?.[ability];
  if (!write)
    throw new RheokitError(`there is no format ${quote(String(format))} for this; ${choices("formats", able)}`);
  return write;
}

/** The bytes of a file, which in every format are UTF-8 text. */
export function encodeMesh(mesh: Mesh, format: MeshOutputFormat = "geo", options: { note?: Note } = {}): Uint8Array {
  checkArguments("encodeMesh", [mesh], [MESH]);
  return bytesOf((sink) =>
    writerOf(format, "writeMesh")(sink, mesh, { ...options, codec: portableCodec, isWhole: true }),
  );
}

/** The same for one field or several. A `.field` file only names its mesh. */
export function encodeFields(
  fields: Field | ProductField | readonly MarkedField[],
  format: FieldOutputFormat = "field",
  options: { note?: Note } = {},
): Uint8Array {
  const write = writerOf(format, "writeFields");
  const entries = entriesOfFields(fields, "encodeFields");
  return bytesOf((sink) =>
    write(sink, FORMATS[format].namesMesh ? entries : withoutProducts(entries), {
      ...options,
      codec: portableCodec,
      isWhole: true,
    }),
  );
}

export function formatMesh(...args: Parameters<typeof encodeMesh>): string {
  return decodeText(encodeMesh(...args));
}

export function formatFields(...args: Parameters<typeof encodeFields>): string {
  return decodeText(encodeFields(...args));
}
