import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pageAdviser } from "../../src/files/system/libc.ts";
import { formula, integrate, interpolate, saveField, saveMesh, space } from "../../src/index.ts";
import { bytesToCopy, keepTablesInHeap, newTable } from "../../src/kernels/heap.ts";
import { Workspace } from "../../src/kernels/workspace.ts";
import { inBothEngines } from "../support/engines.ts";
import { SHAPE_NAMES, shuffled, unevenBox } from "../support/meshes.ts";
import { attempt, inCopyOfFixtures, output, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();

const wave = ([x, y, z]) => Math.sin(7 * x) * Math.cos(5 * y) + z;
/** Each gives more elements than a piece holds. */
const COUNTS = { edge: 5000, triangle: 48, quadrangle: 66, tetrahedron: 9, prism: 13, hexahedron: 17 };

async function saveBox(shape) {
  const mesh = unevenBox(shape, COUNTS[shape]).with({ name: "box" });
  await saveMesh(mesh, "box.geo");
  await saveMesh(unevenBox(shape, COUNTS[shape] - 2, 5), "other.geo");
  await saveField(interpolate(space(mesh, "P1"), wave), "u.field");
  await saveField(
    interpolate(space(mesh, "P0"), (point) => [wave(point), -0, point[0]].slice(0, mesh.dimension)),
    "c.field",
  );
  await saveField(interpolate(space(shuffled(mesh, 3), "P1"), wave), "shuffled.vtu");
  return mesh;
}

it("the two engines are two", async () => {
  const [plain, compiled] = await inBothEngines(() => Workspace.borrow(1, 0, (own) => own === Workspace.plain));
  expect([plain, compiled]).toEqual([true, false]);
});

it("a workspace too large for the heap has room for the heap's own tables", () => {
  keepTablesInHeap(true);
  const tables = [newTable(Float64Array, 1e6), new Float64Array(4e6)];
  keepTablesInHeap(false);
  const reachesAll = (own) => tables.every((table) => own.reaches(own.input(table)));
  expect(Workspace.borrow(1e6, bytesToCopy(...tables), reachesAll)).toBe(true);
});

it("pages may be fetched for any number of pieces, which changes no byte", () => {
  const table = new Uint8Array(5 << 20).fill(7);
  for (let piece = 0; piece < 1000; piece++) pageAdviser.fetchPages(table);
  expect(table.includes(0)).toBe(false);
});

it.each(["tetrahedron", "prism"])(
  "the sides of %s elements that were only listed have the usual incidence",
  (shape) => {
    const [listed, usual] = [0, 1].map(() => unevenBox(shape, 3));
    listed.listSidesOnly();
    for (const dimension of [1, 2]) {
      expect(listed.sides(dimension)).toEqual(usual.sides(dimension));
      expect(listed.incidence(dimension)).toEqual(usual.incidence(dimension));
    }
  },
);

it("a loop refuses an array that it cannot reach", async () => {
  const counted = () => Workspace.borrow(1e6, 0, (own) => own.loops.countEven(new Int32Array(1), 1, 0, 0));
  expect(counted).toThrow("outside its workspace");
});

it.each(SHAPE_NAMES)("both give the same bytes on %s elements", async (shape) => {
  const { dimension } = await saveBox(shape);
  writeFileSync("box.msh", await output("geo box -msh"));
  const lines = [
    "geo box -add-boundary -geo",
    "msh2geo box.msh",
    "field c -round 1e-5 -field",
    "field c -gmsh-pos",
    "field c -proj -field",
    "field c -lumped-proj -vtu",
    `field u -proj P1d -integral -at ${"0.3 0.4 0.6".slice(0, 4 * dimension - 1)}`,
    "field u -on other -field",
    "field c -on other -approx P1 -field",
    "field u -iso 0.2 -vtk",
    "field shuffled.vtu -max",
    "fieldcmp u.field shuffled.vtu -rtol 0 -json",
    ...(shape === "edge" ? [] : ["field c -cut -normal 1 2 3 -vtk", "field u -cut -normal 1 0 0 -origin 0 0 0 -vtk"]),
  ];
  for (const line of lines) {
    const [plain, compiled] = await inBothEngines(() => attempt(line));
    expect(plain.out.length, `${line}: ${plain.err}`).toBeGreaterThan(0);
    expect(compiled.out === plain.out && compiled.err === plain.err, line).toBe(true);
  }
});

it.each(SHAPE_NAMES)("a fused tape gives the bits of a plain one on %s elements", async (shape) => {
  const mesh = unevenBox(shape, 2);
  const u = interpolate(space(mesh, "P2"), wave);
  // Rules of few and of many points, a series out of its range in some batches, and a function that JavaScript must apply.
  const formulas = ["u", "u^3*x", "dot(grad(u),grad(u))", "sin(y)*cos(x)/exp(z)", "cos(x+99999.5)", "atan(x)"];
  const [plain, compiled] = await inBothEngines(() =>
    formulas.map((text) => [
      integrate(mesh, formula(text, { u })),
      [...interpolate(space(mesh, "P2d"), formula(`x < 0.4 ? ${text} : sqrt(abs(u))`, { u })).values],
    ]),
  );
  expect(compiled).toEqual(plain);
});

it.each(["binary.vtk", "results/raw.vtu", "results/zlib.vtu", "disc1_v4.msh", "wedge2.msh"])(
  "both read %s alike",
  async (name) => {
    const [plain, compiled] = await inBothEngines(() => output(`geo ${name} -geo`));
    expect(compiled).toBe(plain);
  },
);

describe("a damaged file", () => {
  const WORDS = ["", "-1", "0", "1e3", "2.5", "99999999", "123456789012", "nan", "x", "1 1", "\n", "\r\n", "#"];
  const TEXTS = { "box.geo": "geo box -geo", "box.msh": "geo box -msh", "box.bamg": "geo box -bamg" };

  it.each(Object.entries(TEXTS))("%s gets the same answer or message from both", async (name, line) => {
    await saveMesh(unevenBox("triangle", 24), "box.geo");
    const clean = await output(line);
    const damage = fc.asyncProperty(fc.nat(1000), fc.constantFrom(...WORDS), async (place, word) => {
      const at = Math.floor((clean.length * place) / 1000);
      writeFileSync(`bad-${name}`, clean.slice(0, at) + clean.slice(at).replace(/\s\S+/, (old) => old[0] + word));
      const [plain, compiled] = await inBothEngines(() => attempt(`geo bad-${name} -geo`));
      expect(plain.err).not.toContain("internal error");
      expect(compiled).toEqual(plain);
    });
    await fc.assert(damage, { seed: 3, numRuns: 40 });
  });

  it.each(Object.entries(TEXTS))("%s is not one that only has more blanks, tabs or comments", async (name, line) => {
    await saveMesh(unevenBox("triangle", 24), "box.geo");
    const clean = await output(line);
    writeFileSync(`clean-${name}`, clean);
    const expected = await output(`geo clean-${name} -geo`);
    for (const respaced of [
      (row) => `  ${row.replaceAll(" ", " \t ")}  \r`,
      (row, i) => (i % 300 === 299 ? `${row} # 7 8` : row),
    ]) {
      const rows = clean.split("\n").map((row, i) => (/^[-\dte][-\d\s.e]*$/.test(row) ? respaced(row, i) : row));
      writeFileSync(`other-${name}`, rows.join("\n"));
      expect(await inBothEngines(() => output(`geo other-${name} -geo`))).toEqual([expected, expected]);
    }
  });

  it("names the line of a fault deep in a long table", async () => {
    await saveMesh(unevenBox("triangle", 100), "box.geo");
    const lines = readFileSync("box.geo", "utf8").split("\n");
    for (const [index, fault, end] of [
      [9000, "0.5 0,5", "\r\n"],
      [25_000, "t\t1 2 10201", "\r\n"],
      [25_000, "t\t1 2 x", "\r"],
    ]) {
      writeFileSync("bad.geo", lines.with(index, fault).join(end));
      for (const { err } of await inBothEngines(() => attempt("geo bad -size")))
        expect(err).toContain(`bad.geo:${index + 1}: `);
    }
  });
});

it.runIf(process.platform === "linux")("the commands work where there is no WebAssembly, or no room for it", () => {
  const job =
    "mkgeo_grid -t 120 > grid.geo && field -expr 'sin(x*y)' -on grid -approx P0 -field | field - -proj -field | cksum";
  const expected = shellOutput(job);
  expect(shellOutput(`ulimit -v 3000000; ${job}`)).toBe(expected);
  writeFileSync("bare.cjs", "delete globalThis.WebAssembly;");
  expect(shellOutput(job, { NODE_OPTIONS: "--require ./bare.cjs" })).toBe(expected);
});
