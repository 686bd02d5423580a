import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { findProgram } from "../src/files/system/programs.ts";

export interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** A program, its arguments, and the file that takes its output. */
export interface Run {
  readonly argv: readonly string[];
  readonly output: string;
}

export function ours(line: string): Run {
  const [name, ...args] = line.split(" ");
  return { argv: [process.execPath, resolve("bin", name), ...args], output: "ours.out" };
}

function once({ argv, output }: Run, folder: string): Cost {
  const time = findProgram(["time"]);
  if (!time) throw new Error("the benchmark needs GNU time, for peak memory");
  const fd = openSync(join(folder, output), "w");
  const start = performance.now();
  const { status, stderr } = spawnSync(time, ["-f", "%M", "-o", "peak.txt", ...argv], {
    cwd: folder,
    // With this set, Node spends up to a fifth of a second on certificates before it runs any program.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    stdio: ["ignore", fd, "pipe"],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(fd);
  if (status !== 0) throw new Error(`${argv.join(" ")} failed: ${stderr}`);
  return { seconds, megabytes: Number(readFileSync(join(folder, "peak.txt"), "utf8")) / 1024 };
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median cost of each. They take turns, so that a busy moment of the machine hits all alike. */
export function measure(runs: readonly Run[], folder: string, repeats: number): Cost[] {
  const rounds = Array.from({ length: repeats }, () => runs.map((run) => once(run, folder)));
  return runs.map((_, i) => ({
    seconds: median(rounds.map((round) => round[i].seconds)),
    megabytes: median(rounds.map((round) => round[i].megabytes)),
  }));
}

export interface Settings {
  readonly repeats: number;
  /** The jobs that the user asked for. */
  chosen(jobs: readonly string[]): string[];
}

/** Debian's modules are for Debian's interpreter, which may not be first on the PATH. */
export const PYTHON = "/usr/bin/python3";
