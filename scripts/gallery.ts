// npm run gallery: draws the pictures of the README.
import { mkdirSync } from "node:fs";
import { run } from "../src/cli/main.ts";
import { PROCESS_STREAMS } from "../src/cli/session.ts";

const GYROID = "sin(7*x)*cos(7*y)+sin(7*y)*cos(7*z)+sin(7*z)*cos(7*x)";

const PICTURES: Record<string, [label: string, line: string]> = {
  isolines: ["-n-iso-negative", "field step-P2 -n-iso 14 -n-iso-negative 7"],
  velocity: ["-velocity", "field -expr [-sin(pi*x)*cos(pi*y),cos(pi*x)*sin(pi*y)] -on square -approx P4 -velocity"],
  elevation: ["-elevation", "field -expr cos(9*hypot(x,y))*exp(-2*hypot(x,y)^2) -on ball2 -approx P10 -elevation"],
  isosurface: ["-iso -cut", `field -expr ${GYROID} -on cube -approx P7 -iso 0.6 -cut -origin 0.02`],
  mesh: ["geo", "geo step"],
  curved: ["curved elements", "geo curvedT"],
};

mkdirSync("docs/gallery", { recursive: true });
for (const [name, [label, line]] of Object.entries(PICTURES)) {
  const output = ["-label", ` ${label}`, "-name", `docs/gallery/${name}`, "-image-format", "png", "-resolution", "640"];
  process.exitCode ||= await run("rheokit", [...line.split(" "), "-Ifixtures", ...output], PROCESS_STREAMS);
}
