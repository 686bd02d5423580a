// Real solvers and libraries write their usual files, and we give their own numbers.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { describeWith } from "../support/programs.ts";
import { answers, inCopyOfFixtures, numbers, ROOT, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();
const python = (line) =>
  shellOutput(`/usr/bin/python3 ${join(ROOT, "test/interop")}/${line}`, {
    OMPI_MCA_plm_rsh_agent: "false",
    OMPI_MCA_btl: "self",
  });
const hasModule = (name) =>
  spawnSync("/usr/bin/python3", ["-c", `import importlib.util as u; assert u.find_spec("${name}")`]).status === 0;

describeWith(
  ["dolfinx"],
  "DOLFINx",
  () => {
    it("has the same integrals, from XDMF with tags and from VTK", async () => {
      const own = JSON.parse(python("poisson.py"));
      const questions = ["-integral", "-integrate", "dot(grad(T), grad(T))"];
      await answers("field P1.xdmf", questions, own[1].slice(0, 2));
      await answers("field P1.xdmf -domain 7 -integrate dot(grad(T),n)", [], [own[1][2]]);
      await answers("field P2.pvd", questions, own[2].slice(0, 2));
    });
  },
  hasModule,
);

describeWith(
  ["meshio", "vtk", "h5py"],
  "other libraries",
  () => {
    it("write second-order cells whose nodes we take in the right order", async () => {
      python("writers.py cells");
      const kinds = [
        "QuadraticTetra",
        "QuadraticHexahedron",
        "TriQuadraticHexahedron",
        "QuadraticTriangle",
        "QuadraticQuad",
      ];
      const files = kinds.flatMap((kind) =>
        [".e", "-HDF.xdmf", "-XML.xdmf", "-Binary.xdmf"].map((end) => `vtk${kind}${end}`),
      );
      for (const file of [...files.filter((name) => name !== "vtkTriQuadraticHexahedron.e"), "vtkQuadraticWedge.e"]) {
        const measure = { Tetra: 1 / 6, Wedge: 1 / 2, Triangle: 1 / 2 }[/Tetra|Wedge|Triangle/.exec(file)?.[0]] ?? 1;
        await answers(`field ${file} -integrate 1 -integrate`, "sqr(q - x*x - 2*y*z - 3*x*y - z)", [measure, 0]);
      }
    });

    it("write a binary medit mesh", async () => {
      python("writers.py medit");
      await answers("field -on cube.meshb -domain 5 -integrate 1", [], [4]);
    });
  },
  hasModule,
);

describeWith(["gmsh"], "gmsh", () => {
  const SHAPES = { tetrahedra: "", prisms: "Layers{2}; Recombine;", hexahedra: "Layers{2}; Recombine;" };
  it.each(Object.keys(SHAPES))("writes second-order %s as an Abaqus input and as a list-based view", async (shape) => {
    writeFileSync(
      "script.geo",
      `Point(1) = {0, 0, 0}; l[] = Extrude {1, 0, 0} { Point{1}; Layers{2}; };
      s[] = Extrude {0, 2, 0} { Curve{l[1]}; Layers{2}; ${shape === "hexahedra" ? "Recombine;" : ""} };
      v[] = Extrude {0, 0, 3} { Surface{s[1]}; ${SHAPES[shape]} };
      Physical Volume("body") = {v[1]}; Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1; Mesh 3; Save "box.inp";\n`,
    );
    shellOutput("gmsh script.geo -parse_and_exit; field -on box.inp -expr 'x*x + y*z' -approx P1 -o view.msh");
    await answers("field -on box.inp -domain body -integrate 1 -integrate x*x+y*z", [], [6, 11]);
    writeFileSync(
      "save.geo",
      'Merge "view.msh"; PostProcessing.Format = 2; Save View[0] "parsed.pos"; PostProcessing.Format = 0; Save View[0] "old.pos";\n',
    );
    shellOutput("gmsh save.geo -parse_and_exit");
    for (const file of ["parsed.pos", "old.pos"])
      await answers(`field ${file} -integral`, [], await numbers("field view.msh -integral"), 1e-9);
  });
});

describeWith(["ccx"], "CalculiX", () => {
  const totals = (title) => text("beam.dat").split(title)[1].split("\n")[2].trim().split(/\s+/).map(Number);
  const solve = (change) => {
    writeFileSync("beam.inp", change(text("solvers/ccx/hex20.inp")));
    shellOutput("ccx beam");
  };

  it.each(["FILE", "OUTPUT"])("has the same reaction, volume and displacement, with *NODE %s", async (kind) => {
    solve((deck) =>
      deck.replace("*NODE FILE", `*NODE ${kind}`).replace("*EL FILE", kind === "FILE" ? "*EL FILE" : "*ELEMENT OUTPUT"),
    );
    await answers("field beam.frd -domain SOFT -integrate 1", [], totals("total volume"), 1e-6);
    const rows = text("beam.dat").split("displacements")[1].split("\n\n")[1].trim().split("\n");
    await answers(
      "field beam.frd -mark DISP -comp y -min",
      [],
      [Math.min(...rows.map((row) => Number(row.trim().split(/\s+/)[2])))],
      1e-6,
    );
    const reaction = shellOutput(
      "field beam.frd -mark FORC -csv | awk -F, 'NR > 1 && $1 == 0 { s += $5 } END { print s }'",
    );
    expect(Number(reaction)).toBeCloseTo(totals("total force")[1], 2);
  });

  it("has a step for each mode, at its frequency", async () => {
    solve((deck) => deck.replace(/\*STATIC.*/s, "*FREQUENCY\n3\n*NODE FILE\nU\n*END STEP\n"));
    const own = [
      ...text("beam.dat")
        .split("P A R T")[0]
        .matchAll(/^ +\d+ +\S+ +\S+ +(\S+) +\S+$/gm),
    ].map((match) => Number(match[1]));
    const rows = await numbers("branch beam.frd -max");
    for (const [mode, frequency] of own.entries()) expect(rows[2 * mode] / frequency).toBeCloseTo(1, 5);
    expect([own.length, rows.length]).toEqual([3, 6]);
  });
});

describeWith(["icoFoam"], "OpenFOAM", () => {
  const CASE = {
    "system/controlDict":
      "application icoFoam; startFrom startTime; startTime 0; stopAt endTime; endTime 0.1; deltaT 0.05; writeControl timeStep; writeInterval 1; writePrecision 10;",
    "system/blockMeshDict": `vertices ((0 0 0) (2 0 0) (2 1 0) (0 1 0) (0 0 1) (2 0 1) (2 1 1) (0 1 1)); blocks (hex (0 1 2 3 4 5 6 7) (6 4 3) simpleGrading (1 1 1));
      boundary (inlet { type patch; faces ((0 4 7 3)); } outlet { type patch; faces ((1 2 6 5)); }); defaultPatch { name walls; type wall; }`,
    "system/fvSchemes":
      "ddtSchemes { default Euler; } gradSchemes { default Gauss linear; } divSchemes { default Gauss linear; } laplacianSchemes { default Gauss linear corrected; } interpolationSchemes { default linear; } snGradSchemes { default corrected; }",
    "system/fvSolution":
      'solvers { "p.*" { solver PCG; preconditioner DIC; tolerance 1e-10; } U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-10; } } PISO { nCorrectors 2; }',
    "constant/transportProperties": "nu 0.1;",
    "0/U":
      "dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0); boundaryField { inlet { type fixedValue; value uniform (1.5 0 0); } outlet { type zeroGradient; } walls { type noSlip; } }",
    "0/p":
      'dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; boundaryField { "inlet|walls" { type zeroGradient; } outlet { type fixedValue; value uniform 0; } }',
  };

  it("has the same pressure and flow rate, on hexahedra and on polyhedra", async () => {
    for (const [path, body] of Object.entries(CASE)) {
      const kind = { "0/U": "volVectorField", "0/p": "volScalarField" }[path] ?? "dictionary";
      mkdirSync(join("duct", dirname(path)), { recursive: true });
      writeFileSync(
        join("duct", path),
        `FoamFile { version 2.0; format ascii; class ${kind}; object ${path.split("/")[1]}; }\n${body.replace('"inlet|walls"', '"(inlet|walls)"')}\n`,
      );
    }
    const listIn = (path) => /List<scalar>\s*\d+\s*\(([^)]*)\)/.exec(text(path))[1].trim().split(/\s+/).map(Number);
    for (const remesh of ["blockMesh", "polyDualMesh 60 -overwrite"]) {
      const script = `cd duct; rm -rf VTK 0.*; mv 0 zero; ${remesh}; rm -rf 0; mv zero 0; icoFoam; foamToVTK; postProcess -func writeCellVolumes -latestTime`;
      shellOutput(script, { WM_PROJECT_DIR: "/usr/share/openfoam" });
      const [p, volumes] = ["p", "V"].map((name) => listIn(`duct/0.1/${name}`));
      const rows = await numbers("branch duct/VTK/duct.vtm.series -cells -mark p -integral");
      expect(rows.filter((_, i) => i % 2 === 0)).toEqual([0, 0.05, 0.1]);
      expect(rows[5] / p.reduce((sum, value, cell) => sum + value * volumes[cell], 0)).toBeCloseTo(1, 5);
      await answers("field duct/VTK/duct_2.vtm -cells -domain inlet -integrate dot(U,n)", [], [-1.5], 1e-6);
    }
  });
});
