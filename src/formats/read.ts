import { choices, InputError, quote, RheokitError } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Scanner } from "../text/scanner.ts";
import type { Dataset } from "./dataset.ts";
import type { ReadContext, Wanted } from "./format.ts";
import { type Content, isFormat, recognise, refuse } from "./recognise.ts";
import { FORMATS, type FormatName, OWN_FORMATS, readersOf } from "./table.ts";

/** What the platform supplies to a reader. */
export type Surroundings = Omit<ReadContext, "giveUp" | "wanted">;

export interface OpenDataset extends Dataset {
  readonly format: FormatName;
  /** As messages show it. */
  readonly file: string;
}

function chooseFormat(file: string, content: Content, wanted: Wanted, forced?: FormatName): FormatName {
  const own = OWN_FORMATS[wanted];
  if (forced !== undefined && !readersOf(wanted).includes(forced))
    throw new RheokitError(
      `there is no format ${quote(String(forced))} for a ${wanted}; ${choices("formats", readersOf(wanted))}`,
    );
  const chosen = forced ?? (isFormat(content) && FORMATS[content].gives?.includes(wanted) ? content : own);
  // A log may look like anything, so Rheolef's keyword is sought in any text.
  if (content === chosen || content === "unknown" || (chosen === own && content !== "binary")) return chosen;
  return refuse(file, forced ? `a ${forced} ${wanted}` : `a ${wanted}`, content);
}

/** The format is by default the one that the content shows. */
export function readDataset(
  scanner: Scanner,
  surroundings: Surroundings,
  wanted: Wanted,
  forced?: FormatName,
): OpenDataset {
  const { file } = scanner;
  const content = recognise(scanner, wanted);
  const format = chooseFormat(file, content, wanted, forced);
  const refusal = (): never => refuse(file, `a ${wanted}`, content);
  const knowsBetter =
    wanted === "field" || format !== OWN_FORMATS[wanted] || (content !== "unknown" && content !== format);
  const dataset =
    FORMATS[format].read?.(scanner, { ...surroundings, wanted, giveUp: knowsBetter ? refusal : undefined }) ??
    refusal();
  return { ...dataset, format, file };
}

export function meshOf(dataset: OpenDataset): Mesh {
  const mesh = firstOf(dataset.steps)?.mesh?.();
  if (!mesh) throw new InputError(dataset.file, undefined, "the file has no mesh");
  return mesh;
}
