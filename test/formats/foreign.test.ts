import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { loadField, loadMesh } from "../../src/index.ts";
import { attempt, inCopyOfFixtures, numbers, output, refusal } from "../support/workspace.ts";

inCopyOfFixtures();
const legacy = (body) =>
  writeFileSync("a.vtk", `# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET ${body.replaceAll("|", "\n")}\n`);
const POINTS = "POINTS 4 float|0 0 0 1 0 0 1 1 0 0 1 0";
const SQUARE = `UNSTRUCTURED_GRID|${POINTS}|CELLS 2 8|3 0 1 2|3 0 2 3|CELL_TYPES 2|5 5`;
const scalars = (name, type, values) => `SCALARS ${name} ${type}|LOOKUP_TABLE default|${values}`;

it("ghost cells are left out, with a note", async () => {
  legacy(`${SQUARE}|CELL_DATA 2|${scalars("c", "float", "1 9")}|${scalars("vtkGhostType", "unsigned_char", "0 1")}`);
  expect(await attempt("field a.vtk -integral -max")).toMatchObject({
    out: expect.stringMatching(/^(0\.5\n1|1\n0\.5)\n$/),
    err: expect.stringContaining("ghost"),
  });
});

it("the cell data of POLYDATA goes to lines before polygons, whatever the order in the file", async () => {
  legacy(`POLYDATA|${POINTS}|POLYGONS 1 5|4 0 1 2 3|LINES 1 3|2 0 1|CELL_DATA 2|${scalars("c", "float", "7 3")}`);
  expect(await numbers("field a.vtk -integral")).toEqual([3]);
});

it("arrays of bits and of colours do not hide the next one", async () => {
  legacy(
    `${SQUARE}|POINT_DATA 4|${scalars("b", "bit", "0 1 1 0")}|COLOR_SCALARS rgb 1|0 0.5 0.5 1|${scalars("u", "float", "2 2 2 2")}`,
  );
  expect([await numbers("field a.vtk -mark b -integral"), await numbers("field a.vtk -mark u -integral")]).toEqual([
    [0.5],
    [2],
  ]);
});

it("a tensor that is not symmetric is kept whole", async () => {
  legacy(`${SQUARE}|CELL_DATA 2|TENSORS s float|1 2 0 3 4 0 0 0 0|1 2 0 3 4 0 0 0 0`);
  expect(await numbers("field a.vtk -at 0.2 0.1")).toEqual([1, 2, 3, 4]);
  expect(await output("field -on square -expr [[1,2],[3,4]] -field")).toContain("unsymmetric_tensor[d=2](P1)");
});

it("a negative physical tag reverses its members", async () => {
  const flux = (tag) => {
    const sections = {
      MeshFormat: "4.1 0 8",
      PhysicalNames: '1|1 1 "floor"',
      Entities: `0 1 1 0|1 0 0 0 1 0 0 1 ${tag} 0|1 0 0 0 1 1 0 1 2 0`,
      Nodes: "1 3 1 3|2 1 0 3|1|2|3|0 0 0|1 0 0|0 1 0",
      Elements: "2 2 1 2|1 1 1 1|1 1 2|2 1 2 1|2 1 2 3",
    };
    writeFileSync(
      "a.msh",
      Object.entries(sections)
        .map(([name, body]) => `$${name}\n${body.replaceAll("|", "\n")}\n$End${name}\n`)
        .join(""),
    );
    return loadMesh("a.msh").then((mesh) => mesh.domain("floor").reversed[0]);
  };
  expect(await flux(-1)).toBe(1 - (await flux(1)));
});

it("medit's second-order tetrahedra are read, and other elements are never skipped", async () => {
  const corners = "0 0 0|1 0 0|0 1 0|0 0 1|.5 0 0|.5 .5 0|0 .5 0|0 0 .5|.5 0 .5|0 .5 .5|".replaceAll("|", " 0\n");
  const write = (section) =>
    writeFileSync(
      "a.mesh",
      `MeshVersionFormatted 2\nDimension 3\nVertices 10\n${corners}${section} 1\n1 2 3 4 5 6 7 8 9 10 0\nEnd\n`,
    );
  write("TetrahedraP2");
  expect((await numbers("field -on a.mesh -integrate 6"))[0]).toBeCloseTo(1, 14);
  write("PrismsP2");
  expect(await refusal("geo a.mesh -size")).toContain("PrismsP2");
});

it.each([
  ["own.vtu", "vector[d=2](P2)", [0.4, 0.09]],
  ["own.msh", "P2d", [0.12]],
])("%s, of format version 2, opens whole", async (name, spaceName, values) => {
  const field = await loadField(`results/${name}`);
  const namesOf = ({ domains }) => domains.map((domain) => domain.name);
  expect([field.spaceName, namesOf(field.mesh)]).toEqual([spaceName, namesOf(await loadMesh("both"))]);
  expect(field.componentsAt([0.3, 0.4])).toEqual(values.map((value) => expect.closeTo(value, 12)));
});

it("a point of a cloud is found by its six printed digits", async () => {
  legacy(`POLYDATA|POINTS 3 double|0 0 0 1 0.333333333333 0 2 1 0|POINT_DATA 3|${scalars("c", "float", "1 5 9")}`);
  expect(await numbers("field a.vtk -at 1 0.333333")).toEqual([5]);
  expect(await refusal("field a.vtk -at 1 0.4")).toContain("outside");
});
