import { gatherRows } from "../../base/arrays.ts";
import type { Space } from "../../fem/space.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { formatPoint } from "../../text/format-real.ts";
import { compareValues } from "./compare-values.ts";
import { Match } from "./match.ts";

/** Fields count as on one mesh while no node has moved by more than this share of the largest coordinate. */
export const SAME_PLACE = 1e-6;

/** Two meshes, matched once for all the fields and steps on them. */
class MeshPair {
  readonly match?: Match;
  /** The nodes of the result in the order of the reference's. */
  readonly nodes?: Float64Array;
  private readonly known = new Map<string, Int32Array | string>();

  constructor(
    readonly reference: Mesh,
    readonly result: Mesh,
  ) {
    const { order } = reference;
    this.match = reference.coordinateSystem === result.coordinateSystem ? Match.find(reference, result) : undefined;
    const counterparts = this.match?.nodes(order, reference.numbering(order), result.numbering(order));
    this.nodes = counterparts && gatherRows(result.nodes, result.dimension, counterparts);
  }

  get difference(): string {
    const describe = ({ elementCount, vertexCount, order, coordinateSystem, dimension }: Mesh): string =>
      `${elementCount} elements on ${vertexCount} vertices (${dimension}D, order ${order}, ${coordinateSystem})`;
    const [ours, theirs] = [describe(this.reference), describe(this.result)];
    return `the mesh is another one: ${ours === theirs ? "its elements lie elsewhere" : `it has ${theirs}, not ${ours}`}`;
  }

  counterparts(own: Space, other: Space): Int32Array | string {
    const found =
      this.known.get(own.approximation.basis) ??
      this.moved() ??
      this.match?.nodes(own.degree, own.numbering, other.numbering) ??
      this.difference;
    this.known.set(own.approximation.basis, found);
    return found;
  }

  private moved(): string | undefined {
    const {
      reference: { nodes, dimension: d },
    } = this;
    const index = this.nodes ? compareValues(nodes, this.nodes, { rtol: SAME_PLACE }).worstIndex : -1;
    const pointIn = (table?: Float64Array): string =>
      formatPoint(table?.subarray(index - (index % d), index - (index % d) + d) ?? []);
    return index < 0
      ? undefined
      : `the mesh is another one: its node at ${pointIn(nodes)} has moved to ${pointIn(this.nodes)}`;
  }
}

const pairs = new WeakMap<Mesh, MeshPair>();

export function pairOf(reference: Mesh, result: Mesh): MeshPair {
  const known = pairs.get(reference);
  const pair = known?.result === result ? known : new MeshPair(reference, result);
  pairs.set(reference, pair);
  return pair;
}
