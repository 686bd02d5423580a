import { meanOf, minus, pointAt } from "../../base/vectors.ts";
import { blockIndexOf, verticesOf } from "../blocks.ts";
import type { Mesh } from "../mesh.ts";

/**
 * For each element of a curve or surface: -1 if it must be turned to agree with its neighbours, and otherwise 1. In each
 * connected stretch the greater part keeps its way. `given` says which are turned already, and `sizeOf` what each weighs.
 */
export function consistentSigns(
  mesh: Mesh,
  given: Int8Array,
  sizeOf: (element: number) => number,
): { signs: Int8Array; turnedCount: number } {
  const neighbours = mesh.neighbours();
  const signs = new Int8Array(mesh.elementCount);
  let turnedCount = 0;
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    signs[seed] = given[seed];
    const stretch = [seed];
    let isOrientable = true;
    for (const element of stretch) {
      const b = blockIndexOf(mesh.elements, element);
      const { shape, first } = mesh.elements[b];
      const vertices = verticesOf(mesh.elements, element);
      for (let side = 0; side < shape.vertexCount && shape.dimension > 0; side++) {
        const other = neighbours[b][(element - first) * shape.vertexCount + side];
        if (other < 0 || other === element) continue;
        const sign = agree(vertices, side, verticesOf(mesh.elements, other)) ? signs[element] : -signs[element];
        if (signs[other] === 0) stretch.push(other);
        else if (signs[other] !== sign) isOrientable = false;
        signs[other] ||= sign;
      }
    }
    const isMixed = isOrientable && stretch.some((element) => signs[element] !== given[element]);
    const balance = isMixed ? stretch.reduce((sum, e) => sum + signs[e] * given[e] * sizeOf(e), 0) : 0;
    const whole = isMixed ? stretch.reduce((sum, e) => sum + sizeOf(e), 0) : 0;
    const way = Math.abs(balance) > 1e-9 * whole ? Math.sign(balance) : wayOfTie(mesh, stretch, signs, given);
    for (const element of stretch) {
      signs[element] = isMixed ? way * signs[element] : given[element];
      if (signs[element] !== given[element]) turnedCount++;
    }
  }
  return { signs, turnedCount };
}

/** Neighbours agree if they go along their common side in opposite directions. */
function agree(vertices: Int32Array, side: number, others: Int32Array): boolean {
  const at = others.indexOf(vertices[side]);
  if (vertices.length === 2) return at !== side;
  return others[(at + 1) % others.length] !== vertices[(side + 1) % vertices.length];
}

/** The element that is least in x, then y, then z keeps its way, so that the order of the cells does not decide. */
function wayOfTie(mesh: Mesh, stretch: readonly number[], signs: Int8Array, given: Int8Array): number {
  const centreOf = (element: number): number[] =>
    meanOf(Array.from(verticesOf(mesh.elements, element), (vertex) => pointAt(mesh.nodes, mesh.dimension, vertex)));
  if (stretch.every((element) => signs[element] === given[element])) return 1;
  const least = stretch.reduce((a, b) => ((minus(centreOf(b), centreOf(a)).find(Boolean) ?? 0) < 0 ? b : a));
  return signs[least] * given[least];
}
