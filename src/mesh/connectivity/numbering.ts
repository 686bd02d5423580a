import { sequence } from "../../base/arrays.ts";
import { checkEntityCount } from "../../base/limits.ts";
import { checkMemory } from "../../base/memory.ts";
import { newTable } from "../../kernels/heap.ts";
import { blockIndexOf, matchCorners } from "../blocks.ts";
import { Embedding, lattice } from "../reference/lattice.ts";
import { isSimplex, localEntities, type Shape } from "../reference/shapes.ts";
import type { Topology } from "./topology.ts";

export interface Numbering {
  readonly count: number;
  /** Whether elements share nodes. The vertices then come first. */
  readonly shared: boolean;
  /** For each block of elements: the number of each lattice node, element after element. */
  readonly ofElements: readonly Int32Array[];
}

/** The size of the lattice, without building it. */
export function latticeSize(shape: Shape, k: number): number {
  const simplexSizes = [1, k + 1, ((k + 1) * (k + 2)) / 2, ((k + 1) * (k + 2) * (k + 3)) / 6];
  return shape.factors.reduce((size, factor) => size * simplexSizes[factor], 1);
}

/** The nodes of all elements, with shared ones counted for each. */
export function countElementNodes(mesh: Topology, degree: number): number {
  return mesh.elements.reduce((sum, { shape, count }) => sum + count * latticeSize(shape, degree), 0);
}

/** `bytesEach` is for a node's number in an element, and for its share of a table of values. */
function checkRoomForNodes(mesh: Topology, degree: number, bytesEach: number): void {
  const count = countElementNodes(mesh, degree);
  checkEntityCount(count, `nodes of degree ${degree}`);
  checkMemory(count * bytesEach, `${count} nodes of degree ${degree}`);
}

/** Every element has nodes of its own. */
export function numberElementNodes(mesh: Topology, degree: number): Numbering {
  checkRoomForNodes(mesh, degree, 12);
  let count = 0;
  const ofElements = mesh.elements.map((block) => {
    const nodes = sequence(block.count * latticeSize(block.shape, degree), count);
    count += nodes.length;
    return nodes;
  });
  return { count, shared: false, ofElements };
}

/**
 * Rheolef's numbering: vertices, then the nodes inside edges, faces and volumes. The nodes inside an entity
 * follow its vertices as the mesh stores them, not as an element sees them.
 */
export function numberNodes(mesh: Topology, degree: number): Numbering {
  if (degree === 1)
    return { count: mesh.vertexCount, shared: true, ofElements: mesh.elements.map((block) => block.vertices) };
  checkRoomForNodes(mesh, degree, 8);
  const ofElements = mesh.elements.map(({ shape, count, vertices }) => {
    const size = latticeSize(shape, degree);
    const nodes = newTable(Int32Array, count * size);
    for (let e = 0; e < count; e++) {
      for (let v = 0; v < shape.vertexCount; v++) nodes[e * size + v] = vertices[e * shape.vertexCount + v];
    }
    return nodes;
  });
  let count = mesh.vertexCount;
  for (let dimension = 1; dimension <= mesh.elementDimension; dimension++) {
    count = numberInteriors(mesh, dimension, degree, count, ofElements);
  }
  return { count, shared: true, ofElements };
}

function numberInteriors(mesh: Topology, dimension: number, degree: number, first: number, out: Int32Array[]): number {
  if (dimension > 1 && degree === 2 && mesh.elements.every(({ shape }) => isSimplex(shape))) return first;
  const parts = mesh.sides(dimension);
  const interiorCounts = parts.map(({ shape }) => lattice(shape, degree).interiorCount);
  const starts = [first];
  for (const [p, part] of parts.entries()) starts.push(starts[p] + part.count * interiorCounts[p]);
  const corners = new Int32Array(8);
  for (const [b, entities] of mesh.incidence(dimension).entries()) {
    const block = mesh.elements[b];
    const nodes = out[b];
    const size = latticeSize(block.shape, degree);
    const each = localEntities(block.shape, dimension).length;
    const embeddings = parts.map((part) => new Embedding(block.shape, part.shape, degree));
    // One node amid an edge has no direction to follow.
    if (dimension === 1 && degree === 2) {
      const places = Int32Array.from(localEntities(block.shape, 1), (ends) => embeddings[0].nodes(ends)[2]);
      for (let e = 0; e < block.count; e++)
        for (let i = 0; i < each; i++) nodes[e * size + places[i]] = first + entities[e * each + i];
      continue;
    }
    for (let e = 0; e < block.count; e++) {
      for (let i = e * each; i < (e + 1) * each; i++) {
        const p = blockIndexOf(parts, entities[i]);
        const entity = entities[i] - parts[p].first;
        const inside = interiorCounts[p];
        matchCorners(block, e, parts[p], entity, corners);
        const local = embeddings[p].nodes(corners);
        for (let n = 0; n < inside; n++) {
          nodes[e * size + local[local.length - inside + n]] = starts[p] + entity * inside + n;
        }
      }
    }
  }
  return starts[parts.length];
}
