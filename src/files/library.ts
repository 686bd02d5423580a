import { choices, type Note, RheokitError } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { Field } from "../fem/field.ts";
import { type ProductField, single } from "../fem/product-field.ts";
import { type DataStep, entryOf } from "../formats/dataset.ts";
import type { FieldOutputFormat, MeshInputFormat, MeshOutputFormat } from "../formats/public-names.ts";
import { entriesNamed, firstEntry, firstStep, type OpenDataset } from "../formats/read.ts";
import { type Branch, type Step, stepOf, withHeader } from "../formats/series.ts";
import { FORMAT_NAMES, FORMATS, type FormatName, suffixesOf, suffixOf } from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { codec } from "./codec.ts";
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
  return withFirstStep(name, options, (dataset, step) => single(firstEntry(dataset, step, options.mark).read()));
}

function withFirstStep<T>(name: string, options: LoadOptions, use: (dataset: OpenDataset, step: DataStep) => T): T {
  const loader = new Loader(options);
  return loader.withDataset(loader.find(name, suffixesOf("field")), { wanted: "field" }, (dataset) =>
    use(dataset, firstStep(dataset, options.note)),
  );
}

/** Reads every field of a file, members of product spaces too. */
export async function loadFields(
  name: string,
  options: LoadOptions = {},
): Promise<{ mark?: string; field: Field | ProductField }[]> {
  return withFirstStep(name, options, (dataset, step) =>
    Array.from(entriesNamed(dataset, step), ({ mark, read }) => ({ mark, field: read() })),
  );
}

/** Opens a time series. The file is closed when the loop over its steps ends. */
export async function loadBranch(name: string, options: LoadOptions = {}): Promise<Branch> {
  const loader = new Loader(options);
  const dataset = loader.openDataset(loader.find(name, suffixesOf("branch")), { wanted: "branch" });
  const { key, marks, stepCount, steps: all } = withHeader(dataset);
  function* steps(): Generator<Step> {
    try {
      yield* mapLazily(all, stepOf);
    } finally {
      dataset.close();
    }
  }
  return { key, marks, stepCount, steps: steps() };
}

function formatOf(path: string, ability: "writeMesh" | "writeFields"): FormatName {
  const able = FORMAT_NAMES.filter((name) => FORMATS[name][ability]);
  const format = able.findLast((name) => FORMATS[name].suffixes[0] === suffixOf(path));
  if (format) return format;
  const suffixes = [...new Set(able.map((name) => FORMATS[name].suffixes[0]))];
  throw new RheokitError(`cannot tell the format of ${path}; ${choices("suffixes", suffixes)}`);
}

/** Writes a mesh, by default in the format that the suffix names. A further `.gz` compresses it. */
export async function saveMesh(
  mesh: Mesh,
  path: string,
  options: { format?: MeshOutputFormat; note?: Note } = {},
): Promise<void> {
  const { writeMesh } = FORMATS[options.format ?? formatOf(path, "writeMesh")];
  await saveFile(path, (sink) => writeMesh?.(sink, mesh, { ...options, codec }));
}

/** Writes a field in the same way. A `.field` file only names its mesh: save that too if it is new. */
export async function saveField(
  field: Field | ProductField,
  path: string,
  options: { format?: FieldOutputFormat; note?: Note } = {},
): Promise<void> {
  const { writeFields } = FORMATS[options.format ?? formatOf(path, "writeFields")];
  await saveFile(path, (sink) => writeFields?.(sink, [entryOf(field)], { ...options, codec }));
}
