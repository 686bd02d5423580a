import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { compare, grid, interpolate, space } from "../../src/index.ts";
import { polynomial, SHAPE_NAMES, shuffled, unevenBox } from "../support/meshes.ts";
import { attempt, attemptOn, inCopyOfFixtures, numbers, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();
const withLast = (from, to, value) => writeFileSync(to, text(from).replace(/\S+\s*$/, `${value}\n`));
const statusOf = async (line) => (await attempt(`fieldcmp ${line}`)).status;

describe.each(SHAPE_NAMES)("a renumbered mesh of %s elements", (shape) => {
  it.each(["P0", "P1", "P2d", "P4"])("is matched by position in %s", (basis) => {
    const mesh = unevenBox(shape, 2);
    const [a, b] = [mesh, shuffled(mesh, 2)].map((each) =>
      interpolate(space(each, basis), (p) => [polynomial(5)(p), p[0]]),
    );
    expect(compare(a, b, { rtol: 1e-13 })).toMatchObject({ agree: true });
    expect(compare(a.mesh, b.mesh)).toMatchObject({ agree: true });
    b.values[1] += 1;
    const { count, worst } = compare(a, b);
    expect({ count, component: worst.component }).toEqual({ count: 1, component: "1" });
    expect(worst.point[0]).toBeCloseTo(b.space.nodes()[0], 12);
  });
});

it("tolerances scale with the largest magnitude, and nan passes only against nan", () => {
  const own = space(grid("edge", { counts: [1] }), "P1");
  const pair = (a, b, options) =>
    compare(...[a, b].map((values) => interpolate(own, ([x]) => values[x])), options).agree;
  expect(pair([0, 100], [9e-7, 100])).toBe(true);
  expect(pair([0, 100], [2e-6, 100])).toBe(false);
  expect(pair([0, 100], [2e-6, 100], { atol: 1.1e-6 })).toBe(true);
  expect(pair([NaN, Infinity], [NaN, Infinity])).toBe(true);
  expect(pair([1, Infinity], [2, Infinity])).toBe(false);
  expect(pair([1, 1], [1, NaN], { rtol: 1e300 })).toBe(false);
});

describe("the report", () => {
  it("gives the mark, the count, the worst value, its place, and an rtol that passes", async () => {
    withLast("square-stokes.field", "new.field", 20);
    const { status, out } = await attempt("fieldcmp square-stokes new");
    expect(status).toBe(1);
    const [, rtol] =
      /^new\.field\n {2}mark p: 1 of 25 values differs\n {4}worst at \(1, 1\): reference [\d.]+, result 20\n {4}-rtol (\S+) would pass\nFAILED.*\n$/.exec(
        out,
      );
    expect(await statusOf(`-rtol p=${rtol} square-stokes new`)).toBe(0);
    expect(await statusOf(`-rtol p=${0.9 * rtol} square-stokes new`)).toBe(1);
    expect(await statusOf(`-rtol u=${rtol} square-stokes new`)).toBe(1);
    expect(await output("fieldcmp -mark u square-stokes new")).toBe("ok: 1 file compared, no difference\n");
  });

  it("gives the step of a branch, and missing steps", async () => {
    withLast("square-flow.branch", "new.branch", 9);
    expect((await attempt("fieldcmp square-flow new")).out).toContain("mark p, step 2 (time = 0.001): 1 of 32");
    writeFileSync("new.branch", text("square-flow.branch").split("#time 0.001")[0].replace("#time 0.25", "#time 0.3"));
    expect((await attempt("fieldcmp square-flow new")).out).toMatch(/time is 0.3, not 0.25\n.*has 2 steps, not 3/);
  });

  it("gives a moved node, a changed domain, another mesh and another space", async () => {
    writeFileSync("moved.geo", text("square.geo").replace("\n0.5 0.5\n", "\n0.5 0.6\n"));
    expect((await attempt("fieldcmp square.geo moved.geo")).out).toContain(
      "component 1 at (0.5, 0.5): reference 0.5, result 0.6",
    );
    writeFileSync("renamed.geo", text("square.geo").replace("\ntop\n", "\nlid\n"));
    expect((await attempt("fieldcmp square.geo renamed.geo")).out).toContain("domains differ: top, lid");
    expect((await attempt("fieldcmp square-P1 step-P1")).out).toContain("the mesh is another one");
    expect((await attempt("fieldcmp square-P1 square-P2")).out).toContain("the space is P2, not P1");
    expect(await statusOf("-interpolate square-P1 tris-P3")).toBe(0);
  });

  it("has colour on a terminal, unless NO_COLOR is set", async () => {
    const report = async () => (await attemptOn(["out"], "fieldcmp square-P1 square-P1")).out;
    vi.stubEnv("TERM", "xterm");
    vi.stubEnv("NO_COLOR", "");
    expect(await report()).toContain("\x1b[32m");
    vi.stubEnv("NO_COLOR", "1");
    expect(await report()).not.toContain("\x1b");
    vi.unstubAllEnvs();
  });

  it("comes as JSON, JUnit and a field of differences", async () => {
    withLast("square-P1-vector.field", "a<b.field", 1.125);
    const { out } = await attempt("fieldcmp -json -junit r.xml -diff d.field square-P1-vector a<b");
    expect(JSON.parse(out)).toMatchObject({
      agree: false,
      files: [{ status: "differs", differences: [{ count: 1, worst: { component: "1", point: [1, 1] } }] }],
    });
    expect(text("r.xml")).toMatch(/tests="1" failures="1" errors="0"[^$]*name="a&#60;b.field">\s*<failure/);
    expect(await numbers("field d -max")).toEqual([1]);
    expect(await refusal("fieldcmp -diff square-P1.field square-P1 square-P1")).toContain("overwrite");
  });
});

describe("folders", () => {
  const makeTrees = () => {
    for (const tree of ["ref", "out"]) {
      mkdirSync(`${tree}/a`, { recursive: true });
      for (const file of ["step-P1.field", "step-P2.field", "step.geo"]) cpSync(file, `${tree}/a/${file}`);
      writeFileSync(`${tree}/cad.geo`, "Point(1) = {0, 0, 0};\n");
    }
  };

  it("are paired by path, with .gz ignored and patterns obeyed", async () => {
    makeTrees();
    writeFileSync("out/a/step-P1.field.gz", gzipSync(text("step-P1.field")));
    rmSync("out/a/step-P1.field");
    expect(await output("fieldcmp ref out")).toContain("3 files");
    rmSync("out/a/step-P2.field");
    expect(await attempt("fieldcmp ref out")).toMatchObject({
      status: 1,
      out: expect.stringMatching(/^a\/step-P2.field\n {2}missing/),
    });
    expect(await statusOf("ref out -exclude *-P2.field")).toBe(0);
    expect(await output("fieldcmp ref out -include a/*.geo")).toContain("1 file ");
    expect(await statusOf("ref out -exclude a")).toBe(2);
    writeFileSync("out/a/step-P2.field", "field 1");
    expect(await statusOf("ref out")).toBe(2);
  });

  it("have their own meshes, even of one name", async () => {
    makeTrees();
    cpSync("square.geo", "ref/square.geo");
    cpSync("square-P2.field", "ref/u.field");
    cpSync("tris.geo", "out/square.geo");
    writeFileSync("out/u.field", text("tris-P2.field").replace("tris", "square"));
    expect(await statusOf("ref/u out/u")).toBe(0);
  });
});

it.each([
  "square-P1",
  "square-P1 absent",
  "-rtol -1 square-P1 square-P1",
  "-mark q square-stokes square-stokes",
  "square-P1 square.geo",
  ". square-P1",
])("fieldcmp %s is trouble", async (line) => {
  expect(await statusOf(line)).toBe(2);
});
