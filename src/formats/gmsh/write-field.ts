import type { Field } from "../../fem/field.ts";
import { nodePositions } from "../../fem/node-positions.ts";
import { PRISM } from "../../mesh/shapes.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { subdivide } from "../../ops/subdivide.ts";
import { NEWLINE, type Sink, SPACE } from "../../text/sink.ts";
import { fullValues } from "../full-values.ts";
import { gmshPlaces } from "./kinds.ts";
import { writeGmsh } from "./write.ts";

/** The mesh, then the field as a view. */
export function writeGmshField(sink: Sink, given: Field): void {
  // gmsh cannot draw on prisms above order 2.
  const needed = Math.max(given.space.degree, given.mesh.order);
  const field =
    needed > 2 && given.mesh.elements.some(({ shape }) => shape === PRISM) ? subdivide(given, needed) : given;
  const { mesh, degree, continuous } = field.space;
  const k = degree === 0 ? 0 : Math.max(degree, mesh.order);
  // gmsh draws a view with the basis of its mesh. Rheolef leaves the mesh straight under P2, and so do we.
  const order = k > 2 ? k : mesh.order;
  const { table: stored, numbering } = sampleLattice(field, k);
  const { table, width } = fullValues(stored, field.approximation.type);
  writeGmsh(sink, order === mesh.order ? mesh : mesh.with({ order, nodes: nodePositions(mesh, order) }));
  const section = k === 0 ? "ElementData" : continuous && k === order ? "NodeData" : "ElementNodeData";
  const count = section === "NodeData" ? numbering.count : mesh.elementCount;
  sink.text(`$${section}\n1\n"${field.kind}"\n1\n0.0\n3\n0\n${width}\n${count}\n`);
  if (section !== "ElementNodeData") {
    for (let i = 0; i < count; i++) {
      sink.integer(i + 1, SPACE);
      sink.reals(table, i * width, width, SPACE, NEWLINE);
    }
  }
  for (const [b, block] of section === "ElementNodeData" ? mesh.elements.entries() : []) {
    const places = gmshPlaces(block.shape, k);
    for (let e = 0, size = places.length; e < block.count; e++) {
      sink.integer(block.first + e + 1, SPACE);
      sink.integer(size, SPACE);
      for (let n = 0; n < size; n++) {
        sink.reals(
          table,
          numbering.ofElements[b][e * size + places[n]] * width,
          width,
          SPACE,
          n + 1 < size ? SPACE : NEWLINE,
        );
      }
    }
  }
  sink.text(`$End${section}\n`);
}
