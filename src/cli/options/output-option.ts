import { RheokitError } from "../../base/errors.ts";
import type { Session } from "../../files/session.ts";
import { formatFor } from "../../files/writing/save.ts";
import type { Wanted } from "../../formats/format.ts";
import { FORMATS, type FormatName, suffixOf } from "../../formats/table.ts";
import type { PictureSettings } from "../../plot/output/settings.ts";
import { IMAGE_FORMATS } from "../../plot/scene/options.ts";
import { WORD } from "./operands.ts";
import { value } from "./options.ts";
import { BACK_ENDS, FIELD_PICTURE, FIELD_PRINT, IMAGE_FORMAT, MESH_PICTURE } from "./picture-options.ts";

export const OUTPUT_FILE = value(
  "-o FILE",
  WORD,
  "write FILE in the format of its suffix, which may be that of a picture; a further .gz compresses it",
);

interface Outputs extends PictureSettings {
  readonly output?: string;
  readonly format?: string;
}

/** Reads `-o` as the flags of a picture, if its suffix is that of one, and refuses what contradicts it. */
export function withOutput<T extends Outputs>(settings: T, wanted: Wanted): T & { savedFormat?: FormatName } {
  const { output, format, backEnd, imageFormat } = settings;
  if (output === undefined) return settings;
  const suffix = suffixOf(output);
  const image = IMAGE_FORMAT.parse(suffix);
  if (format && (image || suffix === ".html" || !FORMATS[format as FormatName]?.suffixes.includes(suffix)))
    throw new RheokitError(`-o ${output} takes its format from its suffix: leave out -${format}`);
  if (imageFormat && imageFormat !== image)
    throw new RheokitError(`-o ${output} is not the ${imageFormat} that -image-format asks for`);
  if (image) return { ...settings, imageFormat: image };
  if (suffix !== ".html")
    return {
      ...settings,
      savedFormat: formatFor(output, wanted, [".html", ...IMAGE_FORMATS.map((name) => `.${name}`)]),
    };
  if (backEnd && backEnd !== "html") throw new RheokitError(`-${backEnd} cannot write a page; leave it out`);
  return { ...settings, backEnd: "html" };
}

/** Says which of the options of a picture have nothing to act on. `alsoActs` are those that act on a file too. */
export function noteIdleOptions(reason: string, session: Session, alsoActs: readonly string[] = []): void {
  const ofPictures = { ...BACK_ENDS, ...FIELD_PICTURE, ...MESH_PICTURE, ...FIELD_PRINT };
  const idle = session.line.flags.filter(({ setting }) => setting in ofPictures && !alsoActs.includes(setting));
  if (idle.length > 0)
    session.note(
      `${reason}, so no picture is drawn, and ${[...new Set(idle.map(({ words }) => words[0]))].join(", ")} cannot act`,
    );
}
