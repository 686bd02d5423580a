import type { Block } from "./blocks.ts";
import { type Shape, TETRAHEDRON, TRIANGLE } from "./shapes.ts";

/**
 * Returns a function that gives the Jacobian determinant at the centre of a straight element whose vertices
 * start at `start`. It is negative when the element is inverted. The shape fills the space.
 */
export function orientationTest(
  shape: Shape,
  coordinates: Float64Array,
): (vertices: Int32Array, start: number) => number {
  if (shape === TETRAHEDRON) return (vertices, start) => tetrahedronJacobian(coordinates, vertices, start);
  if (shape === TRIANGLE) return (vertices, start) => triangleJacobian(coordinates, vertices, start);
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

function triangleJacobian(x: Float64Array, vertices: Int32Array, start: number): number {
  const o = 2 * vertices[start];
  const a = 2 * vertices[start + 1];
  const b = 2 * vertices[start + 2];
  return (x[a] - x[o]) * (x[b + 1] - x[o + 1]) - (x[a + 1] - x[o + 1]) * (x[b] - x[o]);
}

function tetrahedronJacobian(x: Float64Array, vertices: Int32Array, start: number): number {
  const o = 3 * vertices[start];
  const a = 3 * vertices[start + 1];
  const b = 3 * vertices[start + 2];
  const c = 3 * vertices[start + 3];
  const bx = x[b] - x[o];
  const by = x[b + 1] - x[o + 1];
  const bz = x[b + 2] - x[o + 2];
  const cx = x[c] - x[o];
  const cy = x[c + 1] - x[o + 1];
  const cz = x[c + 2] - x[o + 2];
  return (
    (x[a] - x[o]) * (by * cz - bz * cy) -
    (x[a + 1] - x[o + 1]) * (bx * cz - bz * cx) +
    (x[a + 2] - x[o + 2]) * (bx * cy - by * cx)
  );
}

/** The absolute Jacobians of the straight triangles or tetrahedra that fill the space, from element `first` on. */
export function simplexJacobians(
  { shape, vertices }: Block,
  nodes: Float64Array,
  first: number,
  out: Float64Array,
): void {
  if (shape === TETRAHEDRON)
    for (let i = 0; i < out.length; i++) out[i] = Math.abs(tetrahedronJacobian(nodes, vertices, 4 * (first + i)));
  else for (let i = 0; i < out.length; i++) out[i] = Math.abs(triangleJacobian(nodes, vertices, 3 * (first + i)));
}
