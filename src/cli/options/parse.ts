import { didYouMean, RheokitError } from "../../base/errors.ts";
import type { CommandLine } from "../../files/session.ts";
import type { Command } from "../command.ts";
import { entriesOf, flag, type TableEntry } from "./options.ts";

const GENERAL_OPTIONS = {
  Help: { help: flag("-help, -h", "print this help"), version: flag("-version", "print the version") },
};

export const allEntries = (command: Command): TableEntry[] => entriesOf({ ...command.options, ...GENERAL_OPTIONS });

interface Use {
  readonly entry: TableEntry;
  readonly spelling: string;
  readonly words: readonly string[];
}

/** Parts the flags from the files. Rheolef's flags have single dashes and optional operands, which no common parser takes. */
function split(args: readonly string[], entries: readonly TableEntry[]): { uses: Use[]; files: string[] } {
  const indexOf = new Map(entries.flatMap(({ flag: { names } }, index) => names.map((name) => [name, index] as const)));
  const uses: Use[] = [];
  const files: string[] = [];
  const isFile = (word: string): boolean => word === "-" || !word.startsWith("-");
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === "--") files.push(...rest.splice(0));
    else if (isFile(arg)) files.push(arg);
    else {
      const [, name, attached] =
        (indexOf.has("-I") && /^(-I)(.+)$/s.exec(arg)) || /^-?(-[^=]*)(?:=(.*))?$/s.exec(arg) || [];
      const index = indexOf.get(name) ?? -1;
      if (index < 0)
        throw new RheokitError(
          `unknown option ${arg}${didYouMean(name, [...indexOf.keys()]) || "; -help lists the options"}`,
        );
      const { least = 0, most = 0, kind } = entries[index].flag.operands ?? {};
      if (attached !== undefined && most === 0) throw new RheokitError(`${name} takes no operand`);
      const words = attached === undefined ? [] : [attached];
      while (words.length < most && rest.length > 0 && !indexOf.has(rest[0])) {
        // An operand that could be anything is not taken from a command line that would then have no file.
        const isNeededAsFile = kind?.claims("") && files.length === 0 && !rest.slice(1).some(isFile);
        if (words.length >= least && (!kind?.claims(rest[0]) || isNeededAsFile || rest[0] === "-")) break;
        words.push(...rest.splice(0, 1));
      }
      uses.push({ entry: entries[index], spelling: name, words });
    }
  }
  return { uses, files };
}

export function parse(
  command: Command,
  args: readonly string[],
): CommandLine & { settings: Record<string, unknown>; remarks: string[] } {
  const { uses, files } = split(args, allEntries(command));
  const settings: Record<string, unknown> = {};
  for (const { entry, spelling, words } of uses)
    settings[entry.setting] = entry.flag.read(words, settings[entry.setting], spelling);
  const flags = uses.map(({ entry, spelling, words }) => ({ setting: entry.setting, words: [spelling, ...words] }));
  const remarks = uses.flatMap(({ entry, spelling, words }) => {
    const last = uses.findLast((use) => use.entry === entry)?.words.join(" ");
    const isLost = !entry.flag.repeats && words.length > 0 && last !== words.join(" ");
    return isLost ? [`${spelling} is given more than once, and only the last counts: ${last}`] : [];
  });
  return { settings, flags, operands: files, remarks };
}
