import { mkdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import * as rheokit from "../../src/index.ts";
import { inCopyOfFixtures, numbers, text } from "../support/workspace.ts";

inCopyOfFixtures();
const {
  compare,
  createMesh,
  draw,
  encodeFields,
  encodeMesh,
  formatFields,
  formatMesh,
  grid,
  integrate,
  interpolate,
  loadBranch,
  loadField,
  loadMesh,
  parseFields,
  parseMesh,
  RheokitError,
  restrict,
  saveField,
  saveMesh,
  space,
  subdivide,
} = rheokit;
const SQUARE = {
  dimension: 2,
  nodes: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  elements: { triangle: [0, 1, 2, 0, 2, 3] },
  domains: { floor: { edge: [0, 1] } },
};
const ramp = (mesh) => interpolate(space(mesh, "P2"), ([x, y]) => x * y);

it("a mesh is made from arrays", () => {
  const mesh = createMesh(SQUARE);
  expect([integrate(mesh, 1), integrate(restrict(mesh, "floor"), 1)]).toEqual([1, 1]);
});

it.each([
  [{ nodes: [0, 0, 1, 0, 1, NaN, 0, 1] }, /NaN/],
  [{ nodes: [0, 0, 1] }, /multiple/],
  [{ elements: { triangle: [0, 1, 4] } }, /4/],
  [{ elements: { triangle: [0, 1, 1.5] } }, /1\.5/],
  [{ elements: { triangles: [0, 1, 2] } }, /triangles/],
  [{ domains: { across: { edge: [1, 3] } } }, /across/],
  [{ dimension: 4 }, /dimension/],
])("a wrong description is refused: %j", (change, message) => {
  expect(() => createMesh({ ...SQUARE, ...change })).toThrow(message);
});

it.each(["geo", "msh", "vtk", "vtu"])("a mesh goes through %s in memory", async (format) => {
  const mesh = await loadMesh("step");
  for (const data of [formatMesh(mesh, format), gzipSync(encodeMesh(mesh, format))])
    expect(compare(mesh, parseMesh(data))).toMatchObject({ agree: true });
});

it.each(["field", "msh", "vtu"])("fields go through %s in memory", (format) => {
  const field = ramp(createMesh(SQUARE));
  for (const write of [formatFields, encodeFields]) {
    const [back] = parseFields(write([{ mark: "w", field }], format), { mesh: field.mesh });
    expect([back.mark, compare(field, back.field).agree]).toEqual(["w", true]);
  }
});

it("misuse throws a typed error", async () => {
  const u = ramp(createMesh(SQUARE));
  for (const misuse of [
    () => compare(u, u, { rtol: NaN }),
    () => u.at(0.5, 0.5),
    () => u.at([0.5]),
    () => space(u, "P1"),
    () => interpolate(u.space, () => "1"),
    () => subdivide(u.mesh, 1.5),
    () => parseMesh(7),
    () => parseFields(text("square-P1.field"))[0].field.mesh,
  ])
    expect(misuse, String(misuse)).toThrow(RheokitError);
  await expect(draw(u, { colourmap: "magma" })).rejects.toThrow(/colormap/);
  await expect(loadMesh(new URL("data:,square"))).rejects.toThrow(RheokitError);
});

it("the steps of a branch can be gone through twice", async () => {
  const { steps } = await loadBranch(pathToFileURL("square-heat.branch"));
  expect([[...steps].length, [...steps].length]).toEqual([6, 6]);
});

it("a saved field loads again, whatever its mesh", async () => {
  const square = await loadMesh("square");
  const plate = grid("triangle", { counts: [3] });
  await saveMesh(plate, "plate.geo");
  mkdirSync("out");
  for (const [i, mesh] of [
    subdivide(square, 2),
    plate,
    restrict(plate, "top"),
    square.with({ nodes: square.nodes.map((x) => 2 * x) }),
  ].entries()) {
    for (const path of [`u${i}.field`, `out/u${i}.field`]) {
      await saveField(ramp(mesh), path);
      expect(compare(ramp(mesh), await loadField(path)), path).toMatchObject({ agree: true });
      expect((await numbers(`field ${path} -integral`))[0]).toBeCloseTo(integrate(ramp(mesh)), 12);
    }
  }
  expect(text("u1.field")).toContain("\nplate\n");
});

it("draw returns a figure or the page", async () => {
  const u = ramp(createMesh(SQUARE));
  expect(Buffer.from(await draw(u, { width: 200 })).toString("latin1", 1, 4)).toBe("PNG");
  expect(await draw(u, { format: "svg", label: "heat" })).toContain(">heat<");
  expect(await draw(u.mesh, { format: "html" })).toContain("<canvas");
});

it("every export of the first release is still there", () => {
  expect(Object.keys(rheokit)).toEqual(
    expect.arrayContaining(
      "Field InputError ProductField RheokitError checkMesh compare cut formula grid integrate integrateComponents interpolate levelSet loadBranch loadField loadFields loadMesh lumpedProject norm project restrict round saveField saveMesh space subdivide".split(
        " ",
      ),
    ),
  );
});
