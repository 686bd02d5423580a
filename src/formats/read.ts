import { choices, InputError, quote, RheokitError } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Scanner } from "../text/scanner.ts";
import type { Dataset } from "./dataset.ts";
import type { ReadContext, Wanted } from "./format.ts";
import { type Content, isFormat, recognise, refuse } from "./recognise.ts";
import { FORMAT_NAMES, FORMATS, type FormatName, OWN_FORMATS, readersOf } from "./table.ts";
import { adviceOnUnread } from "./unread.ts";

/** What the platform supplies to a reader. */
export type Surroundings = Omit<ReadContext, "giveUp" | "wanted">;

export interface OpenDataset extends Dataset {
  readonly format: FormatName;
  /** As messages show it. */
  readonly file: string;
}

/** Undefined if the content is not what is wanted. */
function chooseFormat(content: Content, wanted: Wanted, forced?: FormatName): FormatName | undefined {
  const own = OWN_FORMATS[wanted];
  if (forced !== undefined && !readersOf(wanted).includes(forced))
    throw new RheokitError(
      `there is no format ${quote(String(forced))} for a ${wanted}; ${choices("formats", readersOf(wanted))}`,
    );
  const chosen = forced ?? (isFormat(content) && FORMATS[content].gives?.includes(wanted) ? content : own);
  // A log may look like anything, so Rheolef's keyword is sought in any text.
  if (content === chosen || content === "unknown" || (chosen === own && content !== "binary" && content !== "hdf5"))
    return chosen;
  return undefined;
}

/** The format is by default the one that the content shows. */
export function readDataset(
  scanner: Scanner,
  surroundings: Surroundings,
  wanted: Wanted,
  forced?: FormatName,
): OpenDataset {
  const { file } = scanner;
  const outer = recognise(scanner, wanted);
  const container = outer === "hdf5" ? surroundings.hdf5() : undefined;
  const content = (container && FORMAT_NAMES.find((name) => FORMATS[name].isIn?.(container))) ?? outer;
  const start = isFormat(content) ? "" : scanner.preview(4096);
  const refusal = (kind: string = wanted): never => refuse(file, `a ${kind}`, content, start, container?.list(""));
  const format = chooseFormat(content, wanted, forced) ?? refusal(forced ? `${forced} ${wanted}` : wanted);
  const knowsBetter =
    wanted === "field" ||
    adviceOnUnread(file, start) !== undefined ||
    format !== OWN_FORMATS[wanted] ||
    (content !== "unknown" && content !== format);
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
