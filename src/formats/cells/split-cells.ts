import earcut from "earcut";
import { once } from "../../base/lazy.ts";
import { cross, dot, meanOf, minus, pointAt, type Vector } from "../../base/vectors.ts";
import type { RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import { QUADRANGLE, sideShape, TETRAHEDRON, TRIANGLE } from "../../mesh/reference/shapes.ts";

// Cells that no mesh holds, cut into simplices. The cuts go by position, so that any numbering gives the same ones.

/** The place in `nodes` of the one that is least in x, then y, then z. */
function leastCorner({ coordinates, width }: RawMesh, nodes: readonly number[]): number {
  const isBefore = (a: number, b: number): boolean =>
    (minus(pointAt(coordinates, width, a), pointAt(coordinates, width, b)).find(Boolean) ?? 0) < 0;
  return nodes.reduce((best, node, i) => (isBefore(node, nodes[best]) ? i : best), 0);
}

/** The local vertices of the two tetrahedra of a pyramid, whose base comes first. */
function pyramidHalves(raw: RawMesh, nodes: readonly number[]): number[][] {
  const first = leastCorner(raw, nodes.slice(0, 4)) % 2;
  return [first, first + 2].map((v) => [v, (v + 1) % 4, (v + 2) % 4, 4]);
}

/** After its 5 vertices, a second-order pyramid has a node on each of `edges`, and may have one amid its base. */
export function addPyramid(
  raw: RawMesh,
  nodes: readonly number[],
  label: number,
  edges: readonly (readonly number[])[] = [],
): void {
  const middleOf = (a: number, b: number): number => edges.findIndex((edge) => edge.includes(a) && edge.includes(b));
  const baseCentre = once(() => {
    const middles = QUADRANGLE.edges.map(([a, b]) => nodes[5 + middleOf(a, b)]);
    return (
      nodes[13] ?? raw.derive([...nodes.slice(0, 4), ...middles], [-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5])
    );
  });
  const order = nodes.length > 5 ? 2 : 1;
  for (const half of pyramidHalves(raw, nodes)) {
    const middles = (order === 1 ? [] : TETRAHEDRON.edges)
      .map(([a, b]) => middleOf(half[a], half[b]))
      .map((edge) => (edge < 0 ? baseCentre() : nodes[5 + edge]));
    raw.elements[3].addNodes(TETRAHEDRON, order, [...half.map((v) => nodes[v]), ...middles], label);
  }
  raw.splits.pyramid++;
}

/** A triangle or a convex quadrangle stays whole. False if the polygon crosses itself, so that it has no inside. */
export function addPolygon(raw: RawMesh, given: readonly number[], label: number): boolean {
  const distinct = given.length > 4 ? given.filter((node, i) => node !== given[(i + 1) % given.length]) : given;
  const first = leastCorner(raw, distinct);
  const nodes = [...distinct.slice(first), ...distinct.slice(0, first)];
  const origin = pointAt(raw.coordinates, raw.width, nodes[0]);
  const points = nodes.map((node) => minus(pointAt(raw.coordinates, raw.width, node), origin));
  const next = (i: number): number[] => points[(i + 1) % points.length];
  const normal = meanOf(points.map((point, i) => cross(point, next(i))));
  const turnOf = (a: Vector, b: Vector, c: Vector): number => dot(cross(minus(b, a), minus(c, b)), normal);
  if (
    nodes.length === 3 ||
    (nodes.length === 4 && points.every((point, i) => turnOf(point, next(i), next(i + 1)) >= 0))
  ) {
    raw.elements[2].addNodes(sideShape(nodes.length), 1, distinct, label);
    return true;
  }
  const steepest = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  const corners = earcut(points.flatMap((point) => point.filter((_, c) => c !== steepest)));
  let covered = 0;
  for (let at = 0; at < corners.length; at += 3) {
    const [a, b, c] = corners.slice(at, at + 3);
    const turn = turnOf(points[a], points[b], points[c]);
    covered += Math.abs(turn);
    raw.elements[2].addNodes(
      TRIANGLE,
      1,
      (turn < 0 ? [a, c, b] : [a, b, c]).map((v) => nodes[v]),
      label,
    );
  }
  raw.splits.polygon++;
  const whole = nodes.length * dot(normal, normal);
  // A warped polygon folds a little when it is seen along an axis.
  return Math.abs(covered - whole) <= 1e-2 * whole;
}
