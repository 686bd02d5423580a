import { spawn } from "node:child_process";
import { accessSync, constants, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { RheokitError } from "../../base/errors.ts";
import { statOf } from "../reading/search.ts";
import { attempt } from "./system-error.ts";

export class ProgramError extends RheokitError {}

/** The path of the first of these programs that is on the PATH. */
export function findProgram(names: readonly string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names
    .flatMap((name) => folders.map((folder) => resolve(folder, name + suffix)))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statOf(path)?.isFile();
      } catch {
        return false;
      }
    });
}

/** Only its owner can enter it. */
export const privateFolder = (): string =>
  attempt(`make a folder in ${tmpdir()}`, () => mkdtempSync(join(tmpdir(), "rheokit-")));

/** Runs a program with no shell. Returns what it said on standard error, which a failure quotes. */
export function runProgram(path: string, args: readonly string[], cwd: string): Promise<string> {
  return new Promise((done, fail) => {
    const child = spawn(path, args, { cwd, stdio: ["inherit", "inherit", "pipe"] });
    let said = "";
    child.stderr.on("data", (text) => {
      said = (said + text).slice(-4000);
    });
    child.on("error", (error) => fail(new ProgramError(`cannot run ${path}: ${error.message}`)));
    child.on("close", (status, signal) => {
      if (status === 0) done(said);
      else fail(new ProgramError(`${path} failed (${signal ?? `status ${status}`}): ${lastWords(said)}`));
    });
  });
}

export function lastWords(said: string): string {
  const lines = said.split("\n").map((line) => line.trim());
  return (
    lines.findLast((line) => /error|cannot|bad /i.test(line)) ??
    lines.findLast(Boolean) ??
    "it gave no reason"
  ).slice(0, 300);
}

export const hasDisplay = (): boolean =>
  Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY) ||
  (["darwin", "win32"].includes(process.platform) && !process.env.SSH_CONNECTION);

export const findBrowser = (): string | undefined =>
  findProgram(
    [process.env.BROWSER ?? "", { darwin: "open", win32: "explorer" }[process.platform as string] ?? "xdg-open"].filter(
      Boolean,
    ),
  );

/** False if the program gives up at once. One that is still there after a moment is the browser itself. */
export function openInBrowser(browser: string, path: string): Promise<boolean> {
  return new Promise((done) => {
    const child = spawn(browser, [path], { stdio: "ignore", detached: true });
    child.on("error", () => done(false)).on("exit", (status) => done(status === 0 || process.platform === "win32"));
    child.unref();
    setTimeout(() => done(true), 1500);
  });
}
