import { writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { findProgram } from "../../src/files/system/programs.ts";
import {
  compare,
  grid,
  integrate,
  interpolate,
  loadField,
  loadMesh,
  restrict,
  saveField,
  saveMesh,
  space,
} from "../../src/index.ts";
import { SHAPE_NAMES, unevenBox } from "../support/meshes.ts";
import { describeWith } from "../support/programs.ts";
import { codeBlocks, inCopyOfFixtures, output, ROOT, shell, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();

// bamg comes with Rheolef, and we have no command of that name.
describeWith(["bamg"], "Rheolef", () => {
  const theirs = (line) => shellOutput(`${dirname(findProgram(["bamg"]))}/${line}`);

  it.each([
    "msh2geo disc1_v4bin",
    "msh2geo wedge2",
    "msh2geo wedgep1",
    "msh2geo clockwise",
    "bamg2geo halves regions",
    "geo square_legacy.vtk -geo",
    "geo hexes -subdivide 2 -geo",
    "geo cube -subdivide 3 -geo",
    "geo both -subdivide 2 -geo",
    "field cube-radius -iso 0.3 -text",
  ])("loads the mesh of %s", (line) => {
    shellOutput(`${line} > m.geo`);
    expect(theirs("geo m -check -geo")).toBe(shellOutput("geo m -geo"));
  });

  it.each([
    "field cube-P2 -cut -normal 1 1 0",
    "field cube-P1 -cut -normal 0 0 1",
    "field square-P1-vector -cut -normal 1 2",
    "field cube-P2 -domain top",
    "field square-P1d -proj P2",
    "field -expr '[y, -x]' -on ball2 -approx P3",
    "field square-v2vector",
  ])("loads the field of %s", (line) => {
    const written = shellOutput(`${line} -field | tee u.field`);
    expect(theirs("field u -field")).toBe(written);
  });

  it.each([
    "-e 7 -a 0.1",
    "-t 6 3 -b 1.1 -region -corner",
    "-q 4 5 -zr",
    "-T 3 4 2 -corner",
    "-P 3 2 3",
    "-H 2 4 3 -nosides",
  ])("makes the same grid %s", (flags) => {
    expect(shellOutput(`mkgeo_grid ${flags}`)).toBe(
      shellOutput(`PATH=${dirname(findProgram(["bamg"]))}:$PATH mkgeo_grid ${flags}`),
    );
  });

  it.each([
    "mkgeo_grid 3",
    "mkgeo_grid -q 4 2 -region",
    "mkgeo_grid -T 2",
    "mkgeo_ball -t 4",
    "mkgeo_ball -t 4 -order 2",
    "mkgeo_ball -s -t 4",
    "mkgeo_ugrid -t 4",
    "mkgeo_ugrid -T 2",
    "mkgeo_ugrid -H 2 -order 2",
  ])("runs its own %s over our commands", async (line) => {
    const folder = dirname(findProgram(["bamg"]));
    shellOutput(`${folder}/${line} > ours.geo; PATH=${folder}:$PATH ${line} > theirs.geo`);
    expect(compare(await loadMesh("theirs"), await loadMesh("ours"))).toMatchObject({ agree: true });
  });

  it.each(["B2d", "B3d", "P4d[warburton]"])("projects a field in %s to the same values", async (basis) => {
    shellOutput(`field -expr 'sin(3*x)*exp(y)' -on tris -approx '${basis}' -field > u.field`);
    writeFileSync("theirs.field", theirs("field u -proj P2 -field"));
    expect(shellOutput("field u -proj P2 -field | fieldcmp theirs.field - -rtol 1e-5")).toMatch(/^ok/);
  });

  it("keeps the names that -bamg wrote through bamg", async () => {
    shellOutput(
      "geo step -bamg > a.bamg; field -expr x*x -on step -bamg-bb > a.bb; bamg -b a.bamg -Mbb a.bb -err 0.03 -o b.bamg; sed -n '/DomainNames/,$p' a.bamg > b.dmn; bamg2geo b.bamg b.dmn > b.geo",
    );
    const names = async (name) => (await loadMesh(name)).domains.map((domain) => domain.name);
    expect(await names("step")).toEqual(expect.arrayContaining(await names("b.geo")));
    expect(await names("b.geo")).toContain("hole");
  });

  it("adapts a mesh with bamg, from -bamg and -bamg-bb", async () => {
    shellOutput(`geo step -bamg > a.bamg
      field -expr 'exp(-30*(x-1.5)^2)' -on step -bamg-bb > a.bb
      bamg -b a.bamg -Mbb a.bb -err 0.003 -o b.bamg
      bamg2geo b.bamg > b.geo`);
    const adapted = await loadMesh("b");
    expect(adapted.elementCount).toBeGreaterThan(50);
    expect(adapted.domains).toHaveLength(5);
    expect(integrate(adapted, 1)).toBeCloseTo(integrate(await loadMesh("step"), 1), 9);
  });
});

describeWith(["gmsh"], "gmsh", () => {
  const gmsh = (args) => {
    const { status, out, err } = shell(`gmsh ${args}`);
    expect({ status, complaints: (out + err).match(/^.*(Error|Warning).*/gm) }).toEqual({
      status: 0,
      complaints: null,
    });
    return out;
  };

  it.each([...SHAPE_NAMES, "mixed3", "ballq", "curvedT"])(
    "saves -msh of %s again with its domains, and opens -gmsh",
    async (name) => {
      const mesh = SHAPE_NAMES.includes(name)
        ? grid(name, { counts: [2], region: true, corner: true })
        : await loadMesh(name);
      await saveMesh(mesh, "m.geo");
      shellOutput("geo m -msh > ours.msh; geo m -gmsh > plain.msh");
      for (const format of ["msh41", "msh41 -bin", "msh22 -bin"]) {
        gmsh(`ours.msh -save -format ${format} -o theirs.msh`);
        expect(compare(mesh, await loadMesh("theirs.msh"))).toMatchObject({ agree: true });
      }
      gmsh("plain.msh -save -format msh1 -o theirs.msh");
      expect(compare(mesh.with({ domains: [] }), await loadMesh("theirs.msh"))).toMatchObject({ agree: true });
    },
  );

  it.each(SHAPE_NAMES)("finds our values in views of %s elements", async (shape) => {
    await saveMesh(grid(shape, { counts: [2] }), "m.geo");
    const point = [0.31, 0.62, 0.24].map((x, axis) => (axis < grid(shape, { counts: [1] }).dimension ? x : 0));
    for (const [flags, file] of [
      ["-approx P1 -gmsh", "v.msh"],
      ["-approx P3 -gmsh", "v.msh"],
      ["-approx P0 -gmsh", "v.msh"],
      ["-approx P1d -gmsh-pos", "v.pos"],
    ]) {
      const isSubdivided = shape === "prism" && flags.includes("P3");
      const formula = "-expr '1 + x^3 + 2*y^2*x + 4*z' -on m";
      shellOutput(`field ${formula} ${flags} > ${file}`);
      const probe = [..."XYZ"].map((axis, c) => `Plugin(Probe).${axis} = ${point[c]};`).join(" ");
      writeFileSync("probe.geo", `${probe} Plugin(Probe).Run; Printf("found %.12g", View[1].Max);\n`);
      const expected = Number(shellOutput(`field ${formula} ${flags.replace(/ -gmsh.*/, "")} -at ${point.join(" ")}`));
      expect(Number(/found (\S+)/.exec(gmsh(`${file} probe.geo -parse_and_exit`))[1]), flags).toBeCloseTo(
        expected,
        isSubdivided ? 1 : 6,
      );
    }
  });

  it.each(SHAPE_NAMES.slice(1))(
    "shows the values of our views on %s elements, and writes them so that we read them",
    async (shape) => {
      const mesh = unevenBox(shape, 2);
      const point = [0.31, 0.62, 0.23].map((x, axis) => (axis < mesh.dimension ? x : 0));
      for (const basis of ["P0", "P1", "P2", "P3d"]) {
        const field = interpolate(space(mesh, basis), ([x, y, z]) => Math.sin(3 * x) + y * y * (1 + z));
        await saveField(field, "u.msh");
        // Without adaptation, gmsh probes the corners alone.
        writeFileSync(
          "show.geo",
          `Merge "u.msh"; PostProcessing.Format = 5; Mesh.Binary = 1; Save View[0] "back.msh";
        View[0].AdaptVisualizationGrid = ${Number(basis > "P1")}; View[0].MaxRecursionLevel = 3; View[0].TargetError = -1;
        PostProcessing.Format = 2; Save View[0] "shown.pos";\n`,
        );
        // It warns that a .pos file has no place for the basis.
        shellOutput("gmsh show.geo -parse_and_exit");
        const cells = [...text("shown.pos").matchAll(/^S\w\((.*)\)\{(.*)\}/gm)].map(([, places, values]) =>
          [places, values].map((list) => list.split(",").map(Number)),
        );
        // The mean of a small cell's corners is inside the element, and nearly has the mean of their values.
        const mean = (list) => list.reduce((a, b) => a + b) / list.length;
        const gaps = cells
          .filter((_, i) => i % 7 === 0)
          .map(([places, values]) =>
            Math.abs(mean(values) - field.at([0, 1, 2].map((c) => mean(places.filter((_, i) => i % 3 === c))))),
          );
        expect([gaps.length > 0, Math.max(...gaps) < 0.025], `${basis}: ${Math.max(...gaps)}`).toEqual([true, true]);
        expect((await loadField("back.msh")).at(point), basis).toBeCloseTo(field.at(point), 9);
      }
    },
  );

  it("remeshes from -gmsh-pos", async () => {
    shellOutput("field -expr '0.02 + 0.2*x' -on square -approx P2 -gmsh-pos > size.pos");
    writeFileSync(
      "cad.geo",
      'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface(1) = {1}; Physical Curve("fine") = {4}; Physical Curve("coarse") = {2};\n',
    );
    gmsh("-2 cad.geo -bgm size.pos -o new.msh");
    const mesh = await loadMesh("new.msh");
    expect(restrict(mesh, "fine").elementCount).toBeGreaterThan(5 * restrict(mesh, "coarse").elementCount);
  });

  // Straight high-order elements have their nodes on the lattice, so any wrong order of nodes shows.
  const SOLIDS = { tetrahedron: "", prism: "Layers{2}; Recombine;", hexahedron: "Layers{2}; Recombine;" };
  it.each(
    Object.keys(SOLIDS).flatMap((shape) =>
      ["2", "3", "5", "2 -string 'Mesh.SecondOrderIncomplete=1;'"].map((order) => [shape, order]),
    ),
  )("writes %s elements of order %s that we read", async (shape, order) => {
    const recombine = shape === "hexahedron" ? "Transfinite Surface{1}; Recombine Surface{1};" : "";
    writeFileSync(
      "cad.geo",
      `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Transfinite Curve{:} = 3; ${recombine} Extrude {0.2, 0, 1} { Surface{1}; ${SOLIDS[shape]} }\nMesh.MeshSizeMin = 0.6;\n`,
    );
    gmsh(`-3 cad.geo -order ${order} -o m.msh`);
    const mesh = await loadMesh("m.msh");
    expect([mesh.order, mesh.elements[0].shape.name]).toEqual([Number(order[0]), shape]);
    const { nodePositions } = await import("../../src/fem/geometry/node-positions.ts");
    const straight = nodePositions(mesh.with({ order: 1 }), mesh.order);
    expect(mesh.nodes.every((x, i) => Math.abs(x - straight[i]) < 1e-7)).toBe(true);
  });

  it("writes partitioned and parametric files that we read", async () => {
    writeFileSync(
      "cad.geo",
      'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Physical Surface(1) = {1}; Physical Curve("rim") = {1};\n',
    );
    gmsh("-2 cad.geo -o plain.msh");
    for (const flags of ["-part 3", "-save_parametric", "-save_parametric -format msh22", "-format msh40"]) {
      gmsh(`-2 cad.geo ${flags} -o m.msh`);
      expect(compare(await loadMesh("plain.msh"), await loadMesh("m.msh")), flags).toMatchObject({ agree: true });
    }
  });
});

const scriptWith = (words) => codeBlocks("docs/large-jobs.md", "bash").find((block) => block.includes(words));

async function expectHistory(script) {
  await output("branch square-heat -o run.pvd");
  shellOutput(script);
  expect(text("history.csv")).toBe(await output("branch run.pvd -max -mean -csv"));
}

describeWith(["sbatch", "slurmctld", "slurmd", "munged"], "Slurm", () => {
  it("runs the manual's job array", () => {
    writeFileSync("job.sh", scriptWith("sbatch"));
    return expectHistory(`bash ${JSON.stringify(`${ROOT}/test/support/with-slurm.sh`)} bash -e job.sh`);
  });
});

describeWith(["make", "parallel", "man"], "the manual", () => {
  it("has a Makefile that guards a solver", () => {
    writeFileSync("Makefile", codeBlocks("docs/regression.md", "make")[0]);
    writeFileSync("solver", '#!/bin/sh\nfield -expr "x + $SHIFT" -on "$1" -field\n', { mode: 0o755 });
    shellOutput("mkdir cases && cp square.geo step.geo cases && SHIFT=0 make accept && SHIFT=1e-10 make -B check");
    expect(shell("SHIFT=1e-3 make -B check").status).toBe(2);
    expect(text("report.xml")).toContain('failures="2"');
  });

  it("spreads files over cores", async () => {
    shellOutput(
      `mkdir -p runs/a runs/b && cp square-P1d.field runs/a/u.field && cp square-P0.field runs/b/u.field\n${scriptWith("find runs")}`,
    );
    expect(await output("field runs/b/u-smooth.vtu -info")).toContain("P1 on");
  });

  it("shares a series out with GNU parallel", () => expectHistory(scriptWith("parallel 'branch")));

  it("has man pages that render without warnings", () => {
    const { out, err } = shell(
      'for page in "$(dirname "$(command -v field)")"/../man/*.1; do man --warnings -l "$page"; done',
    );
    expect({ err, pages: out.match(/^SYNOPSIS/gm).length }).toEqual({ err: "", pages: 9 });
  });
});
