import { accumulateCounts } from "../../kernels/tables.ts";
import { forEachPiece, PIECE_ROWS, Workspace } from "../../kernels/workspace.ts";
import type { Block } from "../../mesh/blocks.ts";
import { type BoxOf, BoxTree } from "../../mesh/box-tree.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** For each element of a block: the other mesh's element within that block, and its local vertex at each of ours. */
export interface MatchedBlock {
  readonly elements: Int32Array;
  readonly corners: Uint8Array;
  /** Whether every element is known to have its vertices in the same order in both. */
  readonly isUnturned?: boolean;
}

export interface Matching {
  readonly blocks: readonly MatchedBlock[];
  /** For each vertex: the other mesh's, if they are known to be paired one to one. */
  readonly vertexOf?: Int32Array;
  /** Whether each of those pairs is known to lie at the very same place. */
  readonly isExact?: boolean;
}

/** For each vertex of `other`: the one of `mesh` at the very same place, if there is just one for each. */
function identicalVertices(mesh: Mesh, other: Mesh): Int32Array | undefined {
  const { vertexCount: total, dimension } = mesh;
  const mask = 2 ** Math.ceil(Math.log2(2 * total + 1)) - 1;
  return Workspace.borrow(total, mesh.nodes.byteLength + 4 * mask, (space) => {
    const [slots, nodes] = [space.zeros(Int32Array, mask + 1), space.input(mesh.nodes)];
    let doubled = 0;
    forEachPiece(total, (first, count) => {
      doubled += space.loops.hashVertices(slots, mask, nodes, dimension, first, first + count);
    });
    if (doubled > 0) return undefined;
    const [found, read] = [new Int32Array(total), space.reader(other.nodes, dimension)];
    forEachPiece(total, (first, count) =>
      space.into(found.subarray(first, first + count), 1, (room) =>
        space.loops.findVertices(slots, mask, nodes, dimension, read(first, count), count, room),
      ),
    );
    return found.includes(-1) ? undefined : found;
  });
}

/** The same for vertices that rounding has moved: each takes the nearest. */
function nearestVertices(mesh: Mesh, other: Mesh): Int32Array {
  const { nodes, dimension: d, vertexCount } = mesh;
  const boxOf: BoxOf = (v, box) => {
    for (let c = 0; c < d; c++) box[c] = box[3 + c] = nodes[v * d + c];
  };
  const tree = new BoxTree(vertexCount, boxOf, mesh.bounds());
  const found = new Int32Array(vertexCount);
  const point = new Float64Array(3);
  let [vertex, least] = [0, 0];
  const visit = (v: number): number => {
    let squared = 0;
    for (let c = 0; c < d; c++) squared += (nodes[v * d + c] - point[c]) ** 2;
    if (squared < least) {
      least = squared;
      found[vertex] = v;
    }
    return Math.sqrt(least);
  };
  for (; vertex < vertexCount; vertex++) {
    for (let c = 0; c < d; c++) point[c] = other.nodes[vertex * d + c];
    least = Infinity;
    tree.search(point, least, visit);
  }
  return found;
}

/** The other elements are filed by their least vertex in our numbering, where each of ours then looks for its own. */
function matchBlock(block: Block, theirs: Int32Array, vertexOf: Int32Array): MatchedBlock | undefined {
  const size = block.shape.vertexCount;
  const recordLength = block.count * (size + 1);
  return Workspace.borrow(block.count, 4 * recordLength + 12 * vertexOf.length, (space) => {
    const { loops } = space;
    const rows = Math.min(block.count, PIECE_ROWS);
    const [piece, numbers] = [rows * size, rows].map((length) => space.room(Int32Array, length));
    const [records, starts] = [recordLength, vertexOf.length + 1].map((length) => space.zeros(Int32Array, length));
    const [readOurs, readTheirs] = [block.vertices, theirs].map((table) => space.reader(table, size));
    // If the meshes match, they have as many elements at each vertex. If not, a record is lost, and its element is missed.
    forEachPiece(block.count, (first, count) => loops.countByLeast(readOurs(first, count), count, size, starts));
    accumulateCounts(space, starts);
    const [cursors, numberOf] = [space.input(starts.slice()), space.input(vertexOf)];
    forEachPiece(block.count, (first, count) => {
      loops.pickRows(numberOf, 1, readTheirs(first, count), count * size, piece);
      loops.fileElements(piece, first, count, size, cursors, numbers, records, block.count);
    });

    const [elements, corners] = [new Int32Array(block.count), new Uint8Array(block.vertices.length)];
    const turns = space.room(Uint8Array, rows * size);
    let [isWhole, isUnturned] = [true, true];
    forEachPiece(block.count, (first, count) => {
      const turned = isWhole
        ? loops.findElements(readOurs(first, count), count, size, starts, records, numbers, turns)
        : -1;
      isWhole &&= turned >= 0;
      isUnturned &&= turned === 0;
      elements.set(numbers.subarray(0, count), first);
      corners.set(turns.subarray(0, count * size), first * size);
    });
    return isWhole ? { elements, corners, isUnturned } : undefined;
  });
}

/** Quick, for two meshes of one size in which no two vertices are at one place. Undefined if that is not enough. */
export function matchByVertices(mesh: Mesh, other: Mesh): Matching | undefined {
  const identical = identicalVertices(mesh, other);
  const vertexOf = identical ?? nearestVertices(mesh, other);
  const blocks: MatchedBlock[] = [];
  for (const [b, block] of mesh.elements.entries()) {
    const matched = matchBlock(block, other.elements[b].vertices, vertexOf);
    if (!matched) return undefined;
    blocks.push(matched);
  }
  const inverse = new Int32Array(vertexOf.length).fill(-1);
  for (let v = 0; v < inverse.length; v++) inverse[vertexOf[v]] = v;
  return inverse.includes(-1) ? { blocks } : { blocks, vertexOf: inverse, isExact: identical !== undefined };
}
