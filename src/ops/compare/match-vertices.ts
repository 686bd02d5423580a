import type { Block } from "../../mesh/blocks.ts";
import { type BoxOf, BoxTree } from "../../mesh/box-tree.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** For each element of a block: the other mesh's element within that block, and its local vertex at each of ours. */
export interface MatchedBlock {
  readonly elements: Int32Array;
  readonly corners: Uint8Array;
}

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

/** The elements of a block, listed by their least vertex: those of vertex v are from `starts[v]` to `starts[v + 1]`. */
function byLeastVertex(
  { shape, count, vertices }: Block,
  vertexCount: number,
): { starts: Int32Array; elements: Int32Array } {
  const size = shape.vertexCount;
  const starts = new Int32Array(vertexCount + 1);
  const least = new Int32Array(count);
  for (let e = 0; e < count; e++) {
    least[e] = vertices[e * size];
    for (let v = e * size + 1; v < (e + 1) * size; v++) if (vertices[v] < least[e]) least[e] = vertices[v];
    starts[least[e]]++;
  }
  for (let v = 1; v <= vertexCount; v++) starts[v] += starts[v - 1];
  const elements = new Int32Array(count);
  for (let e = count - 1; e >= 0; e--) elements[--starts[least[e]]] = e;
  return { starts, elements };
}

function matchBlock(block: Block, theirs: Int32Array, vertexOf: Int32Array): MatchedBlock | undefined {
  const { vertices, count } = block;
  const size = block.shape.vertexCount;
  const { starts, elements: listed } = byLeastVertex(block, vertexOf.length);
  const matched = { elements: new Int32Array(count).fill(-1), corners: new Uint8Array(vertices.length) };
  const { elements, corners } = matched;
  const own = new Int32Array(size);
  for (let other = 0; other < count; other++) {
    let [least, sum] = [vertexOf.length, 0];
    for (let w = 0; w < size; w++) {
      own[w] = vertexOf[theirs[other * size + w]];
      least = Math.min(least, own[w]);
      sum += own[w];
    }
    let found = -1;
    for (let i = starts[least]; i < starts[least + 1] && found < 0; i++) {
      const e = listed[i];
      let rest = sum;
      for (let v = e * size; v < (e + 1) * size; v++) rest -= vertices[v];
      if (rest === 0 && elements[e] < 0 && findCorners(vertices, e * size, own, corners)) found = e;
    }
    if (found < 0) return undefined;
    elements[found] = other;
  }
  return matched;
}

/** The corners of a collapsed edge are one vertex, and are taken in their order. */
function findCorners(vertices: Int32Array, start: number, own: Int32Array, corners: Uint8Array): boolean {
  for (let v = 0; v < own.length; v++) {
    let w = own[v] === vertices[start + v] ? v : 0;
    while (w < own.length && own[w] !== vertices[start + v]) w++;
    if (w === own.length) return false;
    corners[start + v] = w;
  }
  return true;
}

/** Quick, for two meshes of one size in which no two vertices are at one place. Undefined if that is not enough. */
export function matchByVertices(mesh: Mesh, other: Mesh): MatchedBlock[] | undefined {
  const vertexOf = identicalVertices(mesh, other) ?? nearestVertices(mesh, other);
  const blocks: MatchedBlock[] = [];
  for (const [b, block] of mesh.elements.entries()) {
    const matched = matchBlock(block, other.elements[b].vertices, vertexOf);
    if (!matched) return undefined;
    blocks.push(matched);
  }
  return blocks;
}
