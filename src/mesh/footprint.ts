// A sample of the cells of a mesh, by their places, that tells whether another piece has some of them too.

import { realList } from "../base/arrays.ts";
import type { Mesh } from "./mesh.ts";

/** One cell in this many is in the sample, and at least about that many in all. */
const [STRIDE, LEAST] = [32, 4096];

/** Each cell has a hash, and those with the least are taken: two pieces that have a cell then both list it. */
export function footprintOf({ nodes, dimension, vertexCount, elementCount, elements }: Mesh): Float64Array {
  const bits = new Int32Array(new Float32Array(nodes.subarray(0, vertexCount * dimension)).buffer);
  const [high, low] = [0x9e3779b1, 0x7feb352d].map((seed) => {
    const hashes = new Int32Array(vertexCount);
    for (let v = 0; v < vertexCount; v++) {
      let hash = seed;
      for (let c = 0; c < dimension; c++) {
        // Shifted out, the sign of 0 makes no difference.
        const own = bits[v * dimension + c];
        hash = Math.imul(hash ^ (own << 1 === 0 ? 0 : own), 0x85ebca6b);
        hash = Math.imul(hash ^ (hash >>> 15), seed);
        hash ^= hash >>> 13;
      }
      hashes[v] = hash;
    }
    return hashes;
  });
  const bound = 2 ** 32 * Math.max(1 / STRIDE, LEAST / elementCount);
  const sample = realList();
  for (const {
    shape: { vertexCount: size },
    vertices,
  } of elements) {
    for (let start = 0; start < vertices.length; start += size) {
      let first = 0;
      for (let v = start; v < start + size; v++) first = (first + high[vertices[v]]) | 0;
      if (first >>> 0 >= bound) continue;
      let second = 0;
      for (let v = start; v < start + size; v++) second = (second + low[vertices[v]]) | 0;
      sample.push((first >>> 0) * 2 ** 21 + (second >>> 11));
    }
  }
  return sample.view().slice();
}
