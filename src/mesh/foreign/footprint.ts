// A sample of the cells of a mesh, by their places, that tells whether another piece has some of them too.
import { type RealList, realList } from "../../base/arrays.ts";
import type { Mesh } from "../mesh.ts";

/** One cell in this many is in the sample, and at least about that many in all. */
const [STRIDE, LEAST] = [32, 4096];

function vertexHashes(bits: Int32Array, dimension: number, seed: number): Int32Array {
  const hashes = new Int32Array(bits.length / dimension);
  for (let v = 0, at = 0; v < hashes.length; v++) {
    let hash = seed;
    for (let c = 0; c < dimension; c++, at++) {
      // Shifted out, the sign of 0 makes no difference.
      hash = Math.imul(hash ^ (bits[at] << 1 === 0 ? 0 : bits[at]), 0x6c8e9cf5);
      hash = Math.imul(hash ^ (hash >> 15), seed);
      hash ^= hash >> 13;
    }
    hashes[v] = hash;
  }
  return hashes;
}

/** `bound` is on the upper 30 bits of a cell's first hash. */
function sampleCells(
  vertices: Int32Array,
  size: number,
  high: Int32Array,
  low: Int32Array,
  bound: number,
  sample: RealList,
): void {
  for (let start = 0; start < vertices.length; start += size) {
    let first = 0;
    for (let v = start; v < start + size; v++) first = (first + high[vertices[v]]) | 0;
    if (first >>> 2 > bound) continue;
    let second = 0;
    for (let v = start; v < start + size; v++) second = (second + low[vertices[v]]) | 0;
    sample.push((first >>> 2) * 2 ** 23 + (second >>> 9));
  }
}

/** Each cell has a hash, and those with the least are taken: two pieces that have a cell then both list it. */
export function footprintOf({ nodes, dimension, vertexCount, elementCount, elements }: Mesh): Float64Array {
  const bits = new Int32Array(new Float32Array(nodes.subarray(0, vertexCount * dimension)).buffer);
  const [high, low] = [0x1e3779b1, 0x3feb352d].map((seed) => vertexHashes(bits, dimension, seed));
  const share = Math.min(Math.max(1 / STRIDE, LEAST / elementCount), 1);
  const sample = realList(Math.ceil(1.2 * share * elementCount));
  for (const { shape, vertices } of elements)
    sampleCells(vertices, shape.vertexCount, high, low, Math.floor(share * (2 ** 30 - 1)), sample);
  return sample.view();
}
