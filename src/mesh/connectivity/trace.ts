import { blockIndexOf, countEntities, matchCorners } from "../blocks.ts";
import type { Domain } from "../domain.ts";
import type { Mesh } from "../mesh.ts";
import { Embedding, mirroredNodes } from "../reference/lattice.ts";
import { localEntities, type Shape } from "../reference/shapes.ts";
import { latticeSize, type Numbering } from "./numbering.ts";

/** Some entities of one dimension. */
export type Selection = Pick<Domain, "dimension" | "indices">;

/** For each entity of the dimension: its first position in the selection, or -1. */
export function positionsIn(mesh: Mesh, { dimension, indices }: Selection): Int32Array {
  const positions = new Int32Array(countEntities(mesh.sides(dimension))).fill(-1);
  for (let i = indices.length - 1; i >= 0; i--) positions[indices[i]] = i;
  return positions;
}

/**
 * Calls `visit` once for each element that holds a selected entity. `nodes` starts with the numbers, as that
 * element has them, of the entity's own lattice nodes.
 */
export function forEachTrace(
  mesh: Mesh,
  selection: Selection,
  lattice: { degree: number; numbering: Numbering },
  visit: (position: number, nodes: Int32Array, size: number) => void,
): void {
  const { degree, numbering } = lattice;
  const parts = mesh.sides(selection.dimension);
  const positions = positionsIn(mesh, selection);
  const corners = new Int32Array(8);
  for (const [b, entities] of mesh.incidence(selection.dimension).entries()) {
    const block = mesh.elements[b];
    const numbers = numbering.ofElements[b];
    const size = latticeSize(block.shape, degree);
    const each = localEntities(block.shape, selection.dimension).length;
    const embeddings = parts.map((part) => new Embedding(block.shape, part.shape, degree));
    const nodes = new Int32Array(size);
    for (let i = 0; i < entities.length; i++) {
      if (positions[entities[i]] < 0) continue;
      const e = Math.floor(i / each);
      const p = blockIndexOf(parts, entities[i]);
      matchCorners(block, e, parts[p], entities[i] - parts[p].first, corners);
      const local = embeddings[p].nodes(corners);
      for (let n = 0; n < local.length; n++) nodes[n] = numbers[e * size + local[n]];
      visit(positions[entities[i]], nodes, local.length);
    }
  }
}

/** Calls `visit` for each member of a domain in turn, with its lattice nodes in the direction the domain gives it. */
export function forEachMember(
  mesh: Mesh,
  domain: Domain,
  lattice: { degree: number; numbering: Numbering },
  visit: (shape: Shape, nodes: Int32Array) => void,
): void {
  const parts = mesh.sides(domain.dimension);
  const width = Math.max(...parts.map(({ shape }) => latticeSize(shape, lattice.degree)));
  const table = new Int32Array(domain.indices.length * width).fill(-1);
  forEachTrace(mesh, domain, lattice, (position, nodes, size) => table.set(nodes.subarray(0, size), position * width));
  const mirrors = parts.map(({ shape }) => mirroredNodes(shape, lattice.degree));
  for (let i = 0; i < domain.indices.length; i++) {
    const p = blockIndexOf(parts, domain.indices[i]);
    const nodes = table.subarray(i * width, i * width + mirrors[p].length);
    // Skips repeated members, and those that no element holds.
    if (nodes[0] >= 0) visit(parts[p].shape, domain.reversed[i] ? mirrors[p].map((n) => nodes[n]) : nodes);
  }
}
