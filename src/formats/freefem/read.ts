import { assemble, type MeshContext } from "../../mesh/foreign/assemble.ts";
import { latticeKind, RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import type { Scanner } from "../../text/scanner.ts";
import { addUnnamedGroups, readLabelledElements, readLabelledVertices } from "../labelled.ts";

/** FreeFem's own `.msh`: three counts, then vertices, elements and boundary sides. */
export function readFreefem(scanner: Scanner, context: MeshContext): Mesh {
  const [vertices, elements, sides] = ["vertices", "elements", "boundary sides"].map((name) =>
    scanner.count(`the number of ${name}`),
  );
  const raw = new RawMesh();
  scanner.peek();
  raw.dimension = raw.width = scanner.peekLine().split(/\s+/).length === 4 ? 3 : 2;
  readLabelledVertices(scanner, raw, vertices);
  readLabelledElements(scanner, raw, latticeKind(SIMPLICES[raw.width]), elements);
  readLabelledElements(scanner, raw, latticeKind(SIMPLICES[raw.width - 1]), sides);
  addUnnamedGroups(raw);
  return assemble(raw, scanner.file, context).mesh;
}
