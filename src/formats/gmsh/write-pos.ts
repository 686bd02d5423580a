import type { Note } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import { allFinite } from "../../kernels/tables.ts";
import { forEachPiece, PIECE_ROWS, pieceBytes, Workspace } from "../../kernels/workspace.ts";
import type { ShapeName } from "../../mesh/reference/shapes.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { subdivide } from "../../ops/subdivide.ts";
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

/** A view in gmsh's script language, which has linear elements only: higher degrees are subdivided. */
export function writeGmshPos(sink: Sink, given: Field, note?: Note): void {
  if (!allFinite(given.values))
    note?.("the values hold nan or inf, which gmsh cannot read in a .pos file: a .msh file keeps them");
  const field = given.space.degree > 1 ? subdivide(given, given.space.degree) : given;
  const { mesh } = field;
  const { table: stored, numbering } = sampleLattice(field, 1);
  const { table, width } = fullValues(stored, field.approximation.type);
  const { nodes, dimension } = mesh;
  const flatAxes = ",0".repeat(3 - dimension);
  sink.text(`View "${field.kind}" {\n`);
  for (const [b, { shape, count, vertices }] of mesh.elements.entries()) {
    const opening = `${field.kind[0].toUpperCase()}${LETTERS[shape.name]}(`;
    const size = shape.vertexCount;
    // A row is the coordinates of an element's vertices, then their values.
    const gaps = Array.from({ length: size * (dimension + width) }, (_, column): string =>
      column < size * dimension && (column + 1) % dimension === 0 ? `${flatAxes},` : ",",
    );
    gaps[size * dimension - 1] = `${flatAxes}){`;
    const endedBy = (end: string): string[] => gaps.with(-1, end);
    Workspace.borrow(count, pieceBytes(gaps.length), (space) => {
      const piece = space.room(Float64Array, Math.min(count, PIECE_ROWS) * gaps.length);
      const gatherers = [
        space.bound("gatherOfElements", nodes, dimension, vertices, size, piece, gaps.length),
        space.bound(
          "gatherOfElements",
          table,
          width,
          numbering.ofElements[b],
          size,
          piece.subarray(size * dimension),
          gaps.length,
        ),
      ];
      forEachPiece(count, (first, rows) => {
        for (const gather of gatherers) gather(first, rows);
        const last = (rows - 1) * gaps.length;
        sink.text(opening);
        sink.table(piece.subarray(0, last), endedBy(`};\n${opening}`), true);
        sink.table(piece.subarray(last, last + gaps.length), endedBy("};\n"));
      });
    });
  }
  sink.text("};\n");
}
