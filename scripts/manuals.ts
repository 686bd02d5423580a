import { mkdirSync, writeFileSync } from "node:fs";
import type { Command } from "../src/cli/command.ts";
import { allCommands } from "../src/cli/main.ts";
import { usageOf } from "../src/cli/options/options.ts";
import { allEntries } from "../src/cli/options/parse.ts";
import { packageVersion } from "../src/files/package.ts";

const commands = await allCommands();

/** `merge` is run through `rheokit` only, since RCS has a program and a page of that name. */
const isProgram = (name: string): boolean => name !== "merge";
const pageName = (name: string): string => (isProgram(name) ? name : `rheokit-${name}`);

const roff = (text: string): string =>
  `\\&${text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq").replaceAll("^", "\\(ha")}`;
const item = (term: string, text: string): string => `.TP\n.B ${roff(term)}\n${roff(text)}`;

function page(name: string, summary: string, sections: Record<string, string[]>): string {
  const others = ["rheokit", ...commands.map((each) => pageName(each.name))]
    .filter((other) => other !== name)
    .map((other) => `${other}(1)`);
  const all = Object.entries({ NAME: [`${name} \\- ${summary}`], ...sections, "SEE ALSO": [others.join(", ")] });
  return `.TH ${name.toUpperCase()} 1 "" "rheokit ${packageVersion()}"\n.ad l\n.nh\n${all.map(([title, lines]) => `.SH ${title}\n${lines.join("\n")}\n`).join("")}`;
}

function commandPage(command: Command): string {
  const entries = allEntries(command);
  return page(pageName(command.name), command.summary, {
    SYNOPSIS: [`.B ${isProgram(command.name) ? "" : "rheokit "}${command.name}`, roff(`[options] ${command.operands}`)],
    DESCRIPTION: [roff(command.description)],
    OPTIONS: entries.flatMap(({ group, flag }, i) => [
      ...(group === entries[i - 1]?.group ? [] : [`.SS ${group}`]),
      item(usageOf(flag), flag.help),
    ]),
    EXAMPLES: [".nf", ...command.examples.map(roff), ".fi"],
  });
}

function completion(commands: readonly Command[]): string {
  const cases = commands.flatMap((command) => {
    const flags = allEntries(command).map(({ flag }) => flag);
    const withChoices = flags.flatMap(({ names, operands }) =>
      operands?.kind.completions
        ? `    ${names.map((name) => `${command.name}:${name}`).join("|")}) words="${operands.kind.completions.join(" ")}" ;;`
        : [],
    );
    return [
      ...withChoices,
      `    ${command.name}:*) [[ $current == -* ]] && words="${flags.flatMap(({ names }) => names).join(" ")}" ;;`,
    ];
  });
  const names = commands.map(({ name }) => name).join(" ");
  return `# Bash completion for rheokit's commands. Source this file.
_rheokit() {
  local command=\${COMP_WORDS[0]##*/} current=\${COMP_WORDS[COMP_CWORD]} words=
  [[ $command == rheokit && $COMP_CWORD -gt 1 ]] && command=\${COMP_WORDS[1]}
  case $command:\${COMP_WORDS[COMP_CWORD-1]} in
    rheokit:*) words="${names}" ;;
${cases.join("\n")}
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _rheokit rheokit ${names.split(" ").filter(isProgram).join(" ")}
`;
}

/** Man pages and bash completion, from the option tables. */
export function writeManuals(): void {
  for (const folder of ["man", "completion"]) mkdirSync(folder, { recursive: true });
  for (const command of commands) writeFileSync(`man/${pageName(command.name)}.1`, commandPage(command));
  writeFileSync(
    "man/rheokit.1",
    page("rheokit", "run a command where Rheolef has one of the same name", {
      SYNOPSIS: [".B rheokit", "COMMAND [options]"],
      COMMANDS: commands.map(({ name, summary }) => item(name, summary)),
      ENVIRONMENT: [
        item("RHEOPATH", "folders to search for files, separated by colons, or on Windows by semicolons"),
        item("TMPDIR", "where large output waits until it is complete"),
        item("BROWSER", "the program that opens pictures"),
        item("NO_COLOR", "keeps colour out of fieldcmp's report"),
      ],
    }),
  );
  writeFileSync("completion/rheokit.bash", completion(commands));
}
