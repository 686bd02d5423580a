import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  compare,
  grid,
  integrate,
  interpolate,
  loadBranch,
  loadField,
  loadMesh,
  restrict,
  saveField,
  saveMesh,
  space,
} from "../../src/index.ts";
import { largestGap, polynomial, SHAPE_NAMES, unevenBox } from "../support/meshes.ts";
import { attempt, inCopyOfFixtures, numbers, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();
const MESHES = [
  "line",
  "square",
  "step",
  "both",
  "cube",
  "wedges",
  "hexes",
  "mixed3",
  "ball2",
  "ballq",
  "curvedT",
  "sphere",
  "circle",
];
const domainSizes = (mesh) =>
  mesh.domains.map(({ name, dimension, indices }) => `${name} ${dimension} ${indices.length}`);

describe("round trips", () => {
  it.each([...MESHES, "rz"])("%s is printed as it was read", async (name) => {
    const words = (content) => content.trim().split(/\s+/);
    expect(words(await output(`geo ${name} -geo`))).toEqual(words(text(`${name}.geo`)));
  });

  it.each([...MESHES.flatMap((name) => [`${name} msh`, `${name} vtk`, `${name} geo.gz`]), "rz msh"])(
    "%s keeps the mesh and its domains",
    async (pair) => {
      const [name, suffix] = pair.split(" ");
      const mesh = await loadMesh(name);
      await saveMesh(mesh, `copy.${suffix}`);
      const notes = [];
      const copy = await loadMesh(`copy.${suffix}`, { note: (note) => notes.push(note) });
      expect(compare(mesh, copy)).toMatchObject({ agree: true });
      expect({ notes, domains: domainSizes(copy) }).toEqual({ notes: [], domains: domainSizes(mesh) });
    },
  );

  it("bamg keeps the domains that one label can hold, and names the rest", async () => {
    const { out, err } = await attempt("geo square -bamg");
    writeFileSync("copy.bamg", out);
    const copy = await loadMesh("copy.bamg");
    expect(err).toContain("left out boundary, interface2");
    expect(domainSizes(copy).sort()).toEqual(
      domainSizes(await loadMesh("square"))
        .filter((line) => !/boundary|interface2/.test(line))
        .sort(),
    );
  });

  it.each(SHAPE_NAMES.flatMap((shape) => ["P0", "P1", "P2", "P4"].map((basis) => [shape, basis])))(
    "VTK keeps a field on %s elements in %s",
    async (shape, basis) => {
      const field = interpolate(space(unevenBox(shape, 2), basis), polynomial(3));
      await saveField(field, "copy.vtk");
      const copy = await loadField("copy.vtk");
      expect(copy.spaceName).toBe(basis);
      expect(largestGap(interpolate(field.space, copy).values, field.values)).toBeLessThan(1e-12);
    },
  );

  it.each(["square-P1-vector", "square-P1-tensor"])("VTK keeps %s", async (name) => {
    const field = await loadField(name);
    await saveField(field, "copy.vtk");
    expect(await loadField("copy.vtk")).toMatchObject({ spaceName: field.spaceName, values: field.values });
  });

  it("a branch is printed as it was read", async () => {
    expect(await output("branch square-flow -branch")).toBe(text("square-flow.branch").replaceAll("\n\n#p", "\n#p"));
    const branch = await loadBranch("square-flow");
    expect([...branch.steps].map(({ value, fields }) => [value, fields.length])).toEqual([
      [0, 2],
      [0.25, 2],
      [0.001, 2],
    ]);
  });
});

describe(".geo", () => {
  it("-upgrade numbers sides in order of first appearance", async () => {
    writeFileSync(
      "one.geo",
      "mesh 4 header dimension 2 nodes 3 triangles 1 end header 0 0 1 0 0 1 t p1 0 1 2 domain a 1 1 2 e 1 0 e 1 2",
    );
    expect(await output("geo -upgrade one")).toContain("e\t0 1\ne\t1 2\ne\t2 0\n\ndomain\na\n2 1 2\n-0\n1\n");
  });

  it("shapes that alternate are grouped, and domains follow them", async () => {
    writeFileSync(
      "m.geo",
      "mesh 4 header dimension 2 nodes 5 triangles 1 quadrangles 1 end header 0 0 1 0 1 1 0 1 2 0 q 0 1 2 3 t 1 4 2 domain big 2 2 1 0",
    );
    expect(integrate(restrict(await loadMesh("m"), "big"), 1)).toBeCloseTo(1, 14);
  });

  it("a grid has Rheolef's numbering", async () => {
    expect(await output("mkgeo_grid -t 4 -region -corner")).toBe(text("square.geo"));
    expect(await output("mkgeo_grid -T 2")).toBe(text("cube.geo"));
    expect(() => grid("triangle", { counts: [3], region: true })).toThrow("even");
  });
});

describe(".field", () => {
  it("version 2 has blocks, which are interleaved", async () => {
    const stored = text("square-v2vector.field").split("end header")[1].trim().split(/\s+/).map(Number);
    expect([...(await loadField("square-v2vector")).component(1).values]).toEqual(stored.slice(25));
  });

  it("a product gives its factors", async () => {
    const values = [...Array(82).keys()].join("\n");
    writeFileSync("p.field", `field 2 header constitution vector(P1(square))*P0(square) size 82 end header ${values}`);
    expect(await output("field p -field")).toMatch(
      /constitution \(P1\{square\}\*P1\{square\}\)\*P0\{square\}\n[^$]*\n24\n\n25\n[^$]*\n49\n\n50\n/,
    );
    expect(await output("field p -comp 0 -field")).toContain("vector[d=2](P1)\n\n0\n25\n1\n");
    expect(await numbers("field p -comp 1 -min")).toEqual([50]);
    expect(await refusal("field p -integral")).toContain("-comp");
  });

  it.each(["bubble", "P3[fekete]", "B2", "RT0"])(
    "%s works for values, and is refused by name for the rest",
    async (basis) => {
      writeFileSync("u.field", `field\n1 2\nsquare\n${basis}\n\n0.26\n-1\n`);
      expect(await output("field u -round 0.5 -field")).toBe(`field\n1 2\nsquare\n${basis}\n\n0.5\n-1\n`);
      expect(await refusal("field u -proj -max")).toContain(basis);
    },
  );
});

describe("bamg", () => {
  it("gives edge names in order of appearance, and vertex and region names in increasing order", async () => {
    writeFileSync("a.geo", await output("bamg2geo plate.dmn plate.bamg"));
    expect(domainSizes(await loadMesh("a"))).toEqual(["wall 1 7", "outlet 1 1", "step 1 4", "inlet 1 2", "hole 1 4"]);
    writeFileSync("b.geo", await output("bamg2geo halves corners"));
    expect([...restrict(await loadMesh("b"), "c").nodes]).toEqual([1, 0]);
    writeFileSync("c.geo", await output("bamg2geo halves regions"));
    expect(restrict(await loadMesh("c"), "west").bounds().max).toEqual([0.5, 1]);
  });

  it("takes the older options", async () => {
    expect(await output("bamg2geo plate")).toContain("unnamed140");
    expect(await output("bamg2geo plate -Cl rim")).toContain("rim\n2 1 18\n");
    writeFileSync("s.geo", await output("bamg2geo -noupgrade plate plate"));
    expect(text("s.geo")).not.toContain("edges");
    writeFileSync("full.geo", await output("bamg2geo plate plate"));
    expect(await output("geo -upgrade s")).toBe(await output("geo full -geo"));
  });

  it.each([
    [
      "1999 bamg",
      'MeshVersionFormatted 0 Geometry "a b" Dimension 2 Vertices 3 0 0 1 1 0 1 0 1 1\nEdges 2\n1 2 7 0\n2 3 7 0\nTriangles 1 1 2 3 0\nOdd 2 1.5 2\nEnd',
    ],
    ["FreeFem", "3 1 2\n0 0 1\n1 0 1\n0 1 1\n1 2 3 0\n1 2 7\n2 3 7\n"],
  ])("recognises a %s mesh by content", async (_, content) => {
    writeFileSync("m.txt", content);
    expect(domainSizes(await loadMesh("m.txt"))).toEqual(["unnamed7 1 2"]);
  });
});

describe("gmsh", () => {
  const file = (nodes, elements, more = "") =>
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${more}$Nodes\n${nodes.length}\n${nodes.join("\n")}\n$EndNodes\n$Elements\n${elements.length}\n${elements.join("\n")}\n$EndElements\n`;

  it.each(["disc1_v2bin", "disc1_v4", "disc1_v4bin"])("%s is the same mesh as in text", async (name) => {
    expect(compare(await loadMesh("disc1.msh"), await loadMesh(`${name}.msh`))).toMatchObject({ agree: true });
  });

  it("mends scattered tags, unused nodes, inverted and repeated elements, and names", async () => {
    const names =
      '$PhysicalNames\n2\n1 1 "hot wall"\n2 1 "hot wall"\n$EndPhysicalNames\n$Comments\n$Nodes\n$EndComments\n';
    const elements = [
      "1 1 2 1 1 90 7",
      "2 2 2 1 1 90 3000000000 7",
      "3 2 2 2 1 90 3000000000 7",
      "4 2 2 0 1 7 12 3000000000",
    ];
    writeFileSync("m.msh", file(["90 0 0 0", "7 1 0 0", "5 9 9 0", "3000000000 0 1 0", "12 1 1 0"], elements, names));
    const { out, err } = await attempt("msh2geo m");
    expect(err).toMatch(/renumbered.*\n.*turned 1 inverted.*\n.*dropped 1 node/);
    writeFileSync("m.geo", out);
    expect(await output("geo m.geo -check -size")).toBe("size = 2\n");
    expect(domainSizes(await loadMesh("m.geo"))).toEqual(["hot_wall 1 1", "hot_wall_2 2 1", "unnamed2 2 1"]);
  });

  it("completes an eight-node quadrangle by its own polynomial", async () => {
    const nodes = ["0 0", "1 0", "1 1", "0 1", "0.5 -0.3", "1 0.5", "0.5 1", "0 0.5"].map(
      (point, i) => `${i + 1} ${point} 0`,
    );
    writeFileSync("m.msh", file(nodes, ["1 16 0 1 2 3 4 5 6 7 8"]));
    expect([...(await loadMesh("m.msh")).nodes.slice(-2)]).toEqual([0.5, 0.35]);
  });

  it("refuses a pyramid by name", async () => {
    writeFileSync("m.msh", file(["1 0 0 0"], ["1 7 0 1 1 1 1 1"]));
    expect(await refusal("msh2geo m")).toMatch(/m\.msh:10: .*pyramid/);
  });

  it("keeps domains of triangles and of quadrangles on their faces", async () => {
    writeFileSync("m.geo", await output("msh2geo wedgep1"));
    const mesh = await loadMesh("m.geo");
    expect(
      ["base", "lid"].map((name) => restrict(mesh, name).bounds()).map(({ min, max }) => [min[2], max[2]]),
    ).toEqual([
      [0, 0],
      [0.75, 0.75],
    ]);
  });
});

it("a vector goes to gmsh with its values", async () => {
  expect(await output("field square-P1-vector -gmsh")).toContain("\n3\n25\n1 0.294043836551856 0.125 0\n");
});

it("a field from a VTK file gets a mesh of its own, beside the user's", async () => {
  const before = text("square.geo");
  writeFileSync("square.vtk", await output("field square-P1 -vtk"));
  writeFileSync("a.field", await output("field square.vtk -field"));
  writeFileSync("b.branch", await output("branch -if vtk square -branch"));
  expect(await output("field a -get-geo")).toBe("square-mesh\n");
  expect(await output("field b.branch -integral")).toBe(await output("field square-P1 -integral"));
  expect(text("square.geo")).toBe(before);
});
