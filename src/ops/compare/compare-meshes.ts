import { sameItems } from "../../base/arrays.ts";
import { fullType } from "../../fem/components.ts";
import { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import { blockIndexOf, verticesOf } from "../../mesh/blocks.ts";
import type { Domain } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { rangeOf } from "../range.ts";
import { DEFAULT_RTOL, type Tolerances } from "./compare-values.ts";
import { type Comparison, compareAligned, mismatched } from "./comparison.ts";
import { pairOf } from "./mesh-pair.ts";
import { COORDINATE_NOISE, nodeSpacings } from "./same-place.ts";

/** A coordinate's scale is at most this many times the shortest edge at its node, however large the coordinate is. */
const EDGES_IN_SCALE = 1000;

export function compareMeshes(reference: Mesh, result: Mesh, tolerances: Tolerances): Comparison {
  const { match, nodes, order, difference = "" } = pairOf(reference, result);
  if (!match || !nodes) return mismatched(difference);
  const [own, other] = nodes;
  const { dimension } = reference;
  const positions = Field.from(new Space(reference, { basis: `P${order}`, type: fullType("vector", dimension) }), own);
  const largest = rangeOf(own).largestMagnitude;
  const spacings = nodeSpacings(reference, order);
  // The last term lets the default tolerance pass what printing does to a coordinate.
  const scaleAt = (i: number): number =>
    Math.min(
      largest,
      Math.max(
        EDGES_IN_SCALE * spacings[Math.floor(i / dimension)],
        (COORDINATE_NOISE / DEFAULT_RTOL) * Math.abs(own[i]),
      ),
    );
  const comparison = compareAligned(positions, other, tolerances, true, scaleAt);
  const vertexOf = match.nodes(1, reference.numbering(1), result.numbering(1));
  const names = new Set([...reference.domains, ...result.domains].map(({ name }) => name));
  const changed = [...names].filter((name) => {
    const [ours, theirs] = [reference, result].map(({ domains }) => domains.find((domain) => domain.name === name));
    if (!ours || ours.dimension !== theirs?.dimension) return true;
    return !sameItems(signedMembers(ours, reference, result, vertexOf), signedMembers(theirs, result, result));
  });
  if (changed.length === 0) return comparison;
  return { ...comparison, agree: false, neededRtol: Infinity, mismatch: `these domains differ: ${changed.join(", ")}` };
}

/** Twice the number of each member in the mesh `to`, plus 1 if the domain reverses it there, in increasing order. */
function signedMembers(
  { dimension, indices, reversed }: Domain,
  from: Mesh,
  to: Mesh,
  vertexOf?: Int32Array,
): Int32Array {
  const blocks = from.sides(dimension);
  const isSide = dimension > 0 && dimension < from.elementDimension;
  const signed = (index: number, i: number): number => {
    const sign = isSide ? reversed[i] : 0;
    if (!vertexOf) return 2 * index + sign;
    const vertices = verticesOf(blocks, index).map((vertex) => vertexOf[vertex]);
    const found = to.find(blocks[blockIndexOf(blocks, index)].shape, vertices);
    return found < 0 ? found : 2 * found + (sign ^ Number(to.isReversedSide(dimension, found, vertices)));
  };
  return indices.map(signed).sort();
}
