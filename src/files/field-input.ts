import { choices, InputError, quote } from "../base/errors.ts";
import type { Field } from "../fem/field.ts";
import type { ProductField } from "../fem/product-field.ts";
import { type Branch, readBranch } from "../formats/branch/read.ts";
import { type FieldRecord, fieldRecords, findField } from "../formats/field/read.ts";
import { type Content, recognise } from "../formats/recognise.ts";
import { readVtk } from "../formats/vtk/read.ts";
import type { Scanner } from "../text/scanner.ts";
import { foreignName, type Loader, refuse } from "./loader.ts";
import { baseName } from "./search.ts";

export const FIELD_SUFFIXES = [".field", ".vtk"];

/** A field that is found but not read yet. `record` is there if its values can be streamed. */
export interface FoundField {
  readonly mark?: string;
  readonly record?: FieldRecord;
  read(): Field | ProductField;
}

export interface FieldInput {
  readonly mark?: string;
  /** By default the content decides. */
  readonly inputFormat?: "field" | "branch" | "vtk";
  /** For a mesh that comes in the same file. */
  readonly name?: string;
  /** Searched for meshes when all other folders fail. */
  readonly fallback?: readonly string[];
}

const found = (record: FieldRecord): FoundField => ({ mark: record.mark, record, read: () => record.read() });

/** The arrays of a VTK file. Undefined if it is another kind of file, and may be. */
function vtkFields(
  loader: Loader,
  path: string,
  scanner: Scanner,
  content: Content,
  input: FieldInput,
): { fields: Map<string, Field>; time?: number } | undefined {
  const { inputFormat = content, name = foreignName(baseName(path), path) } = input;
  if (content === "binary") refuse(scanner, `a ${input.inputFormat ?? "text"} file`, content);
  if (inputFormat !== "vtk") return undefined;
  if (content !== "vtk") refuse(scanner, "a VTK file", content);
  const contents = readVtk(scanner, { name, note: loader.options.note });
  const fields = contents.fields();
  if (fields.size === 0)
    throw new InputError(scanner.file, undefined, "the file has no point or cell data; open it with geo");
  loader.foreign.add(contents.mesh);
  return { fields, time: contents.time };
}

/** The first field of a file, or the one with the mark. */
export function withField<T>(loader: Loader, path: string, input: FieldInput, use: (field: FoundField) => T): T {
  return loader.open(path, (scanner) => {
    const content = recognise(scanner);
    const { fields } = vtkFields(loader, path, scanner, content, input) ?? {};
    if (!fields) {
      return use(
        found(findField(scanner, loader.fieldContext(path), input.mark) ?? refuse(scanner, "a field", content)),
      );
    }
    const { mark = [...fields.keys()][0] } = input;
    const field = fields.get(mark);
    if (field) return use({ mark, read: () => field });
    throw new InputError(
      scanner.file,
      undefined,
      `there is no array ${quote(mark)}; ${choices("arrays", [...fields.keys()])}`,
    );
  });
}

/** What `use` makes of each field of a file. */
export function mapFields<T>(loader: Loader, path: string, input: FieldInput, use: (field: FoundField) => T): T[] {
  return loader.open(path, (scanner) => {
    const content = recognise(scanner);
    const { fields } = vtkFields(loader, path, scanner, content, input) ?? {};
    if (fields) return [...fields].map(([mark, field]) => use({ mark, read: () => field }));
    const results = Array.from(fieldRecords(scanner, loader.fieldContext(path, input.fallback)), (record) =>
      use(found(record)),
    );
    return results.length > 0 ? results : refuse(scanner, "a field", content);
  });
}

export const withMark = ({ mark, read }: FoundField): { mark?: string; field: Field | ProductField } => ({
  mark,
  field: read(),
});

/** The file stays open until `close`, or until its last step is read. A VTK file is one step. */
export function openBranch(
  loader: Loader,
  path: string,
  input: FieldInput = {},
): Branch & { close(): void; isVtk: boolean } {
  const file = loader.take(path);
  const close = (): void => file.close();
  try {
    const { scanner } = file;
    const content = recognise(scanner);
    const { fields, time = 0 } = vtkFields(loader, path, scanner, content, input) ?? {};
    if (fields) {
      close();
      return {
        key: "t",
        marks: [...fields.keys()],
        stepCount: 1,
        steps: [{ index: 0, value: time, fields: [...fields.values()] }],
        close,
        isVtk: true,
      };
    }
    if (content !== "branch" && content !== "unknown") refuse(scanner, "a branch", content);
    const branch = readBranch(scanner, loader.fieldContext(path, input.fallback));
    function* steps(): Branch["steps"] {
      try {
        yield* branch.steps;
      } finally {
        close();
      }
    }
    return { ...branch, steps: steps(), close, isVtk: false };
  } catch (error) {
    close();
    throw error;
  }
}
