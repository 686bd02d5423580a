import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compare, interpolate, loadField, loadFields, loadMesh, saveField, space } from "../../src/index.ts";
import { largestGap, SHAPE_NAMES, unevenBox } from "../support/meshes.ts";
import { attempt, inCopyOfFixtures, numbers, output, ROOT, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();
const VALUES = [
  ([x, y]) => Math.sin(x + 2 * y),
  ([x, y, z]) => [y, x * x, z],
  ([x, y]) => [
    [x, y],
    [1 / 3, x * y],
  ],
];

describe.each(["vtu", "msh", "vtu.gz", "field"])("a .%s file", (suffix) => {
  it.each([...SHAPE_NAMES, "both", "mixed3", "ball2", "curvedT", "rz", "sphere", "step"])(
    "gives back every field on %s whole",
    async (name) => {
      const mesh = SHAPE_NAMES.includes(name) ? unevenBox(name, 2) : await loadMesh(name);
      const fields = ["P0", "P1", "P3", "P2d"].flatMap((basis, b) =>
        VALUES.map((value, v) => ({ mark: `f${b}${v}`, field: interpolate(space(mesh, basis), value) })),
      );
      await saveField(fields, `all.${suffix}`);
      const back = await loadFields(`all.${suffix}`);
      expect(back.map(({ mark, field }) => [mark, field.spaceName])).toEqual(
        fields.map(({ mark, field }) => [mark, field.spaceName]),
      );
      expect(compare(mesh, back[0].field.mesh)).toMatchObject({ agree: true });
      for (const [i, { mark, field }] of fields.entries())
        expect(compare(field, back[i].field, { rtol: 1e-12 }), mark).toMatchObject({ agree: true });
    },
  );
});

describe("files of format version 1", () => {
  it.each(readdirSync(join(ROOT, "fixtures/stored-1")).filter((name) => !name.includes("-P")))(
    "%s opens with its domains",
    async (name) => {
      const [stored, original] = await Promise.all(
        [`stored-1/${name}`, name.replace(/\..*/, ".geo")].map((path) => loadMesh(path)),
      );
      expect(stored.domains.map((domain) => domain.name).sort()).toEqual(
        original.domains.map((domain) => domain.name).sort(),
      );
      expect(compare(original, stored)).toMatchObject({ agree: true });
    },
  );

  it.each(["vtk", "vtu"])("a field in .%s has its values", async (suffix) => {
    await output(`fieldcmp step-P2.field stored-1/step-P2.${suffix}`);
    expect((await loadField(`stored-1/step-P2.${suffix}`)).spaceName).toBe("P2");
  });
});

it.each(["pvd", "msh", "branch.gz"])("a series comes back from .%s", async (suffix) => {
  await output(`branch square-flow -o out.${suffix}`);
  expect(await output(`branch out.${suffix} -toc`)).toBe(await output("branch square-flow -toc"));
  await output(`fieldcmp square-flow.branch out.${suffix}`);
});

const vtu = (points, cells, data) => `<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
  <Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}">
  <Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">${points.flat().join(" ")}</DataArray></Points>
  <Cells><DataArray type="Int32" Name="connectivity" format="ascii">${cells.flatMap(([, ...nodes]) => nodes).join(" ")}</DataArray>
  <DataArray type="Int32" Name="offsets" format="ascii">${cells.map((_, i) => cells.slice(0, i + 1).flat().length - i - 1).join(" ")}</DataArray>
  <DataArray type="UInt8" Name="types" format="ascii">${cells.map(([type]) => type).join(" ")}</DataArray></Cells>
  <PointData><DataArray type="Float64" Name="Heat (K)" format="ascii">${data.join(" ")}</DataArray></PointData></Piece></UnstructuredGrid></VTKFile>\n`;
const inPlane = (...xy) => Array.from({ length: xy.length / 2 }, (_, i) => [xy[2 * i], xy[2 * i + 1], 0]);

it("a polygon that is not convex, and a pyramid, are split with a note", async () => {
  writeFileSync("l.vtu", vtu(inPlane(2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 0, 0), [[7, 0, 1, 2, 3, 4, 5]], Array(6).fill(1)));
  writeFileSync("p.vtu", vtu([...inPlane(0, 0, 1, 0, 1, 1, 0, 1), [0, 0, 3]], [[14, 0, 1, 2, 3, 4]], Array(5).fill(1)));
  expect(await attempt("field l.vtu -integral")).toMatchObject({ out: "3\n", err: expect.stringContaining("polygon") });
  expect(await attempt("field p.vtu -integral")).toMatchObject({ out: "1\n", err: expect.stringContaining("pyramid") });
});

it("cells that share no point hold a discontinuous field, and an array is found by its own spelling", async () => {
  writeFileSync(
    "dg.vtu",
    vtu(
      inPlane(0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1),
      [
        [5, 0, 1, 2],
        [5, 3, 4, 5],
      ],
      [1, 1, 1, 3, 3, 3],
    ),
  );
  const field = await loadField("dg.vtu", { mark: "Heat (K)" });
  expect([field.spaceName, field.mesh.vertexCount]).toEqual(["P1d", 4]);
  expect(await numbers("field dg.vtu -integrate", 'field("Heat (K)")')).toEqual([2]);
});

it.each(["as text", "packed"])("a series follows a mesh that moves, stored %s", async (way) => {
  for (const [step, width] of [1, 1, 3, 1].entries()) {
    writeFileSync(`${step}.vtu`, vtu(inPlane(0, 0, width, 0, 0, 2), [[5, 0, 1, 2]], Array(3).fill(step)));
    if (way === "packed") writeFileSync(`${step}.vtu`, await output(`field ${step}.vtu -vtu`));
  }
  const steps = [0, 1, 2, 3].map((step) => `<DataSet timestep="${step}" file="${step}.vtu"/>`);
  writeFileSync("run.pvd", `<VTKFile type="Collection"><Collection>${steps.join("")}</Collection></VTKFile>`);
  expect(await numbers("branch run.pvd -integral")).toEqual([0, 0, 1, 1, 2, 6, 3, 3]);
});

it("nan gets a note where VTK cannot read it, and survives in a .vtu", async () => {
  expect((await attempt("field -expr sqrt(x-0.5) -on square -vtk")).err).toContain("nan");
  await output("field -expr sqrt(x-0.5) -on square -o nan.vtu");
  expect(await output("field nan.vtu -max")).toBe("nan\n");
});

it("a flat mesh stays at its height", async () => {
  writeFileSync(
    "high.vtu",
    vtu(
      [
        [0, 0, 7],
        [1, 0, 7],
        [0, 1, 7],
      ],
      [[5, 0, 1, 2]],
      [1, 1, 1],
    ),
  );
  expect(largestGap((await loadMesh("high.vtu")).bounds().min, [0, 0, 7])).toBe(0);
});

it("damage is refused by name", async () => {
  const good = vtu(inPlane(0, 0, 1, 0, 0, 1), [[5, 0, 1, 2]], [1, 2, 3]);
  for (const [bad, message] of [
    [good.replace('NumberOfPoints="3"', 'NumberOfPoints="2000000000"'), /bad\.vtu/],
    [good.slice(0, -60), /bad\.vtu/],
    [good.replace(">5<", ">42<"), /polyhedr/],
    [`<!DOCTYPE x [<!ENTITY e "1 2 3">]>${good.replace(">1 2 3<", ">&e;<")}`, /bad\.vtu/],
  ]) {
    writeFileSync("bad.vtu", bad);
    expect(await refusal("field bad.vtu -integral")).toMatch(message);
  }
  writeFileSync("lost.pvtu", text("results/parts.pvtu"));
  expect(await refusal("field lost.pvtu -max")).toContain("parts_0.vtu");
});

it("a medit solution is read on the mesh of its name, second-order elements too", async () => {
  writeFileSync(
    "m.mesh",
    "MeshVersionFormatted 2\nDimension 2\nVertices 6\n0 0 0\n1 0 0\n0 1 0\n0.5 0 0\n0.5 0.5 0\n0 0.5 0\nTrianglesP2 1\n1 2 3 4 5 6 0\nEnd\n",
  );
  writeFileSync("m.sol", "MeshVersionFormatted 2\nDimension 2\nSolAtVertices 6\n1 1\n0 1 0 0.25 0.25 0\nEnd\n");
  expect((await numbers("field m.sol -at 0.3 0.2"))[0]).toBeCloseTo(0.09, 14);
});

it("lines before the keyword of a file are skipped", async () => {
  for (const [command, name] of [
    ["branch", "square-heat.branch"],
    ["field", "square-P1.field"],
  ]) {
    writeFileSync(`log-${name}`, `#nu\n0.01\nsolver: 12 iterations\n${text(name)}`);
    expect(await output(`${command} log-${name} -max`)).toBe(await output(`${command} ${name} -max`));
  }
});
