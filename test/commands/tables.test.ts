import { writeFileSync } from "node:fs";
import { beforeEach, expect, it } from "vitest";
import { attempt, inCopyOfFixtures, numbers, output } from "../support/workspace.ts";

inCopyOfFixtures();
beforeEach(() => output("field -expr x+2*y -on square -o u.vtu"));
const rowsOf = (csv) =>
  csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));

it.each([
  ["commas", "x,y\n0.5,0.25\n1,1\n"],
  ["decimal commas", "X;Y\r\n0,5;0,25\r\n1;1\r\n"],
  ["tabs, a byte-order mark and other columns", "\ufeffgauge\tY\tx\nfirst\t0.25\t0.5\nsecond\t1\t1\n"],
  ["a title", 'Gauges of run 7\n\n"x","y"\n0.5,0.25\n1,1'],
  ["blanks and no header", "  0.5   0.25\n1 1\n"],
  ["UTF-16", Buffer.from("\ufeffx\ty\r\n0.5\t0.25\r\n1\t1\r\n", "utf16le")],
])("points are read from a table with %s", async (_, table) => {
  writeFileSync("points.csv", table);
  const rows = rowsOf(await output("field u.vtu -points points.csv -csv")).slice(1);
  expect(rows.map((row) => row.map(Number))).toEqual([
    [0.5, 0.25, 1],
    [1, 1, 3],
  ]);
});

it("a segment has its distance and both ends, and one note counts the points outside", async () => {
  const { out, err } = await attempt("field u.vtu -from 0 0 -to 3 0 -samples 4 -csv");
  expect(
    rowsOf(out)
      .slice(1)
      .map((row) => row.join(" ")),
  ).toEqual(["0 0 0 0", "1 1 0 1", "2 2 0 nan", "3 3 0 nan"]);
  expect(err).toMatch(/^[^\n]*2 of [^\n]*outside[^\n]*\n$/);
});

it("every field has its columns, and a name that looks like a formula stays text", async () => {
  expect(rowsOf(await output("field square-stokes -csv"))[0]).toEqual(["x", "y", "u_0", "u_1", "p"]);
  writeFileSync("f.field", `#=1+1\n${await output("field square-P1 -field")}`);
  expect(rowsOf(await output("field f -csv"))[0][2]).toMatch(/^"?'=1\+1/);
});

it("a history has a row for each step, with what field gives for that step", async () => {
  const rows = rowsOf(await output("branch square-heat -integrate t*u -csv"));
  writeFileSync("last.branch", await output("branch square-heat -extract 5"));
  const [t, integral] = await numbers("branch last -integral");
  expect([rows.length, rows[0][0], Number(rows[6][0])]).toEqual([7, "t", t]);
  expect(Number(rows[6][1])).toBeCloseTo(t * integral, 14);
});

it("a field of another file is a variable, on any mesh", async () => {
  expect((await numbers("field tris-P2 -with w=u.vtu -integrate w"))[0]).toBeCloseTo(1.5, 12);
});

it("branch -scale multiplies what it prints", async () => {
  writeFileSync("twice.branch", await output("branch square-heat -scale 2 -branch"));
  expect((await numbers("branch twice -max")).at(-1)).toBeCloseTo(
    2 * (await numbers("branch square-heat -max")).at(-1),
    13,
  );
});
