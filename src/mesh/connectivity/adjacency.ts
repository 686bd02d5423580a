import { intList, sequence } from "../../base/arrays.ts";
import { type Block, countEntities, isReversed, verticesOf } from "../blocks.ts";
import { type Domain, DomainBuilder, plainDomain } from "../domain.ts";
import { localEntities } from "../reference/shapes.ts";
import type { Topology } from "./topology.ts";
import { VertexSets } from "./vertex-sets.ts";

/** For each side: how many elements have it, and the sum of their numbers. */
export function sideUses(mesh: Topology): { uses: Int32Array; sums: Int32Array } {
  const dimension = mesh.elementDimension - 1;
  const uses = new Int32Array(countEntities(mesh.sides()));
  const sums = new Int32Array(uses.length);
  if (dimension < 0) return { uses, sums };
  for (const [b, sides] of mesh.incidence(dimension).entries()) {
    const { count, first } = mesh.elements[b];
    const each = sides.length / count;
    for (let e = 0; e < count; e++) {
      for (let i = e * each; i < (e + 1) * each; i++) {
        uses[sides[i]]++;
        sums[sides[i]] += first + e;
      }
    }
  }
  return { uses, sums };
}

export function findNeighbours(mesh: Topology): Int32Array[] {
  if (mesh.elementDimension === 0) return mesh.elements.map(() => new Int32Array(0));
  const { uses, sums } = sideUses(mesh);
  return mesh.incidence(mesh.elementDimension - 1).map((sides, b) => {
    const { count, first } = mesh.elements[b];
    const each = sides.length / count;
    return sides.map((side, i) => (uses[side] === 2 ? sums[side] - first - Math.floor(i / each) : -1));
  });
}

/** 1 for each side on the boundary. */
function loneSides(mesh: Topology, uses: Int32Array): Uint8Array {
  const stored = mesh.sides();
  if (stored.length > 1) pairSplitFaces(stored, uses, mesh.vertexCount);
  const isLone = new Uint8Array(uses.length);
  for (let side = 0; side < uses.length; side++) if (uses[side] === 1) isLone[side] = 1;
  return isLone;
}

export function findBoundary(mesh: Topology): Domain {
  const dimension = Math.max(mesh.elementDimension - 1, 0);
  const { uses, sums } = sideUses(mesh);
  const [stored, isLone] = [mesh.sides(), loneSides(mesh, uses)];
  const boundary = new DomainBuilder();
  for (let side = 0; side < uses.length; side++) {
    if (isLone[side] === 0) continue;
    boundary.add(side, dimension > 0 && runsInwards(mesh, verticesOf(stored, side), sums[side]));
  }
  return boundary.build("boundary", dimension);
}

/** A quadrangle that two triangles cover from the other side, as on the base of a split pyramid, is inside the mesh. */
export function pairSplitFaces(
  [triangles, quadrangles]: readonly Block[],
  uses: Int32Array,
  vertexCount: number,
): void {
  const isCorner = new Uint8Array(vertexCount);
  for (let at = 0; at < quadrangles.vertices.length; at++)
    if (uses[quadrangles.first + (at >> 2)] === 1) isCorner[quadrangles.vertices[at]] = 1;
  const { vertices } = triangles;
  const [possible, sideOf] = [intList(), intList()];
  for (let side = 0, at = 0; side < triangles.count; side++, at += 3)
    if (uses[side] === 1 && isCorner[vertices[at]] & isCorner[vertices[at + 1]] & isCorner[vertices[at + 2]])
      possible.push(side);
  if (possible.length === 0) return;
  const lone = new VertexSets(3, vertexCount, possible.length);
  for (const side of possible.view()) if (lone.number(vertices, 3 * side) === sideOf.length) sideOf.push(side);
  lone.close();
  for (let q = 0; q < quadrangles.count; q++) {
    if (uses[quadrangles.first + q] !== 1) continue;
    const corner = (v: number): number => quadrangles.vertices[4 * q + (v & 3)];
    const halves: number[] = [];
    for (let v = 0; v < 4; v++) {
      const half = lone.triple(corner(v), corner(v + 1), corner(v + 2));
      if (half >= 0) halves.push(half);
    }
    if (halves.length === 2)
      for (const side of [quadrangles.first + q, ...halves.map((half) => sideOf.items[half])]) uses[side] = 2;
  }
}

function runsInwards(mesh: Topology, side: Int32Array, element: number): boolean {
  const vertices = verticesOf(mesh.elements, element);
  const block = mesh.elements.find(({ shape }) => shape.vertexCount === vertices.length);
  const locals = block ? localEntities(block.shape, mesh.elementDimension - 1) : [];
  const own = locals.find((local) => local.every((vertex) => side.includes(vertices[vertex]))) ?? [];
  return isReversed(side, [vertices[own[0]], vertices[own[1]]]);
}

export function impliedDomain(mesh: Topology, name: string): Domain | undefined {
  if (name === "boundary") return findBoundary(mesh);
  if (name !== "sides" && name !== "internal_sides") return undefined;
  const { uses } = sideUses(mesh);
  const indices = sequence(uses.length).filter((side) => name === "sides" || uses[side] > 1);
  return plainDomain(name, Math.max(mesh.elementDimension - 1, 0), indices);
}
