// A sample of the cells of a mesh, by their places, that tells whether another piece has some of them too.

import { realList } from "../../base/arrays.ts";
import { forEachPiece, PIECE_ROWS, Workspace } from "../../kernels/workspace.ts";
import { VertexSets } from "../connectivity/vertex-sets.ts";
import type { Mesh } from "../mesh.ts";

/** One cell in this many is in the sample, and at least about that many in all. */
const [STRIDE, LEAST] = [32, 4096];

/** Each cell has a hash, and those with the least are taken: two pieces that have a cell then both list it. */
export function footprintOf({ nodes, dimension, vertexCount, elementCount, elements }: Mesh): Float64Array {
  const bits = new Int32Array(new Float32Array(nodes.subarray(0, vertexCount * dimension)).buffer);
  const share = Math.min(Math.max(1 / STRIDE, LEAST / elementCount), 1);
  const bound = Math.floor(share * (2 ** 30 - 1));
  const sample = realList(Math.ceil(1.2 * share * elementCount));
  Workspace.borrow(elementCount, bits.byteLength + 8 * vertexCount, (space) => {
    const [points, room] = [space.input(bits), space.room(Float64Array, Math.min(elementCount, PIECE_ROWS))];
    const [high, low] = [0x1e3779b1, 0x3feb352d].map((seed) => {
      const hashes = space.room(Int32Array, vertexCount);
      space.loops.hashPoints(points, vertexCount, dimension, seed, hashes);
      return hashes;
    });
    for (const { shape, vertices, count } of elements) {
      const read = space.reader(vertices, shape.vertexCount);
      forEachPiece(count, (first, rows) => {
        const found = space.loops.sampleCells(read(first, rows), rows, shape.vertexCount, high, low, bound, room);
        sample.append(room.subarray(0, found));
      });
    }
  });
  return sample.view();
}

export function haveCommonCells(footprints: readonly Float64Array[]): boolean {
  const count = footprints.reduce((sum, { length }) => sum + length, 0);
  // The two words of a hash serve as a pair of vertices.
  return VertexSets.briefly(2, Math.sqrt(count), count, (seen) => {
    for (const { buffer, byteOffset, length } of footprints)
      seen.addAll(new Int32Array(buffer, byteOffset, 2 * length));
    return seen.count < count;
  });
}
