// Has three real solvers work out the results of the gallery, in the current folder.
import { execSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const shell = (script: string): unknown =>
  execSync(script, { env: { ...process.env, WM_PROJECT_DIR: "/usr/share/openfoam" }, maxBuffer: 1 << 28 });

/** A steel cantilever with three holes, in mm and N. */
function solveBracket(): void {
  const holes = [22, 50, 78].map((x, i) => `Cylinder(${i + 2}) = {${x}, -1, 12, 0, 12, 0, 7};`);
  writeFileSync(
    "bracket.geo",
    `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 100, 10, 24}; ${holes.join(" ")}
    BooleanDifference(9) = {Volume{1}; Delete;}{Volume{2:4}; Delete;}; Physical Volume("STEEL") = {9}; Mesh.MeshSizeMax = 3;\n`,
  );
  shell("gmsh -3 -order 2 bracket.geo -o mesh.inp");
  const mesh = readFileSync("mesh.inp", "utf8").replace(/^\*Heading\n.*\n/, "");
  const nodes = mesh
    .split("*")[1]
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
  const at = (x: number): number[] => nodes.filter((node) => Math.abs(node[1] - x) < 1e-6).map(([number]) => number);
  const sets = `*NSET,NSET=WALL\n${at(0).join("\n")}\n*NSET,NSET=TIP\n${at(100).join("\n")}`;
  const material = "*MATERIAL,NAME=STEEL\n*ELASTIC\n210000,0.3\n*SOLID SECTION,ELSET=STEEL,MATERIAL=STEEL";
  const load = `*BOUNDARY\nWALL,1,3\n*CLOAD\nTIP,3,${(-1500 / at(100).length).toFixed(6)}`;
  writeFileSync(
    "bracket.inp",
    `${mesh}${sets}\n${material}\n*STEP\n*STATIC\n${load}\n*NODE FILE\nU\n*EL FILE\nS\n*END STEP\n`,
  );
  shell("ccx bracket");
}

/** The lid-driven cavity at a Reynolds number of 1000. */
const CAVITY = {
  "system/controlDict":
    "application icoFoam; startFrom startTime; startTime 0; stopAt endTime; endTime 24; deltaT 0.01; writeControl runTime; writeInterval 6;",
  "system/blockMeshDict": `vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 0.1) (1 0 0.1) (1 1 0.1) (0 1 0.1)); blocks (hex (0 1 2 3 4 5 6 7) (60 60 1) simpleGrading (1 1 1));
    boundary (lid { type wall; faces ((3 7 6 2)); } walls { type wall; faces ((0 4 7 3) (2 6 5 1) (1 5 4 0)); }); defaultPatch { name ends; type empty; }`,
  "system/fvSchemes": [
    "ddtSchemes Euler",
    "gradSchemes Gauss linear",
    "divSchemes Gauss linear",
    "laplacianSchemes Gauss linear orthogonal",
    "interpolationSchemes linear",
    "snGradSchemes orthogonal",
  ]
    .map((line) => line.replace(/ (.*)/, " { default $1; }"))
    .join("\n"),
  "system/fvSolution":
    'solvers { "p.*" { solver GAMG; smoother GaussSeidel; tolerance 1e-6; } U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-6; } } PISO { nCorrectors 2; pRefCell 0; pRefValue 0; }',
  "constant/transportProperties": "nu 0.001;",
  "0/U":
    "dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0); boundaryField { lid { type fixedValue; value uniform (1 0 0); } walls { type noSlip; } ends { type empty; } }",
  "0/p":
    'dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; boundaryField { "(lid|walls)" { type zeroGradient; } ends { type empty; } }',
};

function solveCavity(): void {
  for (const [path, body] of Object.entries(CAVITY)) {
    const kind = { "0/U": "volVectorField", "0/p": "volScalarField" }[path] ?? "dictionary";
    mkdirSync(join("cavity", dirname(path)), { recursive: true });
    writeFileSync(
      join("cavity", path),
      `FoamFile { version 2.0; format ascii; class ${kind}; object ${path.split("/")[1]}; }\n${body}\n`,
    );
  }
  shell("cd cavity && blockMesh && icoFoam && foamToVTK -noZero");
}

export function solveAll(): void {
  solveBracket();
  solveCavity();
  shell(`/usr/bin/python3 ${JSON.stringify(fileURLToPath(new URL("fields.py", import.meta.url)))}`);
}
