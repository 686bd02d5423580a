// The domains of one mesh on another that has the same cells in any numbering.

import { sequence } from "../base/arrays.ts";
import { counted, InputError } from "../base/errors.ts";
import { lengthOf, minus, pointAt } from "../base/vectors.ts";
import type { Block } from "../mesh/blocks.ts";
import { blockIndexOf, countEntities, verticesOf } from "../mesh/blocks.ts";
import type { Domain } from "../mesh/domain.ts";
import { DomainBuilder, plainDomain } from "../mesh/domain.ts";
import { SWEEP } from "../mesh/foreign/coincident.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { formatPoint } from "../text/format-real.ts";

/** Centroids are one within this share of the distance from one to its nearest vertex. */
const SHARE_OF_CELL = 0.05;
/** Nodes are one within this share of the largest coordinate, as six digits leave them, if no other is nearer. */
const SHARE_OF_COORDINATE = 2e-5;

/** Three coordinates for each, and how far from it another may be. */
interface Places {
  readonly points: Float64Array;
  readonly reaches: Float64Array;
}

function centroidsOf({ nodes, dimension: d }: Mesh, blocks: readonly Block[], listed: Int32Array): Places {
  const [points, reaches] = [new Float64Array(3 * listed.length), new Float64Array(listed.length).fill(Infinity)];
  for (let i = 0; i < listed.length; i++) {
    const {
      shape: { vertexCount: size },
      first,
      vertices,
    } = blocks[blockIndexOf(blocks, listed[i])];
    const start = (listed[i] - first) * size;
    for (let v = start; v < start + size; v++)
      for (let c = 0; c < d; c++) points[3 * i + c] += nodes[vertices[v] * d + c] / size;
    for (let v = start; v < start + size; v++) {
      let squared = 0;
      for (let c = 0; c < d; c++) squared += (nodes[vertices[v] * d + c] - points[3 * i + c]) ** 2;
      reaches[i] = Math.min(reaches[i], SHARE_OF_CELL * Math.sqrt(squared));
    }
  }
  return { points, reaches };
}

function nodesOf(mesh: Mesh, listed: Int32Array): Places {
  const { min, max } = mesh.bounds();
  const { nodes, dimension: d } = mesh;
  const points = new Float64Array(3 * listed.length).map((_, i) =>
    i % 3 < d ? nodes[listed[(i / 3) | 0] * d + (i % 3)] : 0,
  );
  return {
    points,
    reaches: new Float64Array(listed.length).fill(SHARE_OF_COORDINATE * Math.max(...max, ...min.map((x) => -x))),
  };
}

/** For each member: the nearest candidates within reach. Both faces of a crack are equally near. */
function nearest({ points: members }: Places, { points, reaches }: Places): number[][] {
  const heightAt = (table: Float64Array, i: number): number =>
    SWEEP[0] * table[3 * i] + SWEEP[1] * table[3 * i + 1] + SWEEP[2] * table[3 * i + 2];
  const unsorted = new Float64Array(members.length / 3).map((_, i) => heightAt(members, i));
  const order = sequence(unsorted.length).sort((a, b) => unsorted[a] - unsorted[b]);
  const heights = Float64Array.from(order, (i) => unsorted[i]);
  const [found, least] = [Array.from(order, (): number[] => []), new Float64Array(order.length).fill(Infinity)];
  for (let i = 0; i < reaches.length; i++) {
    const height = heightAt(points, i);
    let [low, high] = [0, heights.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (heights[middle] < height - reaches[i]) low = middle + 1;
      else high = middle;
    }
    for (let k = low; heights[k] <= height + reaches[i]; k++) {
      const m = order[k];
      let squared = 0;
      for (let c = 0; c < 3; c++) squared += (members[3 * m + c] - points[3 * i + c]) ** 2;
      const [gap, tie] = [Math.sqrt(squared), 1e-6 * reaches[i]];
      if (gap > reaches[i] || gap > least[m] + tie) continue;
      if (gap < least[m] - tie) found[m] = [];
      found[m].push(i);
      least[m] = Math.min(least[m], gap);
    }
  }
  return found;
}

/** The domain of that name of `other`, on `mesh`. `file` is for the message if a member matches nothing. */
export function matchedDomain(other: Mesh, name: string, mesh: Mesh, file: string): Domain {
  const part = other.origin.parts?.get(name);
  const source = part?.open() ?? other;
  const domain = part
    ? { ...plainDomain(name, part.dimension, sequence(source.elementCount)), label: part.label }
    : other.domain(name);
  const { dimension, label, reversed } = domain;
  const [theirs, ours] = [source.sides(dimension), mesh.sides(dimension)];
  const members =
    dimension === 0 ? nodesOf(source, domain.nodes ?? domain.indices) : centroidsOf(source, theirs, domain.indices);
  const found = nearest(
    members,
    dimension === 0 ? nodesOf(mesh, sequence(mesh.nodeCount)) : centroidsOf(mesh, ours, sequence(countEntities(ours))),
  );
  const strays = found.flatMap(({ length }, i) => (length === 0 ? i : []));
  if (strays.length > 0)
    throw new InputError(
      file,
      undefined,
      `${strays.length} of the ${counted(found.length, "member")} of ${name} match nothing of mesh ${mesh.name}, as at ${formatPoint(pointAt(members.points, 3, strays[0]).slice(0, source.dimension))}`,
    );
  if (dimension === 0) {
    const nodes = Int32Array.from(new Set(found.flat())).sort();
    const vertices = nodes.filter((node) => node < mesh.vertexCount);
    return { ...plainDomain(name, 0, vertices), label, nodes: vertices.length < nodes.length ? nodes : undefined };
  }
  const builder = new DomainBuilder();
  const gapOf = (own: number, vertex: number): number =>
    lengthOf(minus(pointAt(mesh.nodes, mesh.dimension, own), pointAt(source.nodes, source.dimension, vertex)));
  for (const [i, indices] of found.entries()) {
    for (const index of indices) {
      const own = verticesOf(ours, index);
      const inTheirOrder = (): Int32Array =>
        verticesOf(theirs, domain.indices[i]).map((vertex) =>
          own.reduce((a, b) => (gapOf(b, vertex) < gapOf(a, vertex) ? b : a)),
        );
      builder.add(
        index,
        dimension < mesh.elementDimension &&
          mesh.isReversedSide(dimension, index, inTheirOrder()) !== (reversed[i] === 1),
      );
    }
  }
  return { ...builder.build(name, dimension), label };
}
