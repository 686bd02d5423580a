// What solvers write by default.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { plainHdf5Tables } from "../../src/formats/containers/plain-hdf5.ts";
import { loadBranch, loadField, loadMesh, parseFields, parseMesh, RheokitError } from "../../src/index.ts";
import { memoryStore } from "../../src/text/byte-store.ts";
import { gridOf, writeGrid } from "../support/grids.ts";
import { answers, attempt, inCopyOfFixtures, numbers, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();
const write = (path, body) => {
  writeFileSync(path, body);
  return path;
};
const SQUARE = `<Topology TopologyType="Triangle"><DataItem Dimensions="2 3">0 1 2 0 2 3</DataItem></Topology>
  <Geometry GeometryType="XY"><DataItem Dimensions="4 2">0 0 1 0 1 1 0 1</DataItem></Geometry>`;
const xdmf = (body, head = "") => write("a.xdmf", `${head}<Xdmf><Domain>${body}</Domain></Xdmf>`);
const attribute = (name, dimensions, values, more = "") =>
  `<Attribute Name="${name}" ${more}><DataItem Dimensions="${dimensions}">${values}</DataItem></Attribute>`;

describe("XDMF", () => {
  it("gives FEniCS's own numbers", async () => {
    for (const file of ["p1", "p1ascii"])
      await answers(`field solvers/dolfin/${file}.xdmf -integral`, [], [1.21796875]);
    expect(await output("field solvers/dolfin/p2chk.xdmf -info")).toContain("P2 on");
    await answers("field solvers/dolfin/p2chk.xdmf -integral -at 0.7 0.4", [], [1.2375, 0.8423], 1e-5);
    await answers("field solvers/dolfinx/tagged.xdmf -domain 2 -integral", [], [2.113089963068974]);
    await answers(
      "branch solvers/dolfinx/heat.xdmf -integral",
      [],
      [0.05, 2.897279745625785, 0.1, 2.810334085166993, 0.15, 2.733781006185905],
    );
  });

  it("has its own order of Tensor6, and constants", async () => {
    xdmf(
      `<Grid>${SQUARE}${attribute("s", "2 6", "11 12 13 22 23 33 ".repeat(2), 'Center="Cell" AttributeType="Tensor6"')}${attribute("g", 1, 9, 'Center="Grid"')}</Grid>`,
    );
    await answers("field a.xdmf -integrate s[1][1] -integrate s[2][0] -integrate g", [], [22, 13, 9]);
  });

  it("takes hyperslabs of binary data, by an entity and a reference, in a list of times", async () => {
    write(
      "heavy.bin",
      Buffer.concat([Buffer.from("head"), Buffer.from(Float32Array.of(1, 1, 1, 1, 5, 5, 5, 5).buffer).swap32()]),
    );
    const step = (
      i,
    ) => `<Grid>${SQUARE}<Attribute Name="u"><DataItem ItemType="HyperSlab" Dimensions="1 4"><DataItem Dimensions="3 2">${i} 0 1 1 1 4</DataItem>
      <DataItem Reference="XML">/Xdmf/Domain/DataItem[@Name="all"]</DataItem></DataItem></Attribute></Grid>`;
    xdmf(
      `<DataItem Name="all" Format="Binary" Endian="Big" Seek="4" Dimensions="2 4">&Heavy;</DataItem>
      <Grid GridType="Collection" CollectionType="Temporal"><Time TimeType="List"><DataItem Dimensions="2">3 4</DataItem></Time>${step(0)}${step(1)}</Grid>`,
      '<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [ <!ENTITY Heavy "heavy.bin"> ]>',
    );
    await answers("branch a.xdmf -integral", [], [3, 1, 4, 5]);
  });

  it("has structured and mixed topologies, and blocks", async () => {
    xdmf(`<Grid><Topology TopologyType="3DCoRectMesh" Dimensions="2 2 3"/><Geometry GeometryType="ORIGIN_DXDYDZ"><DataItem Dimensions="3">0 0 10</DataItem>
      <DataItem Dimensions="3">3 2 1</DataItem></Geometry>${attribute("c", "1 1 2", "1 3", 'Center="Cell"')}</Grid>`);
    await answers("field a.xdmf -integral -integrate x -at 11.5 1 1", [], [24, 132, 3]);
    const beside = `<Topology Type="Mixed"><DataItem Dimensions="9">5 0 1 2 3 2 2 1 2</DataItem></Topology>
      <Geometry Type="X_Y"><DataItem Dimensions="4">1 3 3 1</DataItem><DataItem Dimensions="4">0 0 1 1</DataItem></Geometry>`;
    xdmf(
      `<Grid GridType="Collection" CollectionType="Spatial"><Grid Name="a">${SQUARE}</Grid><Grid Name="b">${beside}</Grid></Grid>`,
    );
    await answers("field -on a.xdmf -domain b -integrate 1", [], [2]);
    await answers("field -on a.xdmf -domain boundary -integrate 1", [], [8]);
  });

  it.each([
    ['<xi:include href="a.xdmf"/>', "loop"],
    ['<xi:include xpointer="element(/1/1/1)"/>', "loop"],
    ['<xi:include href="http://localhost/a.xdmf"/>', "no address on a network"],
    [
      `<Grid>${SQUARE}<Attribute Name="u"><DataItem Format="HDF" Dimensions="4">gone.h5:/u</DataItem></Attribute></Grid>`,
      "gone.h5",
    ],
  ])("refuses %s", async (body, message) => {
    expect(await refusal(`field ${xdmf(body)} -max`)).toContain(message);
  });
});

describe("HDF5", () => {
  it("that is cut short, or has a filter that we lack, gets one line", async () => {
    await answers("field solvers/made/packed.xdmf -mark gzip -integral", [], [361]);
    expect(await refusal("field solvers/made/packed.xdmf -mark lzf -max")).toContain("filter lzf");
    write("a.e", readFileSync("solvers/exodus/hex20.e").subarray(0, 30_000));
    expect(await refusal("field a.e -max")).toMatch(/a\.e: the HDF5 file ends early/);
    expect(await refusal("field solvers/dolfin/p1.h5 -max")).toContain(".xdmf");
  });

  it("in its oldest layout is found without the library, whatever byte is damaged", () => {
    const clean = readFileSync("solvers/dolfin/p1.h5");
    const tableIn = (bytes) => plainHdf5Tables("a.h5", memoryStore(bytes))("/Mesh/mesh/geometry");
    expect(tableIn(clean)).toMatchObject({ shape: [45, 2], type: "Float64" });
    const property = fc.property(fc.nat(clean.length - 1), fc.nat(255), (at, byte) => {
      expect(tableIn(Uint8Array.from(clean).with(at, byte))?.shape.reduce((a, b) => a * b) ?? 90).toBe(90);
    });
    fc.assert(property, { seed: 20, numRuns: 3000 });
  });

  it("is refused by name where there are no files", () => {
    expect(() => parseFields(readFileSync("solvers/exodus/hex20.e"))).toThrow(/HDF5/);
  });

  it("holds VTKHDF with pieces, steps and constants", async () => {
    await answers("branch solvers/made/steps.vtkhdf -mark T -integral -integrate power", [], [0.1, 2, 8, 0.2, 6, 10]);
    await answers("field solvers/made/steps.vtkhdf -domain boundary -integrate 1", [], [10]);
  });
});

describe("Exodus", () => {
  it.each([
    ["tri3", 3.75, 4.75],
    ["hex8", 4.25, 5.5],
    ["tetra10", 4, 4.75],
    ["hex20", 4.75, 6.75],
  ])("%s has steps, sets, vectors and globals", async (name, whole, right) => {
    const file = `solvers/exodus/${name}.e`;
    await answers(
      `branch ${file} -mark T -integral -integrate power`,
      [],
      [0, whole, 4, 0.5, 1.5 * whole, 9, 2, 3 * whole, 24],
    );
    await answers(`field ${file} -mark T -domain right -integral`, [], [right]);
    await answers(`field ${file} -domain glass -integrate disp[0]-disp_x`, [], [0]);
    await answers(`branch ${file} -mark power -max`, [], [0, 4, 0.5, 9, 2, 24]);
    await output(`branch ${file} -o copy.pvd`);
    expect(await output(`fieldcmp ${file} copy.pvd`)).toContain("the constant power");
  });

  it("opens a split run by its name, and misses a piece", async () => {
    await answers("field solvers/exodus/split-tetra4.e -domain boundary -integrate 1", [], [6]);
    for (const k of [0, 2]) copyFileSync(`solvers/exodus/split-tetra4.e.3.${k}`, `a.e.3.${k}`);
    expect(await refusal("field a.e -max")).toContain("2 of its 3 pieces");
  });

  it("goes on in a continuation, and stops before a step that is cut short", async () => {
    const bytes = readFileSync("solvers/exodus/tri3.e");
    write("a.e", bytes.subarray(0, -8));
    expect(await answers("branch a.e -mark power -max", [], [0, 4, 0.5, 9])).toContain("cut short");
    copyFileSync("solvers/exodus/hex8.e", "a.e-s002");
    expect(await answers("branch a.e -mark T -integral", [], [0, 4.25, 0.5, 6.375, 2, 12.75])).toContain(
      "starts again",
    );
  });
});

describe("CalculiX and Abaqus", () => {
  it.each(["hex20", "hex20bin"])("%s.frd has vectors, tensors and materials", async (name) => {
    await answers(`field solvers/ccx/${name}.frd -mark DISP -at 100 0 0`, [], [-0.01632, -0.1937, -2.14555e-5], 1e-5);
    await answers(`field solvers/ccx/${name}.frd -expr sqrt(1.5)*norm(dev(STRESS)) -max`, [], [30.327], 1e-4);
    await answers(`field solvers/ccx/${name}.frd -domain 2 -integrate 1`, [], [4000]);
  });

  it("gives the extremes of a result on some nodes, and the steps of a running job", async () => {
    const whole = text("solvers/ccx/heat.frd");
    write("a.frd", whole.replace(/( 100CL.{17}) {10}20(.*\n.*\n.*\n).*\n/, "$1          19$2"));
    expect(await answers("field a.frd -max", [], await numbers("field solvers/ccx/heat.frd -max"))).toContain(
      "no value on a part",
    );
    write("a.frd", whole.slice(0, -200));
    expect(await attempt("branch a.frd -toc")).toMatchObject({
      out: "# i t\n0 50\n1 100\n",
      err: expect.stringContaining("2 complete steps"),
    });
  });

  it("places the instances of parts, with their sets and surfaces, in any letter case", async () => {
    mkdirSync("mesh");
    write("mesh/nodes.txt", "10, 0, 0\n20, 2, 0\n30, 2, 1\n40, 0, 1\n");
    write(
      "a.inp",
      `** a plate\n*Part, name=Plate\n*node\n*include, input=mesh/nodes.txt\n*Element, type=cps4r,\n elset=All\n5, 10, 20,\n30, 40\n*Surface, name=end\nALL, S2\n*End Part
*Assembly, name=A\n*Instance, name=One, part=plate\n*End Instance\n*Instance, name=Two, part=Plate\n10, 0, 0\n10, 0, 0, 10, 0, 1, 90\n*End Instance
*Nset, nset=tips, instance=Two, generate\n20, 30, 10\n*Surface, name=skin\nOne.all,\n*Element, type=SPRINGA\n1, One.10, Two.10\n*End Assembly\n`,
    );
    expect(await answers("field -on a.inp -domain Two.end -integrate [1,x,y]", [], [1, 9.5, 2])).toContain("SPRINGA");
    await answers("field -on a.inp -domain TIPS -integrate y", [], [4]);
    await answers("field -on a.inp -domain skin -integrate 1", [], [6]);
    expect((await attempt("field -on a.inp -domain end -integrate 1")).err).toContain("One.end (1D), Two.end (1D)");
    expect(await refusal(`geo ${write("b.inp", "*INCLUDE, INPUT=b.inp\n")} -size`)).toContain("loop");
    expect(await refusal(`geo ${write("b.inp", "*NODE\n1, 0, 0\n*NGEN\n1, 5\n")} -size`)).toMatch(/b.inp:3: \*NGEN/);
  });
});

describe("VTK", () => {
  it("has OpenFOAM's patches as domains with their own values", async () => {
    await answers(
      "branch solvers/openfoam/hex/hex.vtm.series -cells -domain inlet -integrate dot(U,n)",
      [],
      [0, -0.375, 0.1, -0.375, 0.2, -0.375],
      1e-6,
    );
    await answers(
      "field solvers/openfoam/dual/dual_10.vtm -cells -domain outlet -integrate dot(U,n)",
      [],
      [0.375],
      1e-5,
    );
    expect(await output("branch solvers/openfoam/hex/hex_10.vtm -toc")).toBe("# i t\n0 0.2\n");
  });

  it("counts a polyhedron as one cell", async () => {
    const file = "solvers/openfoam/dual/dual_10/internal.vtu";
    const count = Number(/NumberOfCells='(\d+)'/.exec(text(file))[1]);
    expect(await output(`geo ${file} -size`)).toBe(`size = ${count}\n`);
    expect((await output(`field ${file} -cells -mark p -csv`)).trim().split("\n")).toHaveLength(count + 1);
    await answers(`field ${file} -domain boundary -integrate 1`, [], [7], 1e-6);
  });

  it("cuts a polyhedron that is not convex, with faces either way round, exactly for a linear field", async () => {
    const outline = [
      [0, 0],
      [6, 0],
      [6, 1],
      [1, 1],
      [1, 6],
      [0, 6],
    ];
    const points = [0, 1].flatMap((z) => outline.map((point) => [...point, z]));
    const faces = [
      [0, 1, 2, 3, 4, 5],
      [6, 7, 8, 9, 10, 11],
      ...outline.map((_, i) => [i, (i + 1) % 6, ((i + 1) % 6) + 6, i + 6]),
    ];
    const pointData = { u: points.map(([x, y, z]) => x + 2 * y + z) };
    for (const cell of [
      [42, faces.length, ...faces.flatMap((face) => [face.length, ...face])],
      [16, ...points.keys()],
    ]) {
      writeGrid("a.vtu", { points, cells: [[16, ...points.keys()]], pointData });
      const legacy = `# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 12 double\n${points.flat().join(" ")}\nCELLS 1 ${cell.length}\n${cell.length - 1} ${cell.slice(1).join(" ")}
CELL_TYPES 1\n${cell[0]}\nPOINT_DATA 12\nSCALARS u double\nLOOKUP_TABLE default\n${pointData.u.join(" ")}\n`;
      await answers(`field ${write("a.vtk", legacy)} -integrate 1 -integrate sqr(u-x-2*y-z)`, [], [11, 0]);
    }
    const arrays = {
      face_connectivity: faces.flat(),
      face_offsets: [6, 12, 16, 20, 24, 28, 32, 36],
      polyhedron_to_faces: [...faces.keys()],
      polyhedron_offsets: [8],
    };
    const added = Object.entries(arrays).map(
      ([name, list]) => `<DataArray type="Int64" Name="${name}">${list.join(" ")}</DataArray>`,
    );
    write(
      "b.vtu",
      text("a.vtu")
        .replace(">16<", ">42<")
        .replace("</Cells>", `${added.join("")}</Cells>`),
    );
    await answers("field b.vtu -integrate 1", [], [11]);
  });

  it("takes points with no cells, and GetFEM's sizes", async () => {
    await answers("field solvers/made/cloud.vtu -max", [], [9]);
    await answers("field solvers/getfem/tri1.vtu -integral", [], [2.8], 1e-6);
  });

  it("has a constant for field data of one number, which fieldcmp compares", async () => {
    const [a, b] = [2, 3].map((g) =>
      writeGrid(`${g}.vtu`, { ...gridOf("triangle", 1, 1, { u: () => 1 }), fieldData: { g: [g] } }),
    );
    await answers(`field ${a} -integrate g*u`, [], [2]);
    expect(await attempt(`fieldcmp ${a} ${b}`)).toMatchObject({ status: 1, out: expect.stringContaining("mark g") });
  });

  it("says which components a composed tensor lacks", async () => {
    writeGrid("a.vtu", gridOf("triangle", 1, 1, { s_xx: () => 1, s_yy: () => 2, s_xy: () => 3 }));
    expect(await answers("field a.vtu -mark s -at 0.5 0.5 0", [], [1, 3, 2])).toContain("no zz of s");
    await answers("branch a.vtu -max", [], [0, 1, 2, 3]);
  });
});

it("list-based views have steps, and ours come back", async () => {
  await answers(
    "branch solvers/getdp/time.pos -integral",
    [],
    [0, 0.1017916269516891, 0.1, 0.9423188197667544, 0.2, 1.400267255581593, 0.3, 1.684338730062144],
  );
  await answers("field solvers/getfem/tri1.pos -mark T -integral", [], [2.8], 1e-5);
  for (const name of ["square-P1d", "square-P1-vector", "cube-P1"]) {
    await output(`field ${name} -o a.pos`);
    await answers("field a.pos -integral -norm h1", [], await numbers(`field ${name} -integral -norm h1`));
  }
});

it("a binary medit solution goes with its mesh", async () => {
  copyFileSync("solvers/freefem/cubeb.meshb", "a.meshb");
  const { nodes, vertexCount } = await loadMesh("a.meshb");
  const words = (...list) => Buffer.from(Int32Array.from(list).buffer);
  const xs = Buffer.from(nodes.filter((_, i) => i % 3 === 0).buffer);
  write("a.solb", Buffer.concat([words(1, 2, 3, 20, 3, 62, 40 + xs.length, vertexCount, 1, 1), xs, words(54, 0)]));
  await answers("field a.solb -integral", [], [0.5]);
});

it("numbered files are a series in numerical order", async () => {
  expect((await numbers("branch solvers/freefem/heat*.vtu -max")).filter((_, i) => i % 2 === 0)).toEqual([8, 9, 10]);
  for (const t of ["0.5", "0.25"]) await output(`field square-P1 -expr ${t} -o at${t}.field`);
  await answers("branch at0.5.field at0.25.field -max", [], [0.25, 0.25, 0.5, 0.5]);
});

it.each([
  ["a.cgns", "CGNS"],
  ["a.med", "MED"],
  ["a.bdf", "Nastran"],
  ["a.case", "EnSight"],
  ["a.odb", "Abaqus"],
])("%s is named", async (name, format) => {
  for (const command of ["field", "geo", "branch"])
    expect(await refusal(`${command} ${write(name, "something\n")} -info`)).toContain(format);
});

it("the library and the pictures take them", async () => {
  expect((await loadField("solvers/exodus/hex8.e", { mark: "disp" })).kind).toBe("vector");
  expect([...(await loadBranch("solvers/ccx/heat.frd")).steps].map(({ value }) => value)).toEqual([50, 100, 150]);
  expect(await output("field solvers/ccx/hex20.frd -html")).toContain("<canvas");
});

it.each([
  "exodus/tri3.e",
  "ccx/hex20bin.frd",
  "ccx/heat.frd",
  "ccx/hex8.inp",
  "dolfin/p1ascii.xdmf",
  "getfem/tri1.pos",
  "freefem/cubeb.meshb",
])("%s with any byte changed is read, or refused by a typed error", (name) => {
  const clean = readFileSync(`solvers/${name}`);
  const property = fc.property(fc.nat(clean.length - 1), fc.nat(255), (at, byte) => {
    try {
      expect(parseMesh(Uint8Array.from(clean).with(at, byte)).elementCount).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(RheokitError);
    }
  });
  fc.assert(property, { seed: 20, numRuns: 100 });
});
