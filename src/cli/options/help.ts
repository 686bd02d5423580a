import { Option, Command as Program } from "commander";
import type { Command } from "../command.ts";
import { usageOf } from "./options.ts";
import { allEntries } from "./parse.ts";

/** Commander lays it out. It knows only `--long` flags, so each gets a stand-in that holds its place in the table. */
export function helpText(command: Command): string {
  const entries = allEntries(command);
  const program = new Program(command.name)
    .helpOption(false)
    .usage(`[options] ${command.operands}`)
    .description(command.description);
  for (const [index, { group, flag }] of entries.entries())
    program.addOption(new Option(`--o${index}`, flag.help).helpGroup(`${group}:`));
  program.configureOutput({ getOutHelpWidth: () => 100, getOutHasColors: () => false });
  program.configureHelp({ optionTerm: (option) => usageOf(entries[Number(option.name().slice(1))].flag) });
  return `${program.helpInformation()}\nExamples:\n${command.examples.map((example) => `  ${example}\n`).join("")}`;
}
