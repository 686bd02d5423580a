import { Option, Command as Parser } from "commander";
import { didYouMean, RheokitError } from "../../base/errors.ts";
import type { Command } from "../command.ts";
import { entriesOf, flag, type TableEntry, usageOf } from "./options.ts";

const GENERAL_OPTIONS = {
  Help: { help: flag("-help, -h", "print this help"), version: flag("-version", "print the version") },
};

export const allEntries = (command: Command): TableEntry[] => entriesOf({ ...command.options, ...GENERAL_OPTIONS });

/**
 * Commander knows only `--long` flags, and lets an optional operand swallow a file name. So each flag of the table
 * becomes `--oN=["spelling", "operand", ...]`, and the files go after `--`.
 */
function normalise(args: readonly string[], entries: readonly TableEntry[]): string[] {
  const indexOf = new Map(entries.flatMap(({ flag: { names } }, index) => names.map((name) => [name, index] as const)));
  const [flags, files]: string[][] = [[], []];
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
      flags.push(`--o${index}=${JSON.stringify([name, ...words])}`);
    }
  }
  return [...flags, "--", ...files];
}

function parserFor(command: Command, entries: Iterable<[number, TableEntry]>): Parser {
  const parser = new Parser(command.name).helpOption(false).allowExcessArguments().exitOverride();
  for (const [index, { group, flag: entry }] of entries) {
    parser.addOption(new Option(`--o${index} <words>`, entry.help).helpGroup(`${group}:`));
  }
  return parser;
}

/** One use of a flag: its spelling, then its operands. */
export interface GivenFlag {
  readonly setting: string;
  readonly words: readonly string[];
}

export interface CommandLine {
  readonly flags: readonly GivenFlag[];
  readonly operands: string[];
}

export function parse(command: Command, args: readonly string[]): CommandLine & { settings: Record<string, unknown> } {
  const flags: GivenFlag[] = [];
  const entries = allEntries(command);
  const normalised = normalise(args, entries);
  // Making an option of every flag would cost more than most small jobs.
  const used = [...entries.entries()].filter(([index]) => normalised.some((word) => word.startsWith(`--o${index}=`)));
  const parser = parserFor(command, used);
  const settings: Record<string, unknown> = {};
  for (const [index, { setting, flag: entry }] of used) {
    parser.on(`option:o${index}`, (packed: string) => {
      const [spelling, ...words] = JSON.parse(packed) as string[];
      flags.push({ setting, words: [spelling, ...words] });
      settings[setting] = entry.read(words, settings[setting], spelling);
    });
  }
  parser.parse(normalised, { from: "user" });
  return { settings, flags, operands: parser.args };
}

export function helpText(command: Command): string {
  const entries = allEntries(command);
  const parser = parserFor(command, entries.entries())
    .usage(`[options] ${command.operands}`)
    .description(command.description);
  parser.configureOutput({ getOutHelpWidth: () => 100, getOutHasColors: () => false });
  parser.configureHelp({ optionTerm: (option) => usageOf(entries[Number(option.name().slice(1))].flag) });
  return `${parser.helpInformation()}\nExamples:\n${command.examples.map((example) => `  ${example}\n`).join("")}`;
}
