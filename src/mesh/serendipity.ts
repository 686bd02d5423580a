import { lattice } from "./lattice.ts";
import type { Mesh } from "./mesh.ts";

/**
 * Fills the rows of `table` whose source is negative: the centres of faces and bricks that incomplete
 * second-order elements lack. Each takes the value of the incomplete element's own polynomial there.
 */
export function completeSerendipity(mesh: Mesh, sources: Int32Array, table: Float64Array, width: number): Float64Array {
  if (mesh.order !== 2 || !sources.includes(-1)) return table;
  for (const [b, { shape }] of mesh.elements.entries()) {
    const nodes = mesh.numbering(2).ofElements[b];
    const { points, size } = lattice(shape, 2);
    const edges = shape.edges.map((ends, e) => ({ ends, node: shape.vertexCount + e }));
    for (let centre = shape.vertexCount + edges.length; centre < size; centre++) {
      const isCentreOf = (face: readonly number[]): boolean =>
        face.length === 4 &&
        points[centre].every((x, c) => x === shape.corners[face[0]][c] + shape.corners[face[2]][c]);
      const corners = shape.faces.find(isCentreOf) ?? [...shape.corners.keys()];
      const middles = edges.filter(({ ends }) => ends.every((v) => corners.includes(v))).map(({ node }) => node);
      const middleWeight = corners.length === 4 ? 1 / 2 : 1 / 4;
      for (let start = 0; start < nodes.length; start += size) {
        if (sources[nodes[start + centre]] >= 0) continue;
        for (let c = 0; c < width; c++) {
          let value = 0;
          for (const n of middles) value += middleWeight * table[nodes[start + n] * width + c];
          for (const n of corners) value -= table[nodes[start + n] * width + c] / 4;
          table[nodes[start + centre] * width + c] = value;
        }
      }
    }
  }
  return table;
}
