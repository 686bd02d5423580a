import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compare, integrate, interpolate, loadField, loadMesh, saveField, space } from "../../src/index.ts";
import { largestGap, polynomial, SHAPE_NAMES, unevenBox } from "../support/meshes.ts";
import { describeWith } from "../support/programs.ts";
import { inCopyOfFixtures, ROOT, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();
// Debian's modules are for Debian's interpreter, which may not be first on the PATH.
const PYTHON = "/usr/bin/python3";
const vtk = (args) => JSON.parse(shellOutput(`${PYTHON} ${join(ROOT, "test/interop/vtk_tool.py")} ${args}`));
const hasVtk = () => spawnSync(PYTHON, ["-c", "import vtkmodules.vtkIOLegacy"]).status === 0;

function suite() {
  it.each(SHAPE_NAMES)("evaluates fields on %s elements to our values, in cells of positive volume", async (shape) => {
    const mesh = unevenBox(shape, 2);
    const point = [0.31, 0.62, 0.23].map((x, axis) => (axis < mesh.dimension ? x : 0));
    const fields = ["P1", "P2", "P2d", "P4"].map((basis) =>
      interpolate(space(mesh, basis), (p) => Math.sin(3 * p[0]) * polynomial(4)(p)),
    );
    const files = fields.flatMap((field) => ["vtk", "vtu"].map((suffix) => [field, `${field.spaceName}.${suffix}`]));
    for (const [field, file] of files) await saveField(field, file);
    for (const [i, found] of vtk(`probe ${point.join(",")} ${files.map(([, file]) => file).join(" ")}`).entries()) {
      const [field, file] = files[i];
      expect(found.values.scalar[0], file).toBeCloseTo(field.at(point), 6);
      expect(found.least, file).toBeGreaterThan(0);
      expect(found.total, file).toBeCloseTo(1, 1);
    }
  });

  it("reads vectors, tensors, domains and series", async () => {
    shellOutput(
      "field square-P1-tensor -vtu > t.vtu; geo cube -vtk > m.vtk; geo mixed3 -vtu > m.vtu; branch square-flow -vtk",
    );
    const [tensor, cube, mixed, step] = vtk("probe 0.3,0.6,0 t.vtu m.vtk m.vtu square-flow-1.vtk");
    const [xx, xy, yy] = (await loadField("square-P1-tensor")).componentsAt([0.3, 0.6]);
    expect(largestGap(tensor.values.tensor, [xx, xy, 0, xy, yy, 0, 0, 0, 0])).toBeLessThan(1e-12);
    expect(cube.sums).toMatchObject({ boundary: 48, top: 8 });
    expect(mixed.total).toBeCloseTo(integrate(await loadMesh("mixed3"), 1), 2);
    expect([step.values.u.length, Object.keys(step.sums)]).toEqual([3, ["p", "west", "east"]]);
  });

  it.each(["cube-P2", "hexes-P3", "wedges-P3", "square-P1-vector", "square-P0"])(
    "writes %s again in forms that we read",
    async (name) => {
      shellOutput(`field ${name} -vtk > ours.vtk`);
      for (const file of vtk("rewrite ours.vtk"))
        expect(compare(await loadField("ours.vtk"), await loadField(file), { rtol: 1e-5 }), file).toMatchObject({
          agree: true,
        });
    },
  );

  it.each(["encodings", "kinds", "pieces"])("writes XML files that we read: %s", async (group) => {
    for (const { file, measure } of JSON.parse(
      shellOutput(`${PYTHON} ${join(ROOT, "test/interop/vtk_write.py")} ${group}`),
    )) {
      const field = await loadField(file, { mark: "u" });
      expect(integrate(field.mesh, 1), file).toBeCloseTo(measure, 6);
      expect(
        largestGap(field.values, interpolate(field.space, ([x, y, z]) => 1 + x + 2 * y + 3 * z).values),
        file,
      ).toBeLessThan(1e-5);
      if (group === "pieces") expect(field.mesh.vertexCount, file).toBe(30);
    }
  });

  it("reads our large arrays, whose blocks are packed in several ways", async () => {
    const field = interpolate(space(unevenBox("triangle", 250), "P1"), ([x, y]) => x + 2 * y);
    await saveField(field, "large.vtu");
    for (const file of vtk("rewrite large.vtu").filter((name) => name.includes("True")))
      expect(compare(field, await loadField(file), { rtol: 0 }), file).toMatchObject({ agree: true });
  });

  it("makes quadratic cells, structured grids and polygons that we read", async () => {
    for (const { file, measure } of vtk("samples")) {
      const notes = [];
      const field = await loadField(file, { mark: "x", note: (note) => notes.push(note) });
      expect(integrate(field.mesh, 1), file).toBeCloseTo(measure, 6);
      expect(largestGap(field.values, interpolate(field.space, ([x]) => x).values), file).toBeLessThan(1e-6);
    }
  });
}

describeWith(["python3-vtk9"], "VTK", suite, hasVtk);
