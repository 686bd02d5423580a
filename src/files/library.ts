import { choices, type Note, RheokitError } from "../base/errors.ts";
import type { Field } from "../fem/field.ts";
import { type ProductField, single } from "../fem/product-field.ts";
import type { Branch } from "../formats/branch/read.ts";
import {
  FIELD_WRITERS,
  type FieldOutputFormat,
  MESH_WRITERS,
  type MeshInputFormat,
  type MeshOutputFormat,
} from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { codec } from "./codec.ts";
import { FIELD_SUFFIXES, mapFields, openBranch, withField, withMark } from "./field-input.ts";
import { Loader } from "./loader.ts";
import { saveFile } from "./output.ts";

export interface LoadOptions {
  /** Searched after `RHEOPATH`, or the current folder. */
  folders?: readonly string[];
  /** Receives remarks about input that was accepted but changed. */
  note?: Note;
}

/** Reads a `.geo`, gmsh, bamg, medit, FreeFem or VTK mesh. The suffix and `.gz` are optional. */
export async function loadMesh(name: string, options: LoadOptions & { format?: MeshInputFormat } = {}): Promise<Mesh> {
  const loader = new Loader(options);
  return loader.readMesh(loader.findMesh(name, options.format), undefined, options.format);
}

/** Reads the first field of a file, or the one after `mark`. Its mesh is opened when first needed. */
export async function loadField(name: string, options: LoadOptions & { mark?: string } = {}): Promise<Field> {
  const loader = new Loader(options);
  return single(withField(loader, loader.find(name, FIELD_SUFFIXES), options, (found) => found.read()));
}

/** Reads every field of a file, members of product spaces too. */
export async function loadFields(
  name: string,
  options: LoadOptions = {},
): Promise<{ mark?: string; field: Field | ProductField }[]> {
  const loader = new Loader(options);
  return mapFields(loader, loader.find(name, FIELD_SUFFIXES), {}, withMark);
}

/** Opens a time series. The file is closed when the loop over its steps ends. */
export async function loadBranch(name: string, options: LoadOptions = {}): Promise<Branch> {
  const loader = new Loader(options);
  return openBranch(loader, loader.find(name, [".branch"]));
}

function formatOf<Format extends string>(path: string, writers: Record<Format, { suffix?: string }>): Format {
  const entries = Object.entries<{ suffix?: string }>(writers);
  const [format] = entries.find(([, { suffix }]) => suffix && path.replace(/\.gz$/, "").endsWith(suffix)) ?? [];
  if (format) return format as Format;
  throw new RheokitError(
    `cannot tell the format of ${path}; ${choices(
      "suffixes",
      entries.flatMap(([, { suffix }]) => suffix ?? []),
    )}`,
  );
}

/** Writes a mesh, by default in the format that the suffix names. A further `.gz` compresses it. */
export async function saveMesh(
  mesh: Mesh,
  path: string,
  options: { format?: MeshOutputFormat; note?: Note } = {},
): Promise<void> {
  const { write } = MESH_WRITERS[options.format ?? formatOf(path, MESH_WRITERS)];
  await saveFile(path, (sink) => write(sink, mesh, { ...options, codec }));
}

/** Writes a field in the same way. A `.field` file only names its mesh: save that too if it is new. */
export async function saveField(
  field: Field | ProductField,
  path: string,
  options: { format?: FieldOutputFormat; note?: Note } = {},
): Promise<void> {
  const { write } = FIELD_WRITERS[options.format ?? formatOf(path, FIELD_WRITERS)];
  await saveFile(path, (sink) => write(sink, field, { ...options, codec }));
}
