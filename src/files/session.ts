import { fstatSync } from "node:fs";
import { printable } from "../base/errors.ts";
import { type Drain, type Writer, writeTo } from "../text/sink.ts";
import { builtin } from "./system/builtin.ts";
import { writeAll } from "./system/descriptor.ts";
import { codeOf, explained } from "./system/system-error.ts";
import { type RunFiles, saveRunFiles } from "./writing/run-files.ts";
import { RunInputs } from "./writing/run-inputs.ts";
import { Spool } from "./writing/spool.ts";

/** Where a command's two outputs go. Tests supply their own. */
export interface Streams {
  readonly out: Drain;
  err(text: string): void;
  isTerminal(stream: "in" | "out" | "err"): boolean;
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

/** The reader of standard output has all that it wants, as `head` has. */
export class ClosedPipe extends Error {}

/** Writes are synchronous, so that output through a slow pipe is whole before the process ends. */
export const PROCESS_STREAMS: Streams = {
  out(bytes: Uint8Array): void {
    try {
      writeAll(1, bytes);
    } catch (error) {
      throw codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET"
        ? new ClosedPipe()
        : explained(error, "write to standard output");
    }
  },
  err(text: string): void {
    try {
      writeAll(2, Buffer.from(text));
    } catch {
      // There is nowhere left to say so.
    }
  },
  isTerminal(stream: "in" | "out" | "err"): boolean {
    const fd = ["in", "out", "err"].indexOf(stream);
    return fstatSync(fd).isCharacterDevice() && builtin("node:tty").isatty(fd);
  },
};

const PROGRESS_DELAY_MS = 1000;

/** One run of a command: all that it prints and saves. */
export class Session {
  /** Unset, created files are reported; true, loaded ones too; false, neither. */
  verbose?: boolean;
  /** Once it is parsed. */
  line: CommandLine = { flags: [], operands: [] };
  readonly inputs = new RunInputs();
  /** Remarks that mean nothing if the run fails, and would then hide its one message. */
  private readonly held: string[] = [];
  private readonly noted = new Set<string>();
  private nextProgress = Date.now() + PROGRESS_DELAY_MS;
  private showsProgress = false;

  constructor(
    readonly name: string,
    readonly streams: Streams,
    readonly args: readonly string[] = [],
  ) {}

  print(text: string): void {
    this.write((sink) => sink.text(text));
  }

  /** For a writer that finds any fault before it writes. */
  write(write: Writer): void {
    writeTo(this.out, write);
  }

  /** For a writer that is still reading its input: nothing is printed unless it succeeds, and `then` does too. */
  async writeWhenDone(write: Writer, then?: () => Promise<void>): Promise<void> {
    const spool = new Spool();
    try {
      writeTo(spool.add, write);
      await then?.();
      for (const piece of spool.pieces()) this.out(piece);
    } finally {
      spool.close();
    }
  }

  /** The files appear together, and only if all goes well. */
  async saveFiles(stage: (files: RunFiles) => Promise<void>): Promise<void> {
    for (const path of await saveRunFiles(this, stage)) this.report(`file "${path}" created`);
  }

  save(path: string, write: Writer): Promise<void> {
    return this.saveFiles((files) => files.add(path, write));
  }

  /** A remark or an error, on one line and only once. Control characters from a file do not reach the terminal. */
  readonly note = (message: string): void => {
    if (!this.noted.has(message)) this.say(`${this.name}: ${message}`);
    this.noted.add(message);
  };

  readonly noteIfDone = (message: string): void => {
    this.held.push(message);
  };

  done(): void {
    for (const message of this.held) this.note(message);
  }

  report(event: string): void {
    if (this.verbose !== false) this.say(`! ${event}`);
  }

  readonly onOpen = (path: string): void => {
    this.inputs.add(path);
    if (this.verbose) this.say(`! load "${path}"`);
  };

  readonly showProgress = (task: string, fraction: number): void => {
    if (Date.now() < this.nextProgress) return;
    this.nextProgress = this.streams.isTerminal("err") ? Date.now() + 200 : Infinity;
    if (this.nextProgress === Infinity) return;
    const share = Number.isFinite(fraction) ? ` ${Math.floor(100 * Math.min(Math.max(fraction, 0), 1))}%` : " ...";
    this.streams.err(`\r${printable(`${this.name}: ${task}`).slice(0, 70)}${share}\x1b[K`);
    this.showsProgress = true;
  };

  clearProgress(): void {
    if (this.showsProgress) this.streams.err("\r\x1b[K");
    this.showsProgress = false;
  }

  private say(line: string): void {
    this.clearProgress();
    this.streams.err(`${printable(line)}\n`);
  }

  private readonly out = (bytes: Uint8Array): void => {
    // Asking about a terminal loads much of Node, which a short run can do without.
    if (this.showsProgress || Date.now() >= this.nextProgress) {
      if (this.streams.isTerminal("out")) this.clearProgress();
      else this.showProgress("writing", NaN);
    }
    this.streams.out(bytes);
  };
}
