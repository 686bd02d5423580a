import { isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type Note, quote, RheokitError } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import type { Field } from "../fem/field.ts";
import { type ProductField, single } from "../fem/product-field.ts";
import { shownName } from "../files/reading/input.ts";
import { Loader } from "../files/reading/loader.ts";
import { statOf } from "../files/reading/search.ts";
import { crewOf } from "../files/system/crew.ts";
import { recordSaved } from "../files/writing/meshes-beside.ts";
import { saveRunFiles } from "../files/writing/run-files.ts";
import { RunInputs } from "../files/writing/run-inputs.ts";
import { formatFor, type Savable, type Saving, stageFile } from "../files/writing/save.ts";
import { firstEntry, firstStep } from "../formats/choice.ts";
import type { DataStep, Dataset } from "../formats/dataset.ts";
import { componentsNamed } from "../formats/parts/components.ts";
import type { FieldOutputFormat, MeshInputFormat, MeshOutputFormat } from "../formats/public-names.ts";
import type { OpenDataset } from "../formats/read.ts";
import { type Branch, type BranchHeader, type Step, stepOf, withHeader } from "../formats/series.ts";
import { suffixesOf } from "../formats/table.ts";
import { shareWorkWith } from "../kernels/tasks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { checkArguments, MESH } from "./guards.ts";
import { entriesOfFields, type MarkedField, markedFieldsOf } from "./in-memory.ts";

/** A path, or the URL of a file. */
export type FileName = string | URL;

export interface LoadOptions {
  /** Searched after `RHEOPATH`, or the current folder. */
  folders?: readonly FileName[];
  /** Receives remarks about input that was accepted but changed. */
  note?: Note;
  /** Of two arrays with one name, the one on cells keeps it. */
  cells?: boolean;
  /** The columns of tensors whose file does not name them, such as `["xx", "yy", "zz", "xy", "xz", "yz"]`. */
  tensorOrder?: readonly string[];
}

/** @internal */
export function pathOf(name: FileName): string {
  if (typeof name === "string") return name;
  if (name instanceof URL && name.protocol === "file:") return fileURLToPath(name);
  throw new RheokitError(`a file is named by a path or by a file: URL, not by ${quote(String(name))}`);
}

/** @internal */
export function loaderOf({ folders, note, cells, tensorOrder: names }: LoadOptions): Loader {
  const tensorOrder = names && componentsNamed(names);
  if (names && tensorOrder?.[0].length !== 2)
    throw new RheokitError("tensorOrder lists different components, such as xx and xy");
  shareWorkWith(crewOf());
  return new Loader({ folders: folders?.map(pathOf), note, prefersCells: cells, tensorOrder });
}

/** Reads a `.geo`, gmsh, bamg, medit, FreeFem or VTK mesh. The suffix and `.gz` are optional. */
export async function loadMesh(
  name: FileName,
  options: LoadOptions & { format?: MeshInputFormat } = {},
): Promise<Mesh> {
  const loader = loaderOf(options);
  return loader.readMesh(loader.findMesh(pathOf(name), options.format), undefined, options.format);
}

function withFirstStep<T>(name: FileName, options: LoadOptions, use: (dataset: OpenDataset, step: DataStep) => T): T {
  const loader = loaderOf(options);
  return loader.withDataset(loader.find(pathOf(name), suffixesOf("field")), { wanted: "field" }, (dataset) =>
    use(dataset, firstStep(dataset, options.note)),
  );
}

/** Reads the first field of a file, or the one with that mark. The mesh of a `.field` file is opened when first needed. */
export async function loadField(name: FileName, options: LoadOptions & { mark?: string } = {}): Promise<Field> {
  return withFirstStep(name, options, (dataset, step) =>
    single(firstEntry(dataset, step, options.mark, options.note).read()),
  );
}

/** Reads every field of a file, members of product spaces too. */
export async function loadFields(name: FileName, options: LoadOptions = {}): Promise<MarkedField[]> {
  return withFirstStep(name, options, markedFieldsOf);
}

/** Opens a series. Each loop over its steps reads the file again, and closes it at the end. */
export async function loadBranch(name: FileName, options: LoadOptions = {}): Promise<Branch> {
  const loader = loaderOf(options);
  const found = loader.find(pathOf(name), suffixesOf("branch"));
  const isFile = statOf(found)?.isFile() === true;
  const path = isFile && !isAbsolute(found) ? { here: process.cwd(), whole: resolve(found) } : undefined;
  const open = (): Dataset & BranchHeader & { close(): void } => {
    const dataset = loader.openDataset(!path || path.here === process.cwd() ? found : path.whole, { wanted: "branch" });
    try {
      return { ...withHeader(dataset), close: dataset.close };
    } catch (error) {
      dataset.close();
      throw error;
    }
  };
  // A pipe can be read only once, so it stays open for the first loop.
  let unread: ReturnType<typeof open> | undefined = open();
  const { key, marks, stepCount } = unread;
  if (isFile) unread.close();
  function* steps(): Generator<Step> {
    const dataset = isFile ? open() : unread;
    if (!dataset) throw new RheokitError(`the steps of ${shownName(found)} can be read only once, since it is no file`);
    unread = undefined;
    try {
      yield* mapLazily(dataset.steps, stepOf);
    } finally {
      dataset.close();
    }
  }
  return { key, marks, stepCount, steps: { [Symbol.iterator]: steps } };
}

async function save(path: string, subject: Savable, options: Saving): Promise<void> {
  await saveRunFiles({ inputs: new RunInputs(), note: options.note }, (files) =>
    stageFile(files, path, subject, options),
  );
}

/** Writes a mesh, by default in the format that the suffix names. A further `.gz` compresses it. */
export async function saveMesh(
  mesh: Mesh,
  name: FileName,
  options: { format?: MeshOutputFormat; note?: Note } = {},
): Promise<void> {
  checkArguments("saveMesh", [mesh], [MESH]);
  const path = pathOf(name);
  await save(path, { mesh }, options);
  if ((options.format ?? formatFor(path, "mesh")) === "geo") recordSaved(mesh, path);
}

/** Writes one field or several in the same way. A `.field` file only names its mesh, so one that it would not find is saved beside it. */
export async function saveField(
  fields: Field | ProductField | readonly MarkedField[],
  name: FileName,
  options: { format?: FieldOutputFormat; note?: Note } = {},
): Promise<void> {
  await save(pathOf(name), { entries: entriesOfFields(fields, "saveField") }, options);
}
