// From the nodes of another program's file to the vertices and nodes of a mesh.

import { sequence } from "../../base/arrays.ts";
import { newTable } from "../../kernels/heap.ts";
import { USED, VERTEX } from "../../kernels/loops/middles.ts";
import { usesAllNodes } from "../../kernels/tables.ts";
import { forEachPiece, SMALL_BYTES, Workspace } from "../../kernels/workspace.ts";
import { VertexSets } from "../connectivity/vertex-sets.ts";
import type { Mesh } from "../mesh.ts";
import { Embedding } from "../reference/lattice.ts";
import { EDGE, isSimplex, localEntities, type Shape } from "../reference/shapes.ts";
import type { RawMesh } from "./raw-mesh.ts";

/** The raw nodes of all elements of one shape. */
export interface RawTable {
  readonly shape: Shape;
  readonly size: number;
  nodes: Int32Array;
}

/** Vertices keep the order that they have among the nodes. */
export function numberVertices(
  tables: readonly RawTable[],
  raw: RawMesh,
): { vertexOf: Int32Array; vertexCount: number; unused: number } {
  const { nodeCount } = raw;
  const isLinear = tables.every(({ shape, size }) => size === shape.vertexCount);
  const lists = tables.map(({ nodes }) => nodes);
  if (!raw.unjoined && isLinear && (raw.usesAllNodes || (raw.derived.count === 0 && usesAllNodes(lists, nodeCount))))
    return { vertexOf: sequence(raw.groups.length > 0 ? nodeCount : 0), vertexCount: nodeCount, unused: 0 };
  const vertexOf = newTable(Int32Array, nodeCount + raw.derived.count);
  return Workspace.borrow(vertexOf.length, vertexOf.length, (space) => {
    const marks = space.zeros(Uint8Array, vertexOf.length);
    for (const node of raw.excused.view()) marks[node] = USED;
    for (const list of raw.keepsParts ? raw.elements.slice(0, raw.elementDimension) : [])
      for (const node of list.nodes.view()) marks[node] = USED;
    // Each piece has its own copy of a node amid an edge, and the mesh takes one.
    for (const node of raw.unjoined ?? []) marks[node] = USED;
    for (const { shape, size, nodes } of tables)
      forEachPiece(nodes.length / size, space.bound("markRoles", nodes, size, shape.vertexCount, marks));
    return { vertexOf, ...numberMarked(marks, nodeCount, vertexOf) };
  });
}

function numberMarked(marks: Uint8Array, nodeCount: number, out: Int32Array): { vertexCount: number; unused: number } {
  let [vertexCount, unused] = [0, 0];
  for (let node = 0; node < marks.length; node++) {
    if (marks[node] === 0 && node < nodeCount) unused++;
    out[node] = marks[node] & VERTEX ? vertexCount++ : -1;
  }
  return { vertexCount, unused };
}

export function vertexTable({ shape, size, nodes }: RawTable, vertexOf: Int32Array): Int32Array {
  const count = nodes.length / size;
  const vertices = newTable(Int32Array, count * shape.vertexCount);
  Workspace.borrow(count, SMALL_BYTES, (space) =>
    forEachPiece(
      count,
      space.bound("renumberVertices", nodes, size, shape.vertexCount, space.inputIfSmall(vertexOf), vertices),
    ),
  );
  return vertices;
}

/** For each node of the mesh: the raw node that it comes from, or -1. */
export function rawNodeOf(mesh: Mesh, tables: readonly RawTable[], vertexOf: Int32Array): Int32Array {
  const isByMiddles =
    mesh.order === 2 && tables.length === 1 && isSimplex(tables[0].shape) && mesh.elementDimension > 1;
  const quick = isByMiddles ? numberByMiddles(mesh, tables[0], vertexOf) : undefined;
  if (quick) return quick;
  const { count, ofElements } = mesh.numbering(mesh.order);
  const sources = newTable(Int32Array, count).fill(-1);
  for (const [b, { nodes }] of tables.entries()) {
    const own = ofElements[b];
    for (let i = 0; i < nodes.length; i++) if (nodes[i] >= 0) sources[own[i]] = nodes[i];
  }
  return sources;
}

/**
 * The same for quadratic simplices. Where each edge has one middle, that spares seeking it for each of its elements, and
 * gives the mesh the numbering that it would have found. Undefined otherwise.
 */
function numberByMiddles(mesh: Mesh, { shape, size, nodes }: RawTable, vertexOf: Int32Array): Int32Array | undefined {
  const { vertexCount } = mesh;
  const embedding = new Embedding(shape, EDGE, 2);
  const edges = Int32Array.from(localEntities(shape, 1).flatMap((ends) => [...ends, embedding.nodes(ends)[2]]));
  const numbered = newTable(Int32Array, nodes.length);
  return Workspace.borrow(nodes.length, 3 * vertexOf.byteLength, (space) => {
    const [numbers, ends] = [
      space.room(Int32Array, vertexOf.length),
      space.room(Int32Array, 2 * (vertexOf.length - vertexCount)),
    ];
    numbers.set(vertexOf);
    const number = space.bound(
      "numberMiddles",
      nodes,
      size,
      shape.vertexCount,
      space.input(edges),
      numbers,
      vertexCount,
      ends,
      numbered,
    );
    let count = vertexCount;
    forEachPiece(nodes.length / size, (first, rows) => {
      if (count >= 0) count = number(first, rows, count);
    });
    if (count < 0) return undefined;
    const edgeCount = VertexSets.briefly(2, vertexCount, count - vertexCount, (sets) => {
      sets.addAll(ends.subarray(0, 2 * (count - vertexCount)));
      return sets.count;
    });
    if (vertexCount + edgeCount < count) return undefined;
    mesh.knowNumbering(2, { count, shared: true, ofElements: [numbered] });
    return invertedMap(numbers, newTable(Int32Array, count));
  });
}

function invertedMap(numbers: Int32Array, out: Int32Array): Int32Array {
  for (let node = 0; node < numbers.length; node++) if (numbers[node] >= 0) out[numbers[node]] = node;
  return out;
}
