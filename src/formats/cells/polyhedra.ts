// A polyhedron is cut into tetrahedra: a triangle of a face, and a point inside that sees all the faces.

import type { Vector } from "../../base/vectors.ts";
import { cross, dot, lengthOf, meanOf, minus, pointAt, unitVector } from "../../base/vectors.ts";
import { inverseOf, productOf } from "../../fem/solving/dense.ts";
import type { RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import { TETRAHEDRON } from "../../mesh/reference/shapes.ts";

/** A triangle with under this share of its face's area is flat, as one between three points of a straight edge is. */
const FLAT_SHARE = 1e-5;

const pointOf = ({ coordinates, width }: RawMesh, node: number): number[] => pointAt(coordinates, width, node);
const isBefore = (a: Vector, b: Vector): boolean => (a[0] - b[0] || a[1] - b[1] || a[2] - b[2]) < 0;

/**
 * Triangles that use every vertex of a face, and go round as it does. They depend on the places of its vertices alone,
 * so the cells on its two sides, and a patch that has it, all cut it alike.
 */
export function trianglesOfFace(raw: RawMesh, face: readonly number[]): number[][] {
  const { length } = face;
  if (length === 3) return [[...face]];
  const places = face.map((node) => pointOf(raw, node));
  const first = places.reduce((best, place, i) => (isBefore(place, places[best]) ? i : best), 0);
  const step = isBefore(places[(first + 1) % length], places[(first + length - 1) % length]) ? 1 : length - 1;
  const ring = face.map((_, i) => (first + i * step) % length);
  const spanOf = (a: number, b: number, c: number): number[] =>
    cross(minus(places[b], places[a]), minus(places[c], places[a]));
  const normal = meanOf(ring.slice(2).map((c, i) => spanOf(first, ring[i + 1], c)));
  const least = FLAT_SHARE * (length - 2) * dot(normal, normal);
  const turnOf = (a: number, b: number, c: number): number => dot(spanOf(a, b, c), normal);
  const isEar = (at: number): boolean => {
    const [a, b, c] = [ring.length - 1, 0, 1].map((shift) => ring[(at + shift) % ring.length]);
    const isInside = (v: number): boolean =>
      turnOf(a, b, v) > -least && turnOf(b, c, v) > -least && turnOf(c, a, v) > -least;
    return turnOf(a, b, c) > least && !ring.some((v) => v !== a && v !== b && v !== c && isInside(v));
  };
  const triangles: number[][] = [];
  while (ring.length >= 3) {
    let at = 1;
    while (ring.length > 3 && at <= ring.length && !isEar(at % ring.length)) at++;
    at %= ring.length;
    const triangle = [ring.length - 1, 0, 1].map((shift) => face[ring[(at + shift) % ring.length]]);
    triangles.push(step === 1 ? triangle : triangle.reverse());
    ring.splice(at, 1);
  }
  return triangles;
}

/** Turns faces so that neighbours go along their common edge in opposite directions. False if they leave a hole. */
function orient(faces: number[][]): boolean {
  const users = new Map<number, number[]>();
  const span = faces.reduce((most, face) => Math.max(most, ...face), 0) + 1;
  const keyOf = (a: number, b: number): number => Math.min(a, b) * span + Math.max(a, b);
  for (const [f, face] of faces.entries()) {
    for (const [i, a] of face.entries()) {
      const key = keyOf(a, face[(i + 1) % face.length]);
      users.set(key, [...(users.get(key) ?? []), f]);
    }
  }
  const done = new Set([0]);
  for (const f of done) {
    for (const [i, a] of faces[f].entries()) {
      const b = faces[f][(i + 1) % faces[f].length];
      const pair = users.get(keyOf(a, b)) ?? [];
      const other = pair.length === 2 ? pair[0] + pair[1] - f : f;
      if (done.has(other)) continue;
      if (faces[other][(faces[other].indexOf(a) + 1) % faces[other].length] === b) faces[other].reverse();
      done.add(other);
    }
  }
  return done.size === faces.length && [...users.values()].every(({ length }) => length % 2 === 0);
}

/** The planes of the triangles, with normals of unit length that point out. Points are taken from the mean of the vertices. */
type Plane = { normal: number[]; offset: number };

/** A point behind all the planes, found by stepping across the worst again and again. Undefined if there seems to be none. */
function kernelPoint(planes: readonly Plane[], size: number): number[] | undefined {
  for (const margin of [1e-2, 1e-3, 1e-5].map((share) => share * size)) {
    let point = [0, 0, 0];
    for (let turn = 0; turn < 300; turn++) {
      const depthOf = ({ normal, offset }: Plane): number => offset - dot(normal, point);
      const worst = planes.reduce((a, b) => (depthOf(b) < depthOf(a) ? b : a));
      const depth = depthOf(worst);
      if (depth > (turn === 0 ? 1e-9 * size : margin / 2)) return point;
      point = point.map((x, c) => x - 1.5 * (margin - depth) * worst.normal[c]);
    }
  }
  return undefined;
}

/** The least change to equal weights that moves their sum to a point, so that linear fields stay exact there. */
function weightsFor(arms: readonly Vector[], point: Vector): number[] {
  if (!point.some(Boolean)) return arms.map(() => 1 / arms.length);
  const spread = Float64Array.from({ length: 9 }, (_, i) =>
    arms.reduce((sum, arm) => sum + arm[i % 3] * arm[Math.floor(i / 3)], 0),
  );
  const pull = [...productOf(inverseOf(spread, 3), Float64Array.from(point), 3)];
  return arms.map((arm) => 1 / arms.length + dot(arm, pull));
}

/** Returns false if no point sees all the faces, so that some of the tetrahedra overlap. */
export function addPolyhedron(raw: RawMesh, given: readonly (readonly number[])[], label: number): boolean {
  const faces = given
    .map((face) => face.filter((node, i) => node !== face[(i + 1) % face.length]))
    .filter(({ length }) => length >= 3);
  const nodes = [...new Set(faces.flat())];
  const mean = meanOf(nodes.map((node) => pointOf(raw, node)));
  const armOf = (node: number): number[] => minus(pointOf(raw, node), mean);
  const isClosed = orient(faces);
  const triangles = faces.flatMap((face) => trianglesOfFace(raw, face));
  const spans = triangles.map(([a, b, c]) => ({
    normal: cross(minus(armOf(b), armOf(a)), minus(armOf(c), armOf(a))),
    arm: armOf(a),
  }));
  const sign = Math.sign(spans.reduce((sum, { normal, arm }) => sum + dot(normal, arm), 0)) || 1;
  const planes = spans
    .filter(({ normal }) => normal.some(Boolean))
    .map(({ normal, arm }) => ({
      normal: unitVector(normal).map((x) => sign * x),
      offset: sign * dot(unitVector(normal), arm),
    }));
  const arms = nodes.map(armOf);
  // Faces that do not meet edge to edge cannot be turned, but a convex cell needs no turning.
  const point = isClosed && planes.length > 0 ? kernelPoint(planes, Math.max(...arms.map(lengthOf))) : [0, 0, 0];
  const centre = raw.derive(nodes, weightsFor(arms, point ?? [0, 0, 0]));
  for (const [t, [a, b, c]] of triangles.entries()) {
    const isOutward = dot(spans[t].normal, minus(spans[t].arm, point ?? [0, 0, 0])) > 0;
    raw.elements[3].addNodes(TETRAHEDRON, 1, isOutward ? [centre, a, b, c] : [centre, a, c, b], label);
  }
  raw.splits.polyhedron++;
  return point !== undefined;
}

/** The faces of a prism whose two polygons follow one another. */
export function facesOfPrism(nodes: readonly number[]): number[][] {
  const size = nodes.length / 2;
  const walls = nodes
    .slice(0, size)
    .map((node, i) => [node, nodes[(i + 1) % size], nodes[size + ((i + 1) % size)], nodes[size + i]]);
  return [nodes.slice(0, size).reverse(), nodes.slice(size), ...walls];
}
