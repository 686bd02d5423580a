// The right field, in its right shape, counted once.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { xz } from "@napi-rs/lzma";
import { describe, expect, it } from "vitest";
import { xzLength } from "../../src/formats/vtk/xml/xz-length.ts";
import { loadField, restrict } from "../../src/index.ts";
import { gridOf, writeGrid, writeIndex } from "../support/grids.ts";
import { answers, attempt, inCopyOfFixtures, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();
const made = (name) => `solvers/made/${name}`;
const FOAM = "solvers/openfoam/hex/hex_10/internal.vtu";
const constant = (path, value, n = 2, name = "u") => writeGrid(path, gridOf("triangle", n, 1, { [name]: () => value }));

describe("the field", () => {
  it("is no label or bookkeeping array, unless there is nothing else", async () => {
    expect(await answers("field solvers/freefem/default.vtu -integral", [], [2.1940236], 1e-6)).toBe("");
    await answers("field solvers/dolfinx/two.pvd -integral", [], [3]);
    await answers(`field ${writeGrid("a.vtu", gridOf("triangle", 2, 1, {}, { matId: () => 4 }))} -max`, [], [4]);
  });

  it("is named when there were several", async () => {
    expect(await answers(`field ${made("pu.vtu")} -max`, [], [7])).toContain("took the field p");
  });

  it("called u is u in a formula, unless another is marked", async () => {
    expect(await answers(`field ${made("pu.vtu")} -cut -integrate`, "dot(u, n)", [0.5])).toContain(
      "not the first one, p",
    );
    expect(await answers(`field ${made("pu.vtu")} -mark p -integrate u`, [], [7])).toContain("u is the marked field p");
    await answers(`branch ${made("pu.vtu")} -comp 0 -integrate u`, [], [0, 0.5]);
  });

  it("called e beats the constant", async () => {
    expect(await answers("field solvers/getdp/e2.pos -integrate dot(e,e)", [], [2.950675549326462])).toContain(
      "not the constant",
    );
  });

  it("on cells takes the plain name with -cells", async () => {
    await answers(`field ${FOAM} -cells -integrate p`, [], [0.53873073902], 1e-6);
    expect(await answers(`field ${FOAM} -mark p_2 -integral`, [], [0.53873073902], 1e-6)).toBe("");
    expect((await attempt(`field ${FOAM} -mark p -integral`)).err).toContain("-cells");
  });

  it("is the last one marked, with a note", async () => {
    expect(await answers(`field ${made("pu.vtu")} -mark u -mark p -max`, [], [7])).toContain("only the last counts: p");
  });

  it("has domains by the usual names of labels", async () => {
    await answers(`field ${made("geomids.vtu")} -domain unnamed102 -integrate 1`, [], [0.5]);
    await answers("field solvers/sfepy/heat.3.vtk -domain unnamed2 -integrate T*mat_id/2", [], [0.16026956017635643]);
  });
});

describe("its shape", () => {
  it("is the declared one for dev, I and components, and the flat one in print", async () => {
    const mises = ["-integrate", "sqrt(1.5)*norm(dev(s))", "-integrate", "sqrt(1.5)*norm(s - tr(s)/3*I)"];
    await answers(`field ${made("ps.vtu")}`, mises, [100, 100]);
    await answers(
      `field ${made("ps.vtu")} -integrate dot(v,w) -integrate v[2] -integrate 2*s`,
      [],
      [1 / 3, 0, 200, 0, 0],
    );
    await answers(`field ${made("ps.vtu")} -mark s -comp zz -max`, [], [0]);
    expect(await answers(`field ${made("ps.vtu")} -integrate det(s)`, [], [0])).toContain("2×2");
  });

  it("is that of the widest step throughout a series", async () => {
    await answers(`branch ${made("k.pvd")} -at 0.5 0.5`, [], [0, 0, 0, 0, 0, 0, 0, 1, 1, 4, 2, 0, 0, 3]);
    expect(await output(`branch ${made("k.pvd")} -csv`)).toMatch(/^t,x,y,s_00,s_01,s_11,s_02,s_12,s_22\n/);
  });

  it("follows the names of components, or -tensor-order", async () => {
    await answers(`field ${made("voigt.vtu")} -integrate S[0][1] -integrate S[1][2]`, [], [12, 23]);
    await answers(
      "field solvers/sfepy/beam.vtu -mark cauchy_stress -comp 02 -integral -tensor-order xx,yy,zz,xy,xz,yz",
      [],
      [-0.1324990760538641],
    );
    const line = "field solvers/dolfinx/gradu.pvd -integrate gradU[1][0]";
    expect(await answers(`${line} -tensor-order xx,xy,yx,yy`, [], [-0.1656530996648045])).toBe("");
    expect((await attempt(line)).err).toContain("-tensor-order xx,xy,yx,yy");
    expect(await refusal(`field ${made("ps.vtu")} -mark g9 -max -tensor-order xx,xy,yx,yy`)).toContain(
      "more of its 9 columns",
    );
  });

  it("keeps the values of cells of lower dimension", async () => {
    await answers(
      `field ${made("frac.vtu")} -domain unnamed1 -integral -integrate v*x`,
      [],
      [100 * Math.SQRT2, 50 * Math.SQRT2],
    );
    await answers(
      `field ${made("frac.vtu")} -domain unnamed1 -expr 2*v -max -integrate u`,
      [],
      [200, 200 * Math.SQRT2],
    );
    expect(await answers(`field ${made("frac.vtu")} -max`, [], [1])).toContain("-domain cells1d");
    expect([...restrict(await loadField(made("frac.vtu")), "unnamed1").values]).toEqual([100]);
    expect(await attempt(`fieldcmp ${made("l1.vtu")} ${made("l2.vtu")}`)).toMatchObject({
      status: 1,
      out: expect.stringContaining("on cells1d"),
    });
  });

  it("has a beam that is no side of any element as a domain", async () => {
    const points = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [4, 0, 0],
    ];
    writeGrid("a.vtu", {
      points,
      cells: [
        [5, 0, 1, 2],
        [3, 1, 3],
      ],
      pointData: { T: [0, 1, 0, 4] },
      cellData: { k: [1, 2], matId: [1, 2] },
    });
    expect(await answers("field a.vtu -mark T -domain unnamed2 -max -integrate k*T", [], [4, 15])).toBe("");
    await answers("field a.vtu -domain unnamed2 -expr k*grad(T)[0] -integral -integrate u", [], [6, 6]);
  });

  it("keeps the values of a gmsh view on lines", async () => {
    const lines =
      "$MeshFormat|2.2 0 8|$EndMeshFormat|$Nodes|3|1 0 0 0|2 2 0 0|3 0 1 0|$EndNodes|$Elements|2|1 1 2 7 1 1 2|2 2 2 8 1 1 2 3|$EndElements";
    writeFileSync("a.msh", `${lines}|$ElementData|1|"q"|1|0|3|0|1|2|1 50|2 1|$EndElementData|`.replaceAll("|", "\n"));
    await answers("field a.msh -domain unnamed7 -integral -integrate q", [], [100, 100]);
  });

  it("is named by fieldcmp where it cannot be compared", async () => {
    writeGrid("a.vtu", { ...gridOf("triangle", 2, 1, { u: () => 1 }), fieldData: { axis: [[0, 0, 1]] } });
    expect(await output("fieldcmp a.vtu a.vtu")).toContain("not compared in a.vtu: the array axis");
  });

  it("has a row for each node of the file", async () => {
    const file = "solvers/ccx/hex20-converted.vtu";
    const rows = (await output(`field ${file} -mark RF -csv`)).trim().split("\n").length - 1;
    expect(rows).toBe(Number(/NumberOfPoints="(\d+)"/.exec(text(file))[1]));
  });
});

describe("files at one time", () => {
  it("are more fields if their cells are the same", async () => {
    expect(
      await answers(
        "branch solvers/dolfin/both.pvd -mark T -integral",
        [],
        [0.05, 1.1374355199047455, 0.1, 1.0716204467901664],
      ),
    ).toBe("");
  });

  it.each([2, 3])("are a restart if they repeat a field, on a mesh of %i intervals", async (n) => {
    writeIndex("a.pvd", [
      ["0.1", constant("a.vtu", 1)],
      ["0.100000001", constant("b.vtu", 5, n)],
    ]);
    expect(await answers("branch a.pvd -integral", [], [0.1, 5])).toContain("took the later");
  });

  it("count once where they overlap", async () => {
    await answers(`field ${made("o.pvti")} -integral`, [], [8]);
    await answers("field solvers/dolfinx/two.pvd -integrate kappa*T", [], [5.113089963068974]);
  });
});

describe("a series", () => {
  it("of another program goes in order of time, and ours in its own", async () => {
    writeIndex("a.pvd", [
      [10, constant("a.vtu", 1)],
      [2, constant("b.vtu", 2)],
    ]);
    await answers("branch a.pvd -max", [], [2, 2, 10, 1]);
    writeFileSync(
      "turn.branch",
      text("square-heat.branch").replace(/^#t .*/gm, (_, at) => `#t ${at % 2}`),
    );
    await output("branch turn -o turn.pvd");
    expect(await output("branch turn.pvd -integral")).toBe(await output("branch turn -integral"));
  });

  it("passes over steps that lack the field", async () => {
    for (const question of ["-integral", "-mark T -integral", "-integrate T"])
      expect(
        await answers(
          `branch solvers/dolfinx/meshfirst.pvd ${question}`,
          [],
          [0.05, 2.897279745625785, 0.1, 2.810334085166993],
        ),
      ).toContain("passed over 1 step");
    await answers("field solvers/dolfinx/meshfirst.pvd -integral", [], [2.897279745625785]);
    expect(await refusal("branch solvers/dolfinx/meshfirst.pvd -mark none -max")).toContain('no array "none"');
  });

  it("that is still being written gives its earlier rows", async () => {
    const listed = [
      [0, constant("a.vtu", 1)],
      [1, constant("b.vtu", 2)],
    ];
    writeFileSync("half.vtu", text("b.vtu").slice(0, 300));
    for (const last of ["half.vtu", "none.vtu"]) {
      writeIndex("a.pvd", [...listed, [2, last]]);
      expect(await answers("branch a.pvd -max", [], [0, 1, 1, 2])).toContain(last);
      writeIndex("a.pvd", [...listed, [0.5, last]]);
      expect(await refusal("branch a.pvd -max")).toContain(last);
    }
    writeIndex("a.pvd", listed, '<DataSet timestep="2" fi');
    expect(await answers("branch a.pvd -max", [], [0, 1, 1, 2])).toContain("not closed");
  });

  it("is not written over a later input, nor over a stranger", async () => {
    writeIndex("all.pvd", [
      [0, constant("first.vtu", 1)],
      [1, constant("run-0.vtu", 2)],
    ]);
    expect(await refusal("branch all.pvd -extract 0 -o run.pvd")).toContain("overwrite an input");
    copyFileSync("first.vtu", "out-0.vtu");
    expect((await attempt("branch all.pvd -o out.pvd")).err).toContain("moved your out-0.vtu to out-0.vtu~");
    await output("branch all.pvd -o out.pvd");
    expect([text("out-0.vtu~"), existsSync("out-0.vtu~~"), existsSync("out-1.vtu~")]).toEqual([
      text("first.vtu"),
      false,
      false,
    ]);
  });
});

describe("a section along a face", () => {
  it("counts once beside a pyramid or a hanging node", async () => {
    await answers(`field ${made("hp.vtu")} -cut -origin 1 0 0 -integrate 1 -integrate dot(v,n)`, [], [1, 1]);
    await answers(`field ${made("hang.vtu")} -cut -origin 1 0 -integral -integrate y`, [], [1, 0.5]);
    await answers(`field ${made("hang.vtu")} -iso 1 -integrate 1`, [], [1]);
  });

  it.each(["qa.vtu", "qb.vtu"])("takes the mean at a jump in %s", (name) =>
    answers(`field ${made(name)} -cut -integral`, [], [0.5]),
  );

  it("allows for single precision", () =>
    answers(`field ${made("ax.vtu")} -cut -origin 0.7 0 -integrate dot(v,n)`, [], [1], 1e-6));

  it("takes the mean of the whole formula", () =>
    answers(`field ${made("wall.vtu")} -cut -integrate k*dot(grad(T),n)`, [], [1]));
});

it("derivatives are finite on collapsed cells and on the axis", async () => {
  await answers(`field ${made("hexwedge.vtu")} -expr grad(T) -at 0.2 0.2 0.5`, [], [1, 2, 3], 1e-7);
  await answers(`field ${made("pinch.vtu")} -expr grad(T)[2] -min -integrate grad(T)`, [], [3, 2, 4, 6], 1e-7);
  await output(`field -on ${made("rz.geo")} -expr [x*y,x*x] -approx P2 -o u.field`);
  await answers("field u.field -expr norm(div(grad(u))) -max", [], [4], 1e-9);
});

it("a level set of a vector follows its true length", () =>
  answers(`field ${made("vec2.vtu")} -iso 0.25 -integrate 1`, [], [Math.PI / 2], 1e-5));

it("a surface that faces both ways is turned", async () => {
  expect(await answers(`field ${made("zflip.vtu")} -integrate abs(w[2]) -integrate dot(w,n)`, [], [1, -1])).toContain(
    "both ways",
  );
});

it("cells of other bases are refused by name", async () => {
  expect(await refusal(`field ${made("rat-weights.vtu")} -max`)).toContain("rational");
  expect(await refusal(`field ${made("an710.vtu")} -max`)).toContain("degree differs");
  const points = Array.from({ length: 15 }, (_, i) => [i, i * i, i % 3]);
  writeGrid("a.vtu", { points, cells: [[71, ...points.keys()]] });
  expect(await refusal("geo a.vtu -size")).toContain("tetrahedron of 15 points");
});

it("the length of an xz stream is known before it is unpacked", () => {
  for (const bytes of [Buffer.alloc(5_000_000), readFileSync("binary.vtk"), Buffer.from("x")]) {
    const packed = xz.compressSync(bytes);
    expect([xzLength(packed), xzLength(Buffer.concat([packed, packed]))]).toEqual([bytes.length, Infinity]);
  }
});

it("cells in any order of vertices get no note, and a few inverted ones do", async () => {
  expect((await attempt("field solvers/dolfin/both000000.vtu -integral")).err).toBe("");
  const grid = gridOf("triangle", 4, 1, { u: () => 1 });
  grid.cells[3] = [5, ...grid.cells[3].slice(1).reverse()];
  expect(await answers(`field ${writeGrid("a.vtu", grid)} -integral`, [], [1])).toContain("1 inverted");
});

it.each([
  ["square-stokes.field", "stokes.vtu"],
  ["square-stokes.field", "stokes.msh"],
  ["square-P1d.field", "P1d.vtu"],
  ["square-P1-tensor.field", "tensor.vtu"],
  ["ball2.geo", "ball2.vtu"],
  ["rz.geo", "rz.msh"],
  ["square-heat.branch", "heat.pvd"],
  ["square-heat.branch", "heat.msh"],
])("%s comes back whole from %s of version 2", async (original, stored) => {
  expect(await output(`fieldcmp -rtol 1e-14 ${original} stored-2/${stored}`)).toMatch(/^ok/);
});
