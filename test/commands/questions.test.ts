import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ask } from "../../src/index.ts";
import { GRID_SHAPES, gridOf, writeGrid, writeIndex } from "../support/grids.ts";
import { answers, attempt, inCopyOfFixtures, numbers, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();

const linear = ([x, y]) => x + 2 * y;

describe("-where", () => {
  it.each(GRID_SHAPES)("cuts through distorted %s cells", async (shape) => {
    writeGrid("a.vtu", gridOf(shape, 3, 5, { T: linear }));
    const tolerance = /^t/.test(shape) ? 1e-13 : 1e-5;
    await answers("field a.vtu -integrate 1 -mean -where", "x < 0.37", [0.37, 1.185], tolerance);
    await answers("field a.vtu -integrate 1 -where", "T < 1", [0.25], tolerance);
    await answers("field a.vtu -integrate", "x < 0.37 ? T : 0", [0.37 * 1.185], tolerance);
    const parts = await Promise.all(
      ["x*y < 0.2", "x*y >= 0.2"].map((each) => numbers("field a.vtu -integral -where", each)),
    );
    expect(parts[0][0] + parts[1][0]).toBeCloseTo(1.5, 5);
  });

  it("follows a curved limit, also on a domain and a section", async () => {
    await answers("field square-P1 -integrate 1 -where", "x*x + y*y < 0.49", [(Math.PI * 0.49) / 4], 1e-6);
    await answers("field square-P1 -domain top -integrate x -where", "x < 0.3", [0.045]);
    await answers("field cube-P1 -cut -integrate 1 -where", "y*y + z*z < 0.49", [(Math.PI * 0.49) / 4], 1e-5);
  });

  it("picks nodes for values at nodes, allowing for rounding", async () => {
    writeGrid("a.vtu", gridOf("quadrangle", 2, 1, { T: linear }));
    await answers("field a.vtu -sum -where", "x == 0.1 * 3 / 0.3 && (y == 0 || y == 1)", [4]);
    await answers("field a.vtu -max -where", "x == 0", [2]);
  });

  it("gives 0 for the integral over nothing, and refuses a mean or an extreme", async () => {
    await answers("field square-P1 -integral -where x>2", [], [0]);
    expect(await refusal("field square-P1 -mean -where x>2")).toContain("no measure");
    expect(await refusal("field square-P1 -max -where x>2")).toContain("at no node");
  });

  it.each(["-t 3", "-q 3", "-T 3", "-H 3", "-P 3"])(
    "keeps the cut members of the domains of a grid %s, facing as they did",
    async (kind) => {
      writeFileSync("m.geo", await output(`mkgeo_grid ${kind}`));
      await output("geo m -where x<0.45 -o part.geo");
      await answers("field -on part -domain top -integrate 1 -integrate x", [], [0.45, 0.45 ** 2 / 2]);
      const normals = await Promise.all(
        ["part", "m"].map((name) => numbers(`field -on ${name} -domain top -expr n -mean`)),
      );
      expect(normals[0].map(Math.round).map((x) => x + 0)).toEqual(normals[1].map(Math.round).map((x) => x + 0));
      expect(await output("geo part -check")).toBe("");
    },
  );

  it("acts on files, tables and meshes", async () => {
    await output("field square-P2 -where x+y<0.7 -o part.vtu");
    await answers(
      "field part.vtu -integrate 1 -integral",
      [],
      [0.245, ...(await numbers("field square-P2 -where x+y<0.7 -integral"))],
    );
    expect(await output("field square-P1 -expr x -where x<0.6 -from 0 0 -to 1 0 -samples 3")).toMatch(/0\.5\n.*nan\n$/);
    await output("geo cube -where x<0.3 -o part.geo");
    await answers("field -on part -integrate 1", [], [0.3]);
  });
});

it("-argmax gives the value and its place, and for a vector its length", async () => {
  writeGrid(
    "a.vtu",
    gridOf("hexahedron", 2, 1, { T: ([x, y, z]) => x - y + z, v: ([x, y, z]) => [-3 * x * y * z, -4 * x * y * z, 0] }),
  );
  await answers("field a.vtu -mark T -argmax -argmin", [], [2, 1, 0, 1, -1, 0, 1, 0]);
  await answers("field a.vtu -mark v -argmax", [], [5, 1, 1, 1]);
  expect(await answers("field a.vtu -mark v -max", [], [0])).toContain("greatest component");
});

describe("parts", () => {
  it("-by gives a row for each label in order, in text, CSV and JSON", async () => {
    writeGrid("a.vtu", gridOf("triangle", 1, 1, { T: ([x]) => x }, { matId: ([x, y]) => (x > y ? 7 : 3) }));
    await answers("field a.vtu -mark T -by matId -mean", [], [3, 1 / 3, 7, 2 / 3]);
    expect(await output("field a.vtu -mark T -by matId -integrate 2 -csv")).toBe("matId,2\n3,1\n7,1\n");
    expect(JSON.parse(await output("field a.vtu -mark T -by matId -max -json")).rows).toEqual([
      { label: 3, max: 1 },
      { label: 7, max: 1 },
    ]);
  });

  it("the flux by domain adds up, and a union counts its common part once", async () => {
    const rows = (await output("field channel.vtu -by domain -integrate dot(u,n)"))
      .trim()
      .split("\n")
      .map((row) => row.split(" "));
    expect(Object.fromEntries(rows.map(([name, flux]) => [name, Math.round(3 * flux) + 0]))).toEqual({
      inlet: -2,
      outlet: 2,
      wall: 0,
    });
    await answers("field square-P1 -domain top,left -integrate 1", [], [2]);
    await answers("field square-P1 -domain top,boundary -integrate 1", [], [4]);
    await answers("field square-P1 -expr 1 -domain top,left -sum", [], [9]);
  });

  it("a union of patches keeps their own values", async () => {
    const flux = async (domain) =>
      (await numbers(`field solvers/openfoam/hex/hex_10.vtm -cells -domain ${domain} -integrate dot(U,n)`))[0];
    expect(await flux("inlet,outlet")).toBeCloseTo((await flux("inlet")) + (await flux("outlet")), 12);
  });

  it("-domains takes those of another file by position, and refuses members that match nothing", async () => {
    await output("geo square -o tags.msh");
    writeFileSync("bare.geo", await output("mkgeo_grid -t 4 -nosides -noboundary"));
    await output("field -on bare -expr y -o a.vtu");
    await answers("field a.vtu -domains tags.msh -domain top -integral", [], [1]);
    writeFileSync("other.geo", await output("mkgeo_grid -t 3"));
    expect(await refusal("field a.vtu -domains other.geo -domain top -integral")).toContain("other.geo");
  });
});

it("-let makes constants and fields, replaces one, and -o keeps them all", async () => {
  writeGrid("a.vtu", gridOf("triangle", 2, 1, { T: linear, p: () => 1 }));
  await output("field a.vtu -let k=3 -let q=k*T -let p=p+1 -o b.vtu");
  for (const [mark, max] of [
    ["q", 9],
    ["p", 2],
    ["T", 3],
  ])
    await answers(`field b.vtu -mark ${mark} -max`, [], [max]);
  await answers("field a.vtu -let g=grad(T) -mark g -mean", [], [1, 2]);
});

describe("time", () => {
  function writeRun(name = "run", times = [0, 1, 3], value = (t, [x]) => t * (2 - t) * x) {
    writeIndex(
      `${name}.pvd`,
      times.map((t, i) => [t, writeGrid(`${name}${i}.vtu`, gridOf("triangle", 2, 1, { T: (p) => value(t, p) }))]),
    );
  }

  it("-time is linear between steps, and refused outside them", async () => {
    writeRun();
    await answers("field run.pvd -time 2 -at 1 0", [], [-1]);
    await answers("field run.pvd -time last -integrate T*t", [], [-4.5]);
    expect(await refusal("field run.pvd -time 3.5 -max")).toContain("3.5");
    expect(await output("geo run.pvd -time last -size")).toBe("size = 8\n");
  });

  it("-over gives the envelope and the trapezoidal mean", async () => {
    writeRun();
    await answers("branch run.pvd -over max -integral", [], [0.5]);
    await answers("branch run.pvd -over min -argmin", [], [-3, 1, 0]);
    await output("branch run.pvd -over mean -o mean.vtu");
    await answers("field mean.vtu -at 1 1", [], [(0.5 - 2) / 3]);
  });

  it("fieldcmp compares series at other times only with -interpolate", async () => {
    writeRun("ref", [0, 0.5, 2], (t, [x]) => t * x);
    writeRun("new", [0, 1, 3], (t, [x]) => t * x);
    expect((await attempt("fieldcmp ref.pvd new.pvd")).status).toBe(1);
    await output("fieldcmp -interpolate ref.pvd new.pvd");
    await output("fieldcmp -time 1.5 ref.pvd new.pvd");
  });

  it("the library gives the table of the commands", async () => {
    writeRun();
    expect(await ask("run.pvd", ["max", { at: [1, 1] }], { eachStep: true })).toEqual({
      columns: ["t", "max(T)", "T"],
      rows: [
        [0, 0, 0],
        [1, 1, 1],
        [3, 0, -3],
      ],
    });
    const { rows } = await ask("run.pvd", "mean", { over: "max", where: "x < c", let: { c: "0.5" } });
    expect(rows[0][0]).toBeCloseTo(0.25, 13);
    await expect(ask("run.pvd", "max", { wehre: "x" })).rejects.toThrow("where");
    await expect(ask("run.pvd", "most")).rejects.toThrow("an inquiry is");
  });
});

it("mises is taken in three dimensions, and principal values that are nearly equal keep their digits", async () => {
  await answers("field -on square -max -expr", "mises([[100, 0], [0, 0]])", [100]);
  await answers("field -on cube -max -expr", "mises([[0, 1, 0], [1, 0, 0], [0, 0, 0]])", [Math.sqrt(3)]);
  await answers(
    "field -on cube -at 0 0 0 -expr",
    "principal([[1, 1e-9, 0], [1e-9, 1, 0], [0, 0, 5]])",
    [5, 1 + 1e-9, 1 - 1e-9],
    1e-14,
  );
});

it("fieldcmp leaves out what is ignored and bookkeeping, and reads tolerances by pattern", async () => {
  for (const [name, shift] of [
    ["a", 0],
    ["b", 1],
  ])
    writeGrid(
      `${name}.vtu`,
      gridOf("triangle", 2, 1, {
        T: linear,
        flux_a: () => 1 + 1e-4 * shift,
        cpu: () => shift,
        GlobalNodeId: () => shift,
      }),
    );
  expect((await attempt("fieldcmp -ignore cpu a.vtu b.vtu")).status).toBe(1);
  expect(await output("fieldcmp -ignore cpu -ignore flux* a.vtu b.vtu")).toContain("GlobalNodeId");
  writeFileSync("rules", "# loose\nflux* rtol=1e-3\ncpu ignore\n");
  await output("fieldcmp -tolerances rules a.vtu b.vtu");
  writeFileSync("rules", `${text("rules")}T soon\n`);
  expect(await refusal("fieldcmp -tolerances rules a.vtu b.vtu")).toMatch(/rules.*4/);
});
