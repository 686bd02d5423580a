import { writeGeo } from "../../formats/geo/write.ts";
import { defineCommand } from "../command.ts";
import type { Settings } from "../options/options.ts";
import { COORDINATES, loaderFor, oneOperand, operandsOrInput, SEARCH } from "../options/shared-options.ts";
import type { Session } from "../session.ts";

const options = { Input: SEARCH, Output: { coordinateSystem: COORDINATES } };

export const command = defineCommand({
  name: "msh2geo",
  summary: "convert a gmsh mesh to a .geo mesh",
  operands: "[FILE[.msh]]",
  description:
    "Prints a gmsh mesh of format 1.0, 2.2 or 4.1, text or binary, as a .geo file. Physical groups become domains. With no file, reads standard input.",
  options,
  examples: ["msh2geo disc2.msh", "msh2geo -rz disc1_v4bin"],
  async run(settings: Settings<typeof options>, operands: string[], session: Session): Promise<number> {
    const loader = loaderFor(settings, session, { flattens: true });
    const mesh = loader.readMesh(
      loader.findMesh(oneOperand(operandsOrInput(operands, session)), "gmsh"),
      undefined,
      "gmsh",
    );
    const { coordinateSystem = mesh.coordinateSystem } = settings;
    session.write((sink) => writeGeo(sink, mesh.with({ coordinateSystem }), { program: "msh2geo" }));
    return 0;
  },
});
