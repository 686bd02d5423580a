import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import { Session } from "../../src/files/session.ts";
import { inCopyOfFixtures, ROOT, shell, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();

function writeLargeField(count) {
  const values = Array.from({ length: count }, (_, i) => Number(Math.sin(i).toFixed(3 + (i % 9))));
  const content = `field\n1 ${count}\nnowhere\nP1\n\n${values.map((x) => (Math.abs(x) < 1e-3 ? 0 : x)).join("\n")}\n`;
  writeFileSync("large.field", content);
  return content;
}

it("commands work in a pipeline, and under the name rheokit", () => {
  expect(shellOutput("mkgeo_grid -t 4 | gzip | rheokit geo - -size")).toBe("size = 32\n");
  expect(shellOutput("mkdir d && mv step.geo d && RHEOPATH=/nowhere:d geo step -size")).toBe("size = 24\n");
  expect(shellOutput("fieldcmp <(cat square-P1.field) <(field square-P1 -round 1e-12 -field)")).toMatch(/^ok/);
});

it("a closed pipe ends quietly, and a slow one gets everything", () => {
  const content = writeLargeField(2_000_000);
  expect(shell("field large -field | head -n 1")).toEqual({ status: 0, out: "field\n", err: "" });
  expect(shellOutput("field large -field | (sleep 1; cat)") === content).toBe(true);
});

it.runIf(existsSync("/dev/full"))("a full disk is an error", () => {
  expect(shell("geo square -geo > /dev/full")).toMatchObject({
    status: 1,
    err: "geo: cannot write to standard output: no space left on device\n",
  });
});

it("a large gzip stream is read whole, and its faults are found", () => {
  const content = writeLargeField(600_000);
  const packed = Buffer.concat([gzipSync(content.slice(0, 5e6)), gzipSync(content.slice(5e6))]);
  writeFileSync("a.field.gz", packed);
  expect(shellOutput("cat a.field.gz | field - -field") === content).toBe(true);
  writeFileSync("b.field.gz", packed.subarray(0, -99));
  expect(shell("field b -field")).toEqual({
    status: 1,
    out: "",
    err: "field: b.field.gz: the gzip data is truncated\n",
  });
  packed[packed.length - 6] ^= 1;
  writeFileSync("c.field.gz", packed);
  expect(shell("field c -max")).toMatchObject({ status: 1, out: "", err: expect.stringContaining("cannot inflate") });
});

it("Ctrl-C during a write leaves the old file, and no temporary one", () => {
  writeFileSync("step[hole].geo.gz", "old");
  // The signal comes just when the temporary file has been made.
  writeFileSync(
    "interrupt.cjs",
    `const fs = require("fs"), open = fs.openSync;
    fs.openSync = (path, flags) => { const fd = open(path, flags); if (flags === "wx") process.kill(process.pid, "SIGINT"); return fd; };`,
  );
  const before = readdirSync(".");
  const args = ["-r", "./interrupt.cjs", join(ROOT, "bin", "field"), "step-P1", "-domain", "hole", "-field"];
  expect(spawnSync(process.execPath, args).signal).toBe("SIGINT");
  expect([readdirSync("."), text("step[hole].geo.gz")]).toEqual([before, "old"]);
});

it.runIf(process.platform === "linux")("under a memory cap, large jobs are refused clearly", () => {
  expect(shell("ulimit -v 3000000; mkgeo_grid -T 330")).toEqual({
    status: 1,
    out: "",
    err: expect.stringMatching(/^mkgeo_grid: a grid of .* of memory, and only .* is free\n$/),
  });
  expect(shell("sed 's/nodes.*/nodes 200000000/' step.geo > big.geo; ulimit -v 3000000; geo big -size").err).toMatch(
    /^geo: big\.geo:\d+: expected a coordinate/,
  );
});

it.each([
  ["pm3d", "field square-P1 -image-format svg"],
  ["vtkZLibDataCompressor", "field results/zlib.vtu -max"],
  ["PhysicalNames", "msh2geo disc1.msh"],
  ["commander.help", "field -help"],
  ["did not reach rounding error", "field square-P1d -proj -max"],
  ["WebAssembly.Module", "mkgeo_grid -t 100"],
])("a small inquiry does not load the code that has %j", (sign, line) => {
  writeFileSync(
    "spy.cjs",
    `const vm = require("vm");
    vm.Script = class extends vm.Script { constructor(...a) { super(...a); if (a[0].includes(${JSON.stringify(sign)})) console.error("loaded"); } };`,
  );
  const env = { NODE_OPTIONS: "--require ./spy.cjs" };
  expect(shell("field square-P1 -bw -min", env).err).not.toContain("loaded");
  expect(shell(`${line} > /dev/null`, env).err).toContain("loaded");
});

it.each(["field results/zlib.vtu -mark u -integral", "field results/parts.pvtu -mark u -integral"])(
  "V8 accepts the code caches in %s",
  (line) => {
    writeFileSync(
      "spy.cjs",
      `const vm = require("vm");
    vm.Script = class extends vm.Script { constructor(...a) { super(...a); console.error(this.cachedDataRejected); } };`,
    );
    const { err } = shell(line, { NODE_OPTIONS: "--require ./spy.cjs" });
    expect(new Set(err.trim().split("\n"))).toEqual(new Set(["false"]));
  },
);

it.each([true, false])("progress shows after a second, on a terminal only (%s)", (isTerminal) => {
  vi.useFakeTimers();
  const said = [];
  const session = new Session("geo", { out() {}, err: (line) => said.push(line), isTerminal: () => isTerminal });
  session.showProgress("reading", 0.1);
  vi.advanceTimersByTime(1100);
  session.showProgress("reading", 0.5);
  session.clearProgress();
  vi.useRealTimers();
  expect(said).toEqual(isTerminal ? ["\rgeo: reading 50%\x1b[K", "\r\x1b[K"] : []);
});

it.runIf(process.platform === "linux")("a job with threads leaves its output pipe in the mode that it had", () => {
  const flags = "grep flags /proc/self/fdinfo/1";
  const job = "field -max -jobs 2 results/zlib.vtu results/raw.vtu -mark u";
  const lines = shellOutput(`{ ${flags}; ${job}; ${flags}; } | cat`).trim().split("\n");
  expect(lines.at(-1)).toBe(lines[0]);
});
