import type { Numbering } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { referenceNodes, tabulate } from "../basis.ts";

/** Values at the nodes of one degree: a row of `width` for each node of the numbering. */
export interface NodeTable {
  readonly degree: number;
  readonly numbering: Numbering;
  readonly table: Float64Array;
  readonly width: number;
}

export function geometryOf(mesh: Mesh): NodeTable {
  return { degree: mesh.order, numbering: mesh.numbering(mesh.order), table: mesh.nodes, width: mesh.dimension };
}

/** The same piecewise polynomial at the nodes of another degree. A shared node takes its value from one element. */
export function resample(mesh: Mesh, source: NodeTable, degree: number, numbering: Numbering): NodeTable {
  if (degree === source.degree && numbering === source.numbering) return source;
  const table = recombined(mesh, source, numbering, (shape) =>
    tabulate(shape, source.degree, referenceNodes(shape, degree)),
  );
  return { degree, numbering, table, width: source.width };
}

/** For each node of `numbering`: a weighted sum of the values of an element that has it. `weightsOf` has a row for each. */
export function recombined(
  mesh: Mesh,
  source: NodeTable,
  numbering: Numbering,
  weightsOf: (shape: Shape) => Float64Array,
): Float64Array {
  const { width, table: values } = source;
  const table = new Float64Array(numbering.count * width);
  const done = new Uint8Array(numbering.count);
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const weights = weightsOf(shape);
    const [from, to] = [source.numbering.ofElements[b], numbering.ofElements[b]];
    const [columns, rows] = [from.length / count, to.length / count];
    // Rounding must not blur a node that both lattices have, nor carry a nan to it.
    for (let i = 0; i < weights.length; i++) {
      if (Math.abs(weights[i] - Math.round(weights[i])) < 1e-13) weights[i] = Math.round(weights[i]);
    }
    for (let e = 0; e < count; e++) {
      for (let i = 0; i < rows; i++) {
        const node = to[e * rows + i];
        if (done[node] === 1) continue;
        done[node] = 1;
        for (let j = 0; j < columns; j++) {
          const weight = weights[i * columns + j];
          if (weight === 0) continue;
          for (let c = 0; c < width; c++) table[node * width + c] += weight * values[from[e * columns + j] * width + c];
        }
      }
    }
  }
  return table;
}

/** The coordinates of the nodes of a numbering of that degree. */
export function nodePositions(mesh: Mesh, degree: number, numbering = mesh.numbering(degree)): Float64Array {
  if (degree === 1 && mesh.order > 1 && numbering.shared)
    return mesh.nodes.subarray(0, mesh.vertexCount * mesh.dimension);
  const { table } = resample(mesh, geometryOf(mesh), degree, numbering);
  // A vertex that no element uses keeps its place too.
  if (numbering.shared && table !== mesh.nodes) table.set(mesh.nodes.subarray(0, mesh.vertexCount * mesh.dimension));
  return table;
}
