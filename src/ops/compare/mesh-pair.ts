import { nodePositions } from "../../fem/geometry/node-positions.ts";
import type { Space } from "../../fem/space.ts";
import { gatherRows } from "../../kernels/tables.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { formatPoint, formatShort } from "../../text/format-real.ts";
import { Match } from "./match.ts";
import { firstMovedNode } from "./same-place.ts";

/** Two meshes, matched once for all the fields and steps on them. */
class MeshPair {
  readonly match?: Match;
  /** Why the two are not the same mesh, wherever their nodes lie. */
  readonly difference?: string;
  /** A straight mesh is the same one whatever the order of its elements, so both are taken at the higher. */
  readonly order: number;
  /** The nodes of the reference, and those of the result in the same order. */
  readonly nodes?: readonly [Float64Array, Float64Array];
  private readonly known = new Map<string, Int32Array | string>();
  private movedNode?: number;

  constructor(
    readonly reference: Mesh,
    readonly result: Mesh,
  ) {
    const order = Math.max(reference.order, result.order);
    this.order = order;
    const match = reference.coordinateSystem === result.coordinateSystem ? Match.find(reference, result) : undefined;
    const fault = match ? match.faultOf(result) : sizeDifference(reference, result);
    if (!match || fault) {
      this.difference = `the mesh is another one: ${fault}`;
      return;
    }
    this.match = match;
    const counterparts = match.nodes(order, reference.numbering(order), result.numbering(order));
    if (order === 1) this.known.set("P1", counterparts);
    const own = nodePositions(reference, order);
    const areSame = match.isExact && order === 1;
    this.nodes = [own, areSame ? own : gatherRows(nodePositions(result, order), result.dimension, counterparts)];
  }

  /** For each node of a space: the node of the result's space that lies there. Or else what stands in the way. */
  counterparts(own: Space, other: Space): Int32Array | string {
    const moved = this.moved();
    if (moved || !this.match) return moved ?? this.difference ?? "";
    const found =
      this.known.get(own.basis) ??
      (own.degree === 0 ? this.match.elements() : this.match.nodes(own.degree, own.numbering, other.numbering));
    this.known.set(own.basis, found);
    return found;
  }

  private moved(): string | undefined {
    const { reference, nodes } = this;
    if (!nodes) return undefined;
    this.movedNode ??= firstMovedNode(reference, this.order, ...nodes);
    const start = this.movedNode * reference.dimension;
    if (start < 0) return undefined;
    const [from, to] = nodes.map((table) => table.subarray(start, start + reference.dimension));
    const distance = formatShort(Math.hypot(...from.map((x, c) => x - to[c])));
    return `the mesh is another one: its node at ${formatPoint(from)} has moved to ${formatPoint(to)}, by ${distance}`;
  }
}

function sizeDifference(reference: Mesh, result: Mesh): string {
  const describe = ({ elementCount, vertexCount, order, coordinateSystem, dimension }: Mesh): string =>
    `${elementCount} elements on ${vertexCount} vertices (${dimension}D, order ${order}, ${coordinateSystem})`;
  const [ours, theirs] = [describe(reference), describe(result)];
  return ours === theirs ? "its elements lie elsewhere" : `it has ${theirs}, not ${ours}`;
}

const pairs = new WeakMap<Mesh, MeshPair>();

export function pairOf(reference: Mesh, result: Mesh): MeshPair {
  const known = pairs.get(reference);
  const pair = known?.result === result ? known : new MeshPair(reference, result);
  pairs.set(reference, pair);
  return pair;
}
