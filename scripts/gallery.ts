// npm run gallery: draws the pictures of the README.

import { mkdirSync } from "node:fs";
import { run } from "../src/cli/main.ts";
import { PROCESS_STREAMS } from "../src/files/session.ts";

const GYROID = "sin(7*x)*cos(7*y)+sin(7*y)*cos(7*z)+sin(7*z)*cos(7*x)";
const EDDIES = "[sin(2*pi*x)*cos(pi*y)+0.8*sin(pi*x)*cos(2*pi*y),-2*cos(2*pi*x)*sin(pi*y)-0.4*cos(pi*x)*sin(2*pi*y)]";
const BLOBS = "exp(-30*((x-0.3)^2+(y-0.35)^2+(z-0.35)^2))+exp(-45*((x-0.7)^2+(y-0.65)^2+(z-0.7)^2))";

const PICTURES: Record<string, [label: string, line: string]> = {
  streamlines: ["-streamlines", `field -expr ${EDDIES} -on square -approx P6 -streamlines`],
  ellipses: [
    "-ellipses",
    "field -expr [[1+2*x*x,2*x*y],[2*x*y,1+2*y*y]] -on ball2 -approx P4 -ellipses -colormap Blues",
  ],
  isolines: ["-bw", "field -expr sin(5*x)*cos(4*y)+x-0.5 -on square -approx P6 -bw -n-iso 12 -n-iso-negative 6"],
  isosurface: ["-iso -cut", `field -expr ${GYROID} -on cube -approx P7 -iso 0.6 -cut -origin 0.02`],
  volume: ["-volume", `field -expr ${BLOBS} -on cube -approx P8 -volume -colormap magma_r`],
  elevation: [
    "-elevation",
    "field -expr cos(9*hypot(x,y))*exp(-2*hypot(x,y)^2) -on ball2 -approx P10 -elevation -colormap coolwarm",
  ],
};

mkdirSync("docs/gallery", { recursive: true });
for (const [name, [label, line]] of Object.entries(PICTURES)) {
  const output = ["-label", ` ${label}`, "-o", `docs/gallery/${name}.png`, "-resolution", "640"];
  process.exitCode ||= await run("rheokit", [...line.split(" "), "-Ifixtures", ...output], PROCESS_STREAMS);
}
