import type { Numbering } from "../connectivity/numbering.ts";
import type { Mesh } from "../mesh.ts";
import { type LatticePoint, lattice } from "../reference/lattice.ts";
import { localEntities, type Shape } from "../reference/shapes.ts";

/**
 * Fills the rows of `table` whose source is negative: the centres of faces and bricks that incomplete
 * second-order elements lack. Each takes the value of the incomplete element's own polynomial there.
 */
export function completeSerendipity(
  mesh: Mesh,
  numbering: Numbering,
  sources: Int32Array,
  table: Float64Array,
): Float64Array {
  if (!sources.includes(-1)) return table;
  const width = table.length / sources.length;
  for (const [b, { shape }] of mesh.elements.entries()) {
    const nodes = numbering.ofElements[b];
    const { points, size } = lattice(shape, 2);
    for (let centre = shape.vertexCount + shape.edges.length; centre < size; centre++) {
      const terms = blendOf(shape, points, centre);
      const [places, weights] = [
        Int32Array.from(terms, ({ node }) => node),
        Float64Array.from(terms, ({ weight }) => weight),
      ];
      blendRows(table, width, { nodes, size, centre, sources }, places, weights);
    }
  }
  return table;
}

function blendRows(
  table: Float64Array,
  width: number,
  { nodes, size, centre, sources }: { nodes: Int32Array; size: number; centre: number; sources: Int32Array },
  places: Int32Array,
  weights: Float64Array,
): void {
  for (let start = 0; start < nodes.length; start += size) {
    if (sources[nodes[start + centre]] >= 0) continue;
    for (let c = 0; c < width; c++) {
      let value = 0;
      for (let i = 0; i < places.length; i++) value += weights[i] * table[nodes[start + places[i]] * width + c];
      table[nodes[start + centre] * width + c] = value;
    }
  }
}

/** Coons's blend of the border of a face or brick: halves of its sides, less quarters of their borders, and so on. */
function blendOf(shape: Shape, points: readonly LatticePoint[], centre: number): { node: number; weight: number }[] {
  const isAmid = (vertices: readonly number[], node: number): boolean =>
    points[node].every((x, c) => x * vertices.length === 2 * vertices.reduce((sum, v) => sum + shape.corners[v][c], 0));
  const whole = shape.faces.find((face) => isAmid(face, centre)) ?? [...shape.corners.keys()];
  const parts = [...localEntities(shape, 0), ...shape.edges, ...shape.faces];
  return parts
    .filter((part) => part.length < whole.length && part.every((v) => whole.includes(v)))
    .map((part) => {
      const steps = Math.log2(whole.length / part.length);
      return { node: points.findIndex((_, node) => isAmid(part, node)), weight: -((-0.5) ** steps) };
    });
}

/** Fills the last rows of a table that has one for each node of an element of order 2, when only `given` are known. */
export function completedRows(shape: Shape, table: Float64Array, given: number): Float64Array {
  const { points, size } = lattice(shape, 2);
  const width = table.length / size;
  for (let centre = given; centre < size; centre++) {
    for (const { node, weight } of blendOf(shape, points, centre))
      for (let c = 0; c < width; c++) table[centre * width + c] += weight * table[node * width + c];
  }
  return table;
}
