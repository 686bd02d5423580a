import { spawnSync } from "node:child_process";
import { cpSync, lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeEach, expect } from "vitest";
import { run } from "../../src/cli/main.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What would show any change to an entry of a folder, for each entry at any depth. */
function stampsIn(folder, stamps = new Map()) {
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const stats = lstatSync(path);
    stamps.set(path, [stats.ino, stats.mode, stats.isDirectory() || stats.ctimeMs].join());
    if (stats.isDirectory()) stampsIn(path, stamps);
  }
  return stamps;
}

/** Each test of the file runs in a pristine copy of the fixtures. Copying takes longer than most tests, so one that is unharmed stays. */
export function inCopyOfFixtures() {
  let [folder, pristine] = [];
  const remove = (path) => rmSync(path, { recursive: true, force: true });
  beforeEach(() => {
    const found = folder && stampsIn(folder);
    if (found && [...pristine].every(([path, stamp]) => found.get(path) === stamp)) {
      for (const path of found.keys()) if (!pristine.has(path)) remove(path);
    } else {
      if (folder) remove(folder);
      folder = mkdtempSync(join(tmpdir(), "rheokit-test-"));
      // The results of solvers are many, and no test writes among them.
      const solvers = join(ROOT, "fixtures", "solvers");
      cpSync(join(ROOT, "fixtures"), folder, { recursive: true, filter: (path) => path !== solvers });
      symlinkSync(solvers, join(folder, "solvers"));
      pristine = stampsIn(folder);
    }
    process.chdir(folder);
  });
  afterEach(() => process.chdir(ROOT));
  afterAll(() => folder && remove(folder));
}

/** Runs a command in this process. `line` is split at spaces, and `more` are taken as they are. */
export async function attempt(line, ...more) {
  return attemptOn([], line, ...more);
}

export async function attemptOn(terminals, line, ...more) {
  const parts = [];
  let err = "";
  const streams = {
    out: (bytes) => parts.push(Buffer.from(bytes)),
    err: (text) => {
      err += text;
    },
    isTerminal: (stream) => terminals.includes(stream),
  };
  const status = await run("rheokit", [...line.split(" "), ...more], streams);
  return { status, out: Buffer.concat(parts).toString(), err };
}

/** The output of a command that must succeed. */
export async function output(line, ...more) {
  const { status, out, err } = await attempt(line, ...more);
  expect(status, err).toBe(0);
  return out;
}

export const numbers = async (line, ...more) => (await output(line, ...more)).trim().split(/\s+/).map(Number);

/** A command must print these numbers, within a share of the largest. Returns its notes. */
export async function answers(line, more, expected, tolerance = 1e-12) {
  const { status, out, err } = await attempt(line, ...[more].flat());
  expect(status, err).toBe(0);
  const found = out.trim().split(/\s+/).map(Number);
  const allowed = tolerance * Math.max(1, ...expected.map(Math.abs));
  expect(
    found.map((x, i) => (Math.abs(x - expected[i]) <= allowed ? expected[i] : x)),
    `${line} ${more}`,
  ).toEqual(expected);
  return err;
}

/** The one-line message of a command that must fail and print nothing. */
export async function refusal(line, ...more) {
  const { status, out, err } = await attempt(line, ...more);
  expect({ failed: status > 0, out, lines: err.split("\n").length }, err).toEqual({ failed: true, out: "", lines: 2 });
  expect(err).not.toContain("internal error");
  return err;
}

/** Runs bash with the built commands first on the PATH. */
export function shell(script, env = {}) {
  const PATH = join(ROOT, "bin") + delimiter + process.env.PATH;
  const options = {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: { ...process.env, PATH, DISPLAY: "", WAYLAND_DISPLAY: "", RHEOPATH: undefined, ...env },
  };
  const { status, stdout, stderr } = spawnSync("bash", ["-e", "-o", "pipefail", "-c", script], options);
  return { status, out: stdout, err: stderr };
}

export function shellOutput(script, env) {
  const { status, out, err } = shell(script, env);
  expect(status, `${script}\n${out.slice(-2000)}\n${err.slice(-2000)}`).toBe(0);
  return out;
}

export const text = (path) => readFileSync(path, "utf8");

export function codeBlocks(page, language) {
  return [...text(join(ROOT, page)).matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
}
