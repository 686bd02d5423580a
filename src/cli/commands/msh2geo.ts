import { sequence } from "../../base/arrays.ts";
import { baseName } from "../../files/reading/search.ts";
import type { Session } from "../../files/session.ts";
import { type GeoStyle, writeGeo } from "../../formats/geo/write.ts";
import { readGmshMesh } from "../../formats/gmsh/read.ts";
import { recognise, refuse } from "../../formats/recognise.ts";
import { keepTablesInHeap } from "../../kernels/heap.ts";
import { defineCommand } from "../command.ts";
import type { Settings } from "../options/options.ts";
import { COORDINATES, loaderFor, oneOperand, operandsOrInput, SEARCH, UPGRADE } from "../options/shared-options.ts";

const options = { Input: SEARCH, Output: { coordinateSystem: COORDINATES, upgrade: UPGRADE } };

export const command = defineCommand({
  name: "msh2geo",
  summary: "convert a gmsh mesh to a .geo mesh",
  operands: "[FILE[.msh]]",
  description:
    "Prints a gmsh mesh of format 1.0, 2.2 or 4.1, text or binary, as a .geo file. Physical groups become domains. With no file, reads standard input.",
  options,
  examples: ["msh2geo disc2.msh", "msh2geo -rz disc1_v4bin"],
  async run(settings: Settings<typeof options>, operands: string[], session: Session): Promise<number> {
    const loader = loaderFor(settings, session);
    keepTablesInHeap(true);
    const path = loader.findMesh(oneOperand(operandsOrInput(operands, session)), "gmsh");
    const { mesh, nodeSources } = loader.open(path, (scanner) => {
      const content = recognise(scanner);
      if (content !== "gmsh" && content !== "unknown") refuse(scanner.file, "a gmsh mesh", content);
      return readGmshMesh(scanner, {
        name: baseName(path),
        note: session.note,
        flattens: true,
        listsSides: settings.upgrade !== false,
      }).assembled;
    });
    const { coordinateSystem = mesh.coordinateSystem } = settings;
    const style: GeoStyle = { program: "msh2geo" };
    if (settings.upgrade === false) {
      // After the vertices, the nodes keep the order that gmsh gave them.
      const nodeOrder = sequence(mesh.nodeCount);
      if (nodeSources) nodeOrder.subarray(mesh.vertexCount).sort((a, b) => nodeSources[a] - nodeSources[b]);
      Object.assign(style, { sides: "simplified", nodeOrder });
    }
    session.write((sink) => writeGeo(sink, mesh.with({ coordinateSystem }), style));
    return 0;
  },
});
