import { firstDifference } from "../../kernels/tables.ts";
import { diagonal, type Mesh } from "../../mesh/mesh.ts";
import { shortestEdges } from "../mesh-measures.ts";

/** Any move is noise while it is below both these shares: of the shortest edge at the node, and of the mesh's size. */
const [NOISE_OF_EDGE, NOISE_OF_SIZE] = [1e-3, 1e-6];
/** A coordinate that was stored with fewer digits may have moved by up to this share of that edge. */
const ROUNDING_OF_EDGE = 1e-2;
/** Fifteen printed digits leave this share of a coordinate in doubt. */
export const COORDINATE_NOISE = 1e-14;

/** The shortest edge at each node of that order. A node inside an edge or element goes by the element's vertices. */
export function nodeSpacings(mesh: Mesh, order: number): Float64Array {
  const atVertices = shortestEdges(mesh);
  if (order === 1) return atVertices;
  const { count, ofElements } = mesh.numbering(order);
  const spacings = new Float64Array(count).fill(Infinity);
  spacings.set(atVertices);
  for (const [b, { shape, count: elements }] of mesh.elements.entries()) {
    const nodes = ofElements[b];
    for (let start = 0, size = nodes.length / elements; start < nodes.length; start += size) {
      let least = Infinity;
      for (let v = 0; v < shape.vertexCount; v++) least = Math.min(least, atVertices[nodes[start + v]]);
      for (let n = start + shape.vertexCount; n < start + size; n++)
        spacings[nodes[n]] = Math.min(spacings[nodes[n]], least);
    }
  }
  return spacings;
}

/** Whether `short` is what single precision, or printing with six to nine digits, makes of `long`. */
function isRoundingOf(short: number, long: number): boolean {
  const gap = Math.abs(short - long);
  if (Math.fround(short) === short && gap <= 2 ** -23 * Math.abs(long)) return true;
  const unit = 10 ** Math.floor(Math.log10(Math.abs(long)));
  for (let digits = 6; digits <= 9; digits++) {
    const printed = Number(short.toPrecision(digits));
    // A number may have been in single precision before it was printed, or after.
    if ((printed === short || Math.fround(printed) === short) && gap <= 6 * unit * 10 ** -digits) return true;
  }
  return Number(short.toFixed(6)) === short && gap <= 6e-7;
}

/** The first node of that order that is no longer at its place, or -1. */
export function firstMovedNode(mesh: Mesh, order: number, own: Float64Array, other: Float64Array): number {
  if (own === other || firstDifference(own, other) === own.length) return -1;
  const { dimension } = mesh;
  const spacings = nodeSpacings(mesh, order);
  const noise = NOISE_OF_SIZE * diagonal(mesh.bounds());
  for (let i = 0; i < own.length; i++) {
    const node = Math.floor(i / dimension);
    const gap = Math.abs(own[i] - other[i]);
    if (gap <= Math.min(noise, NOISE_OF_EDGE * spacings[node]) + COORDINATE_NOISE * Math.abs(own[i])) continue;
    const isSmall = gap <= ROUNDING_OF_EDGE * spacings[node];
    if (!isSmall || !(isRoundingOf(own[i], other[i]) || isRoundingOf(other[i], own[i]))) return node;
  }
  return -1;
}
