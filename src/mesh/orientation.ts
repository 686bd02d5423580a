import { intList } from "../base/arrays.ts";
import { forEachPiece, PIECE_ROWS, pieceBytes, Workspace } from "../kernels/workspace.ts";
import { type Shape, TETRAHEDRON, TRIANGLE } from "./shapes.ts";

/**
 * The elements whose Jacobian is negative at the centre, were they straight. Each has `size` nodes, the vertices first.
 * The shape fills the space.
 */
export function invertedElements(shape: Shape, nodes: Int32Array, size: number, coordinates: Float64Array): Int32Array {
  const found = intList();
  const total = nodes.length / size;
  if (shape !== TRIANGLE && shape !== TETRAHEDRON) {
    const jacobianAt = centreJacobians(shape, coordinates);
    for (let e = 0; e < total; e++) if (jacobianAt(nodes, e * size) < 0) found.push(e);
    return found.view();
  }
  Workspace.borrow(nodes.length, coordinates.byteLength + pieceBytes(size), (space) => {
    const [x, read] = [space.input(coordinates), space.reader(nodes, size)];
    const listed = space.room(Int32Array, Math.min(total, PIECE_ROWS));
    forEachPiece(total, (first, count) => {
      const length = space.loops.listInverted(x, shape.dimension, read(first, count), count, size, listed);
      for (let i = 0; i < length; i++) found.push(first + listed[i]);
    });
  });
  return found.view();
}

/** Returns a function of the element whose vertices start at `start`. */
function centreJacobians(shape: Shape, coordinates: Float64Array): (vertices: Int32Array, start: number) => number {
  const d = shape.dimension;
  // Along each axis, the derivative at the centre is the mean of the edges that run that way.
  const steps: number[] = [];
  for (const [from, a] of shape.corners.entries()) {
    for (const [to, b] of shape.corners.entries()) {
      const axis = ["1,0,0", "0,1,0", "0,0,1"].indexOf(b.map((x, c) => x - a[c]).join());
      if (axis >= 0) steps.push(axis, from, to);
    }
  }
  const table = Int32Array.from(steps);
  const j = new Float64Array(9);
  return (vertices, start) => {
    for (let i = 0; i < 9; i++) j[i] = 0;
    for (let s = 0; s < table.length; s += 3) {
      const from = vertices[start + table[s + 1]] * d;
      const to = vertices[start + table[s + 2]] * d;
      for (let c = 0; c < d; c++) j[3 * table[s] + c] += coordinates[to + c] - coordinates[from + c];
    }
    return determinant(j, d);
  };
}

/** Of the leading `size` by `size` part of a 3 by 3 matrix. */
export function determinant(m: ArrayLike<number>, size: number): number {
  if (size < 3) return size === 2 ? m[0] * m[4] - m[1] * m[3] : size === 1 ? m[0] : 1;
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}
