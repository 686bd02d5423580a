import { sequence } from "../../base/arrays.ts";
import type { Block } from "../../mesh/blocks.ts";
import { type BoxOf, BoxTree } from "../../mesh/box-tree.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** For each element of a block: the other mesh's element within that block, and its local vertex at each of ours. */
export interface MatchedBlock {
  readonly elements: Int32Array;
  readonly corners: Uint8Array;
}

export interface Matching {
  readonly blocks: readonly MatchedBlock[];
  /** For each vertex: the other mesh's, if they are known to be paired one to one. */
  readonly vertexOf?: Int32Array;
}

/** Elements are fetched this many at a time, since a processor can wait for several far reads at once. */
const BATCH = 256;

/** For each vertex of `other`: the one of `mesh` at the very same place, if there is just one for each. */
function identicalVertices(mesh: Mesh, other: Mesh): Int32Array | undefined {
  const { vertexCount: count, dimension: d } = mesh;
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const slots = new Int32Array(mask + 1).fill(-1);
  const slotOf = (nodes: Float64Array, words: Int32Array, v: number): number => {
    let hash = 0;
    for (let w = 2 * d * v; w < 2 * d * (v + 1); w++) hash = Math.imul(hash ^ words[w] ^ (hash >>> 15), 0x9e3779b1);
    for (let slot = (hash ^ (hash >>> 13)) & mask; ; slot = (slot + 1) & mask) {
      let c = 0;
      while (slots[slot] >= 0 && c < d && mesh.nodes[slots[slot] * d + c] === nodes[v * d + c]) c++;
      if (slots[slot] < 0 || c === d) return slot;
    }
  };
  const [ours, theirs] = [mesh, other].map(
    ({ nodes }) => new Int32Array(nodes.buffer, nodes.byteOffset, 2 * nodes.length),
  );
  for (let v = 0; v < count; v++) {
    const slot = slotOf(mesh.nodes, ours, v);
    if (slots[slot] >= 0) return undefined;
    slots[slot] = v;
  }
  const found = new Int32Array(count);
  for (let v = 0; v < count; v++) {
    found[v] = slots[slotOf(other.nodes, theirs, v)];
    if (found[v] < 0) return undefined;
  }
  return found;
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

/** Elements, listed by their least vertex: those of vertex v are from `starts[v]` to `starts[v + 1]`. */
function byLeastVertex(
  vertices: Int32Array,
  size: number,
  numberOf: Int32Array,
): { starts: Int32Array; elements: Int32Array } {
  const starts = new Int32Array(numberOf.length + 1);
  const least = new Int32Array(vertices.length / size);
  for (let e = 0; e < least.length; e++) {
    let vertex = numberOf[vertices[e * size]];
    for (let v = e * size + 1; v < (e + 1) * size; v++) vertex = Math.min(vertex, numberOf[vertices[v]]);
    least[e] = vertex;
    starts[vertex]++;
  }
  for (let v = 1; v < starts.length; v++) starts[v] += starts[v - 1];
  const elements = new Int32Array(least.length);
  for (let e = least.length - 1; e >= 0; e--) elements[--starts[least[e]]] = e;
  return { starts, elements };
}

/** The other elements are taken in the order of our vertices, so that ours are read in order too. */
function matchBlock(block: Block, theirs: Int32Array, vertexOf: Int32Array): MatchedBlock | undefined {
  const { vertices, count } = block;
  const size = block.shape.vertexCount;
  const { starts, elements: listed } = byLeastVertex(vertices, size, sequence(vertexOf.length));
  const order = byLeastVertex(theirs, size, vertexOf).elements;
  const matched = { elements: new Int32Array(count).fill(-1), corners: new Uint8Array(vertices.length) };
  const { elements, corners } = matched;
  const batch = new Int32Array(BATCH * size);
  for (let first = 0, least = 0; first < count; first += BATCH) {
    const length = Math.min(BATCH, count - first);
    for (let w = 0; w < size; w++)
      for (let b = 0; b < length; b++) batch[b * size + w] = theirs[order[first + b] * size + w];
    for (let i = 0; i < length * size; i++) batch[i] = vertexOf[batch[i]];
    for (let b = 0; b < length; b++) {
      // If the meshes match, the two lists have as many elements at each vertex.
      while (starts[least + 1] <= first + b) least++;
      let [found, sum] = [-1, 0];
      for (let w = b * size; w < (b + 1) * size; w++) sum += batch[w];
      for (let i = starts[least]; i < starts[least + 1] && found < 0; i++) {
        const e = listed[i];
        if (elements[e] >= 0) continue;
        let rest = sum;
        for (let v = e * size; v < (e + 1) * size; v++) rest -= vertices[v];
        if (rest === 0 && findCorners(vertices, e * size, batch, b * size, size, corners)) found = e;
      }
      if (found < 0) return undefined;
      elements[found] = order[first + b];
    }
  }
  return matched;
}

/** The corners of a collapsed edge are one vertex, and are taken in their order. */
function findCorners(
  ours: Int32Array,
  start: number,
  theirs: Int32Array,
  from: number,
  size: number,
  corners: Uint8Array,
): boolean {
  for (let v = 0; v < size; v++) {
    let w = theirs[from + v] === ours[start + v] ? v : 0;
    while (w < size && theirs[from + w] !== ours[start + v]) w++;
    if (w === size) return false;
    corners[start + v] = w;
  }
  return true;
}

/** Quick, for two meshes of one size in which no two vertices are at one place. Undefined if that is not enough. */
export function matchByVertices(mesh: Mesh, other: Mesh): Matching | undefined {
  const vertexOf = identicalVertices(mesh, other) ?? nearestVertices(mesh, other);
  const blocks: MatchedBlock[] = [];
  for (const [b, block] of mesh.elements.entries()) {
    const matched = matchBlock(block, other.elements[b].vertices, vertexOf);
    if (!matched) return undefined;
    blocks.push(matched);
  }
  const inverse = new Int32Array(vertexOf.length).fill(-1);
  for (let v = 0; v < inverse.length; v++) inverse[vertexOf[v]] = v;
  return { blocks, vertexOf: inverse.includes(-1) ? undefined : inverse };
}
