import { sequence } from "../../base/arrays.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import { referenceNodes, tabulate } from "../basis.ts";

/** A node within this share of its element's size from its place, or within the rounding of a double, lies there. */
const [OF_SIZE, OF_COORDINATE] = [1e-13, 4e-16];

function isStraight(mesh: Mesh): boolean {
  const { nodes, dimension: d, order } = mesh;
  const [isTested, floor] = [new Uint8Array(mesh.nodeCount), OF_COORDINATE * diagonal(mesh.bounds())];
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const [numbers, weights] = [mesh.numbering(order).ofElements[b], tabulate(shape, 1, referenceNodes(shape, order))];
    const [size, { vertexCount }] = [numbers.length / count, shape];
    // For each other node: the vertices that it lies between. Neighbours share nodes, which are tested once.
    const between = Array.from({ length: size }, (_, n) =>
      sequence(vertexCount).filter((v) => Math.abs(weights[n * vertexCount + v]) > 1e-9),
    );
    for (let start = 0; start < numbers.length; start += size) {
      for (let n = vertexCount; n < size; n++) {
        const node = numbers[start + n];
        if (isTested[node] === 1) continue;
        isTested[node] = 1;
        const ends = between[n];
        for (let c = 0; c < d; c++) {
          const own = nodes[node * d + c];
          let gap = 0;
          let reach = 0;
          for (let i = 0; i < ends.length; i++) {
            const offset = nodes[numbers[start + ends[i]] * d + c] - own;
            gap += weights[n * vertexCount + ends[i]] * offset;
            reach += Math.abs(offset);
          }
          if (!(Math.abs(gap) <= OF_SIZE * reach + OF_COORDINATE * Math.abs(own) + floor)) return false;
        }
      }
    }
  }
  return true;
}

const degrees = new WeakMap<Float64Array, number>();

/** The degree that the geometry really has: 1 for the usual mesh of second-order elements whose edges are all straight. */
export function geometryDegree(mesh: Mesh): number {
  if (mesh.order === 1) return 1;
  const degree = degrees.get(mesh.nodes) ?? (isStraight(mesh) ? 1 : mesh.order);
  degrees.set(mesh.nodes, degree);
  return degree;
}

/** Whether the Jacobian is the same all over each element. */
export const isAffine = (mesh: Mesh): boolean =>
  mesh.elements.every(({ shape }) => isSimplex(shape)) && geometryDegree(mesh) === 1;
