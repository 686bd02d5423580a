import { OF_COORDINATE } from "../../kernels/loops/straightness.ts";
import { forEachPiece, SMALL_BYTES, Workspace } from "../../kernels/workspace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import { referenceNodes, tabulate } from "../basis.ts";

function isStraight(mesh: Mesh): boolean {
  const { nodes, dimension: d, order } = mesh;
  const floor = OF_COORDINATE * diagonal(mesh.bounds());
  return Workspace.borrow(mesh.nodeCount, mesh.nodeCount + 2 * SMALL_BYTES, (space) => {
    const [isTested, x] = [space.zeros(Uint8Array, mesh.nodeCount), space.inputIfSmall(nodes)];
    return mesh.elements.every(({ shape, count }, b) =>
      space.briefly(() => {
        const numbers = space.inputIfSmall(mesh.numbering(order).ofElements[b]);
        const weights = space.input(tabulate(shape, 1, referenceNodes(shape, order)));
        const size = numbers.length / count;
        const countStraight = space.bound(
          "countStraight",
          x,
          d,
          numbers,
          size,
          weights,
          shape.vertexCount,
          isTested,
          floor,
        );
        let straight = 0;
        forEachPiece(count, (first, rows) => {
          if (straight === first) straight += countStraight(first, rows);
        });
        return straight === count;
      }),
    );
  });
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
