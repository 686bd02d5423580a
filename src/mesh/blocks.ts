import { intList } from "../base/arrays.ts";
import { forEachPiece, PIECE_ROWS, pieceBytes, Workspace } from "../kernels/workspace.ts";
import type { Shape } from "./reference/shapes.ts";

/** Entities of one shape. Entity `first + i` has the vertices from `i * shape.vertexCount` on. */
export interface Block {
  readonly shape: Shape;
  readonly first: number;
  readonly count: number;
  readonly vertices: Int32Array;
}

/** Numbers the entities of the parts one after another, leaving out empty parts. */
export function makeBlocks(parts: readonly { shape: Shape; vertices: Int32Array }[]): Block[] {
  const blocks: Block[] = [];
  for (const { shape, vertices } of parts) {
    const count = vertices.length / shape.vertexCount;
    if (count > 0) blocks.push({ shape, first: countEntities(blocks), count, vertices });
  }
  return blocks;
}

export function countEntities(blocks: readonly Block[]): number {
  return blocks.reduce((sum, block) => sum + block.count, 0);
}

/** The position in `blocks` of the one that holds entity `index`. */
export function blockIndexOf(blocks: readonly Block[], index: number): number {
  let b = blocks.length - 1;
  while (blocks[b].first > index) b--;
  return b;
}

export function verticesOf(blocks: readonly Block[], index: number): Int32Array {
  const { shape, first, vertices } = blocks[blockIndexOf(blocks, index)];
  return vertices.subarray((index - first) * shape.vertexCount, (index - first + 1) * shape.vertexCount);
}

/** Sets `corners[i]` to the local vertex of an element at which vertex i of a stored entity lies. */
export function matchCorners(block: Block, element: number, part: Block, entity: number, corners: Int32Array): void {
  const base = element * block.shape.vertexCount;
  const size = part.shape.vertexCount;
  for (let i = 0; i < size; i++) {
    const vertex = part.vertices[entity * size + i];
    let local = block.shape.vertexCount - 1;
    while (local > 0 && block.vertices[base + local] !== vertex) local--;
    corners[i] = local;
  }
}

/** Whether two listings of the vertices of one edge or face run in opposite directions. */
export function isReversed(stored: Int32Array, given: ArrayLike<number>): boolean {
  if (stored.length <= 2) return stored[0] !== given[0];
  return stored[(stored.indexOf(given[0]) + 1) % stored.length] !== given[1];
}

/** Of `count` elements with equally many nodes each: those whose nodes have no bit of `flags` in common. */
export function elementsAcross(nodes: Int32Array, count: number, flags: Uint8Array): Int32Array {
  const found = intList();
  const size = nodes.length / count;
  Workspace.borrow(nodes.length, flags.length + pieceBytes(size), (space) => {
    const [read, bits] = [space.reader(nodes, size), space.input(flags)];
    const listed = space.room(Int32Array, Math.min(count, PIECE_ROWS));
    forEachPiece(count, (first, rows) => {
      const length = space.loops.listAcross(read(first, rows), rows, size, bits, first, listed);
      found.append(listed.subarray(0, length));
    });
  });
  return found.view();
}
