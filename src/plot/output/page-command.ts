import { basename, isAbsolute } from "node:path";
import type { GivenFlag, Session } from "../../files/session.ts";
import { STYLE_NAMES } from "../scene/options.ts";
import { BACK_END_NAMES } from "./settings.ts";

/** The page says these again itself, as they then are. */
const PAGE_SETTINGS = new Set<string>([
  ...STYLE_NAMES,
  ...BACK_END_NAMES,
  "label",
  "output",
  "name",
  "verbose",
  "warpFormula",
  "figureSize",
  "dpi",
  "fontSize",
]);

/** A page may be sent to others, so it does not tell where on the disk the files are. */
const withoutFolder = (path: string): string => (isAbsolute(path) ? basename(path) : path);

/** The part of the command line that says what is drawn, and not how. */
export function commandWithoutStyle({ name, line }: Session): string[] {
  const flags = line.flags.filter(
    ({ setting, words }) => !PAGE_SETTINGS.has(setting) && !(setting === "folders" && isAbsolute(words[1])),
  );
  const shown = ({ setting, words }: GivenFlag): string[] => {
    if (setting === "others") return [words[0], words[1].replace(/(?<==).*/s, withoutFolder)];
    return ["target", "points", "topography", "domainsFile"].includes(setting) ? words.map(withoutFolder) : [...words];
  };
  return [name, ...line.operands.map(withoutFolder), ...flags.flatMap(shown)];
}
