import { type IntList, intList } from "../../base/arrays.ts";
import { VertexSets } from "../connectivity/vertex-sets.ts";
import { Embedding } from "../reference/lattice.ts";
import type { Shape } from "../reference/shapes.ts";
import type { RawElements, RawMesh } from "./raw-mesh.ts";

/** What pieces have in common beyond their interfaces. Each list has pairs: the first copy, then a later one. */
export interface Overlaps {
  /** By the labels of the elements. */
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
}

/** Finds the elements that several pieces have, once the pieces are joined. Undefined if there are none. */
export function findOverlaps(raw: RawMesh): Overlaps | undefined {
  const [cells, pairs] = [intList(), intList()];
  for (const list of raw.elements) {
    // A patch may share its points with the volume, whose values they keep.
    if (list.unjoined)
      addRepeats(raw, list, list.unjoined, cells, list === raw.elements[raw.elementDimension] ? pairs : undefined);
  }
  return cells.length > 0 ? { cells: cells.view(), nodes: pairs.view() } : undefined;
}

function addRepeats(raw: RawMesh, list: RawElements, unjoined: Int32Array, cells: IntList, pairs?: IntList): void {
  const nodeCount = raw.nodeCount + raw.derived.count;
  const nodes = list.nodes.view();
  const isShared = new Uint8Array(nodeCount);
  for (let i = 0; i < nodes.length; i++) if (nodes[i] !== unjoined[i]) isShared[nodes[i]] = 1;
  const seen = new Map<Shape, { sets: VertexSets; positions: number[]; embedding: Embedding }>();
  list.forEach(({ shape, order }, position, start, size) => {
    for (let v = 0; v < shape.vertexCount; v++) if (isShared[nodes[start + v]] === 0) return;
    const known = seen.get(shape) ?? {
      sets: new VertexSets(shape.vertexCount, nodeCount, list.count / 8),
      positions: [],
      embedding: new Embedding(shape, shape, order),
    };
    seen.set(shape, known);
    const first = known.positions[known.sets.number(nodes, start)];
    if (first === undefined) {
      known.positions.push(position);
      return;
    }
    const labels = [list.labels.items[first], list.labels.items[position]];
    if (labels.every((label) => label >= 0)) cells.append(labels);
    if (!pairs) return;
    const earlier = list.at(first).start;
    const corners = nodes.slice(start, start + shape.vertexCount).map((node) => nodes.indexOf(node, earlier) - earlier);
    const places = known.embedding.nodes(corners);
    for (let n = 0; n < size; n++) {
      const pair = [unjoined[earlier + places[n]], unjoined[start + n]];
      if (places[n] >= 0 && pair.every((node) => node >= 0 && node < raw.nodeCount)) pairs.append(pair);
    }
  });
}
