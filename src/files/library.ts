import type { Note } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { Field } from "../fem/field.ts";
import { type ProductField, single } from "../fem/product-field.ts";
import { type DataStep, entryOf } from "../formats/dataset.ts";
import type { FieldOutputFormat, MeshInputFormat, MeshOutputFormat } from "../formats/public-names.ts";
import { entriesNamed, firstEntry, firstStep, type OpenDataset } from "../formats/read.ts";
import { type Branch, type Step, stepOf, withHeader } from "../formats/series.ts";
import { suffixesOf } from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Loader } from "./loader.ts";
import { recordSaved } from "./meshes-beside.ts";
import { saveRunFiles } from "./run-files.ts";
import { RunInputs } from "./run-inputs.ts";
import { formatFor, type Savable, type Saving, stageFile } from "./save.ts";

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

async function save(path: string, subject: Savable, options: Saving): Promise<void> {
  await saveRunFiles({ inputs: new RunInputs(), note: options.note }, (files) =>
    stageFile(files, path, subject, options),
  );
}

/** Writes a mesh, by default in the format that the suffix names. A further `.gz` compresses it. */
export async function saveMesh(
  mesh: Mesh,
  path: string,
  options: { format?: MeshOutputFormat; note?: Note } = {},
): Promise<void> {
  await save(path, { mesh }, options);
  if ((options.format ?? formatFor(path, "mesh")) === "geo") recordSaved(mesh, path);
}

/** Writes a field in the same way. A `.field` file only names its mesh, so a mesh that it would not find is saved beside it. */
export async function saveField(
  field: Field | ProductField,
  path: string,
  options: { format?: FieldOutputFormat; note?: Note } = {},
): Promise<void> {
  await save(path, { entries: [entryOf(field)] }, options);
}
