import { allFinite, withWidth } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import type { ShapeName } from "../../mesh/shapes.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { subdivide } from "../../ops/subdivide.ts";
import { RowTexts } from "../../text/row-texts.ts";
import type { Sink } from "../../text/sink.ts";
import { fullValues } from "../full-values.ts";

const LETTERS: Record<ShapeName, string> = {
  point: "P",
  edge: "L",
  triangle: "T",
  quadrangle: "Q",
  tetrahedron: "S",
  prism: "I",
  hexahedron: "H",
};
const [CLOSE, OPEN_BRACE, CLOSE_BRACE] = [41, 123, 125];

/** A view in gmsh's script language, which has linear elements only: higher degrees are subdivided. */
export function writeGmshPos(sink: Sink, given: Field, note?: Note): void {
  if (!allFinite(given.values))
    note?.("the values hold nan or inf, which gmsh cannot read in a .pos file: a .msh file keeps them");
  const field = given.space.degree > 1 ? subdivide(given, given.space.degree) : given;
  const { mesh } = field;
  const { table: stored, numbering } = sampleLattice(field, 1);
  const { table, width } = fullValues(stored, field.approximation.type);
  // Each vertex occurs in many elements, and is formatted once.
  const points = new RowTexts(withWidth(mesh.nodes, mesh.dimension, 3), 3);
  const values = new RowTexts(table, width);
  const encoder = new TextEncoder();
  const closing = encoder.encode(";\n");
  sink.text(`View "${field.kind}" {\n`);
  for (const [b, { shape, vertices }] of mesh.elements.entries()) {
    const opening = encoder.encode(`${field.kind[0].toUpperCase()}${LETTERS[shape.name]}(`);
    for (let start = 0, size = shape.vertexCount; start < vertices.length; start += size) {
      for (let i = 0; i < opening.length; i++) sink.byte(opening[i]);
      points.write(sink, vertices, start, size, CLOSE);
      sink.byte(OPEN_BRACE);
      values.write(sink, numbering.ofElements[b], start, size, CLOSE_BRACE);
      sink.byte(closing[0]);
      sink.byte(closing[1]);
    }
  }
  sink.text("};\n");
}
