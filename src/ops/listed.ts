// A mesh may have more nodes and elements than its file: the centre of a 20-node brick, the parts of a polyhedron.

import { intList, sequence } from "../base/arrays.ts";
import type { Field } from "../fem/field.ts";
import type { Space } from "../fem/space.ts";
import { gatherRows } from "../kernels/tables.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { elementMeasures } from "./mesh-measures.ts";

/** The nodes of a space that stand for the file's own points or cells, each once. Undefined if all do. */
function listedRows(mesh: Mesh, degree: number, continuous: boolean): Int32Array | undefined {
  const { cellOf, addedNodes } = mesh.origin;
  if (degree === 0) {
    const seen = new Set<number>();
    return cellOf && sequence(cellOf.length).filter((e) => !seen.has(cellOf[e]) && seen.add(cellOf[e]));
  }
  const added = degree === mesh.order ? addedNodes?.() : undefined;
  if (!added) return undefined;
  if (continuous) return sequence(added.length).filter((node) => added[node] === 0);
  const nodes = intList();
  for (const numbers of mesh.numbering(degree).ofElements) nodes.append(numbers);
  return sequence(nodes.length).filter((i) => added[nodes.items[i]] === 0);
}

/** For each element: the centroid of the cell that it is a part of, from those of the elements. */
function cellCentres(mesh: Mesh, centres: Float64Array): Float64Array {
  const { cellOf = sequence(mesh.elementCount) } = mesh.origin;
  const width = mesh.dimension + 1;
  const measures = elementMeasures(mesh);
  const sums = new Float64Array(width * (cellOf.reduce((a, b) => Math.max(a, b), 0) + 1));
  for (const [e, cell] of cellOf.entries()) {
    for (let c = 0; c < mesh.dimension; c++) sums[cell * width + c] += measures[e] * centres[e * mesh.dimension + c];
    sums[cell * width + mesh.dimension] += measures[e];
  }
  return centres.map((x, i) => {
    const start = cellOf[Math.floor(i / mesh.dimension)] * width;
    return sums[start + mesh.dimension] > 0 ? sums[start + (i % mesh.dimension)] / sums[start + mesh.dimension] : x;
  });
}

/** The values at the file's own points or cells. */
export function listedValues(field: Field): Float64Array {
  const { cellOf, addedNodes } = field.link.path ? {} : field.link.open().origin;
  if (!cellOf && !addedNodes?.()) return field.values;
  const { mesh, degree, continuous, components } = field.lagrange.space;
  const rows = listedRows(mesh, degree, continuous);
  return rows ? gatherRows(field.lagrange.values, components, rows) : field.values;
}

/** The same among the nodes at which `picks` is positive. */
export function pickedRows(
  { mesh, degree, continuous, nodeCount }: Space,
  picks?: Float64Array,
): Int32Array | undefined {
  const rows = listedRows(mesh, degree, continuous);
  return picks ? (rows ?? sequence(nodeCount)).filter((row) => picks[row] > 0) : rows;
}

/** The coordinates of the nodes. The parts of a cell all have its centroid. */
export function listedPlaces(space: Space): Float64Array {
  return space.degree === 0 && space.mesh.origin.cellOf ? cellCentres(space.mesh, space.nodes()) : space.nodes();
}
