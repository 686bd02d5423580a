// npm run gallery: draws the pictures of the README. It needs gmsh, calculix-ccx, openfoam and python3-dolfinx.
import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { run } from "../../src/cli/main.ts";
import { PROCESS_STREAMS } from "../../src/files/session.ts";
import { solveAll } from "./solve.ts";

const CAVITY = "cavity/VTK/cavity.vtm.series";

/** The words of each command, and then its labels. */
const PICTURES: Record<string, string[]> = {
  stress: [
    "field bracket.frd -expr mises(STRESS) -warp DISP -argmax -noedges -view -70 15",
    "-label=CalculiX",
    "-key-label=σ_{vM} (MPa)",
  ],
  cavity: [`field ${CAVITY} -time last -mark U -streamlines`, "-label=OpenFOAM", "-key-label=|U| (m/s)"],
  opened: ["field T.pvd -where y>0.45||z<0.3 -n-iso 11 -colormap inferno", "-label=DOLFINx, P2", "-key-label=T (°C)"],
  wave: ["field p.pvd -elevation -colormap coolwarm", "-label=DOLFINx, P2", "-key-label=p (Pa)"],
  flux: [
    "field T.pvd -cut -normal 0 -1 0 -origin 0 0.47 -vectors=-grad(T) -view -75 15",
    "-label=DOLFINx, P2",
    "-key-label=T (°C)",
  ],
  profiles: [
    `branch ${CAVITY} -mark U -comp 0 -from 0.5 0 0.05 -to 0.5 1 0.05 -bw`,
    "-label=OpenFOAM",
    "-xlabel=y (m)",
    "-ylabel=U_x (m/s)",
  ],
};

const [gallery, results] = [resolve("docs", "gallery"), resolve("bench", "inputs", "gallery")];
for (const folder of [gallery, results]) mkdirSync(folder, { recursive: true });
process.chdir(results);
if (!existsSync("p.pvd")) solveAll();
for (const [name, [line, ...labels]] of Object.entries(PICTURES)) {
  const output = ["-figure-size", "10cm", "-dpi", "170", "-o", join(gallery, `${name}.png`)];
  process.exitCode ||= await run("rheokit", [...line.split(" "), ...labels, ...output], PROCESS_STREAMS);
}
