import { didYouMean } from "../base/errors.ts";
import { measureMemoryWith } from "../base/memory.ts";
import { advisePagesWith } from "../base/pages.ts";
import { listenToProgress } from "../base/progress.ts";
import { listenToRemarks } from "../base/remarks.ts";
import { inflateFirstWith } from "../files/compression/codec.ts";
import { packageVersion } from "../files/package.ts";
import type { Streams } from "../files/session.ts";
import { ClosedPipe, PROCESS_STREAMS, Session } from "../files/session.ts";
import { crewOf } from "../files/system/crew.ts";
import { exit } from "../files/system/exit.ts";
import { messageOf } from "../files/system/faults.ts";
import { memoryGauge } from "../files/system/free-memory.ts";
import { inflateAtOnce, pageAdviser } from "../files/system/libc.ts";
import { keepTablesInHeap } from "../kernels/heap.ts";
import { shareWorkWith } from "../kernels/tasks.ts";
import type { Command } from "./command.ts";
import { command as field } from "./commands/field.ts";
import { command as geo } from "./commands/geo.ts";
import { helpText } from "./options/help.ts";
import { parse } from "./options/parse.ts";

/** The two that scripts call most are always at hand. */
const COMMANDS = new Map<string, () => Command | Promise<Command>>([
  ["field", () => field],
  ["geo", () => geo],
  ["branch", async () => (await import("./commands/branch.ts")).command],
  ["fieldcmp", async () => (await import("./commands/fieldcmp.ts")).command],
  ["bamg2geo", async () => (await import("./commands/bamg2geo.ts")).command],
  ["msh2geo", async () => (await import("./commands/msh2geo.ts")).command],
  ["mkgeo_grid", async () => (await import("./commands/mkgeo_grid.ts")).command],
]);

/** Its name is too common for a program of its own, so it is called through `rheokit` only. */
COMMANDS.set("merge", async () => (await import("./commands/merge.ts")).command);

export const allCommands = (): Promise<Command[]> => Promise.all([...COMMANDS.values()].map((load) => load()));

/** Runs `name`, which is a command or `rheokit`, and returns the exit status. */
export async function run(name: string, args: readonly string[], streams: Streams): Promise<number> {
  if (name === "rheokit" && COMMANDS.has(args[0])) return run(args[0], args.slice(1), streams);
  const session = new Session(name, streams, args);
  const command = await COMMANDS.get(name)?.();
  listenToProgress(session.showProgress);
  listenToRemarks(session.note);
  measureMemoryWith(memoryGauge);
  try {
    if (!command) return await runWithoutCommand(args[0], session);
    const { settings, flags, operands, remarks } = parse(command, args);
    for (const remark of remarks) session.noteIfDone(remark);
    session.line = { flags, operands };
    session.verbose = settings.verbose as boolean | undefined;
    shareWorkWith(crewOf(settings.jobs as number | undefined));
    if (!settings.help && !settings.version) {
      const status = await command.run(settings, operands, session);
      session.done();
      return status;
    }
    session.print(settings.help ? helpText(command) : `${name} (rheokit) ${packageVersion()}\n`);
    return 0;
  } catch (error) {
    if (error instanceof ClosedPipe) return 0;
    session.note(messageOf(error));
    await command?.afterTrouble?.(messageOf(error), session).catch((second) => session.note(messageOf(second)));
    return command?.troubleStatus ?? 1;
  } finally {
    session.clearProgress();
    listenToRemarks(undefined);
    keepTablesInHeap(false);
  }
}

async function runWithoutCommand(word: string | undefined, session: Session): Promise<number> {
  if (/^--?version$/.test(word ?? "")) session.print(`rheokit ${packageVersion()}\n`);
  else if (/^(-{0,2}help|-h)$/.test(word ?? "")) {
    const lines = (await allCommands()).map(({ name, summary }) => `  ${name.padEnd(12)}${summary}\n`).join("");
    session.print(`Usage: rheokit COMMAND [options]\n\nCommands:\n${lines}\nExample:\n  rheokit field -help\n`);
  } else {
    const names = [...COMMANDS.keys()];
    session.note(
      word === undefined
        ? `give a command: ${names.join(", ")}`
        : `unknown command ${word}${didYouMean(word, names) || "; -help lists them"}`,
    );
    return 1;
  }
  return 0;
}

export async function main(name: string): Promise<void> {
  advisePagesWith(pageAdviser);
  inflateFirstWith(inflateAtOnce);
  exit(await run(name, process.argv.slice(2), PROCESS_STREAMS));
}
