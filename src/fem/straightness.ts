import type { Mesh } from "../mesh/mesh.ts";
import { isSimplex } from "../mesh/shapes.ts";
import { referenceNodes, tabulate } from "./basis.ts";

/** A node within this share of its element's size from its place, or within the rounding of a double, lies there. */
const [OF_SIZE, OF_COORDINATE] = [1e-13, 4e-16];

function isStraight(mesh: Mesh): boolean {
  const { nodes, dimension: d, order } = mesh;
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const [numbers, weights] = [mesh.numbering(order).ofElements[b], tabulate(shape, 1, referenceNodes(shape, order))];
    const [size, { vertexCount }] = [numbers.length / count, shape];
    for (let start = 0; start < numbers.length; start += size) {
      for (let c = 0; c < d; c++) {
        const origin = nodes[numbers[start] * d + c];
        let reach = 0;
        for (let v = 1; v < vertexCount; v++) reach += Math.abs(nodes[numbers[start + v] * d + c] - origin);
        for (let n = vertexCount; n < size; n++) {
          let gap = nodes[numbers[start + n] * d + c] - origin;
          for (let v = 1; v < vertexCount; v++)
            gap -= weights[n * vertexCount + v] * (nodes[numbers[start + v] * d + c] - origin);
          if (!(Math.abs(gap) <= OF_SIZE * reach + OF_COORDINATE * Math.abs(origin))) return false;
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
