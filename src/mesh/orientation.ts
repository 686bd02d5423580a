import type { Shape } from "./shapes.ts";

/**
 * Returns a function that gives the Jacobian determinant at the centre of a straight element whose vertices
 * start at `start`. It is negative when the element is inverted. The shape fills the space.
 */
export function orientationTest(
  shape: Shape,
  coordinates: Float64Array,
): (vertices: Int32Array, start: number) => number {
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
