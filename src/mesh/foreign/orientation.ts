import { intList } from "../../base/arrays.ts";
import { crossRows } from "../../base/vectors.ts";
import { simplexJacobian } from "../../kernels/loops/elements.ts";
import { forEachPiece, PIECE_ROWS, SMALL_BYTES, Workspace } from "../../kernels/workspace.ts";
import { edgesAlong, isSimplex, type Shape, TRIANGLE } from "../reference/shapes.ts";

/**
 * The elements whose Jacobian is negative at the centre, were they straight. Each has `size` nodes, the vertices first.
 * The shape fills the space.
 */
export function invertedElements(shape: Shape, nodes: Int32Array, size: number, coordinates: Float64Array): Int32Array {
  const found = intList();
  const [edges, tangents] = [new AxisEdges(shape, coordinates), new Float64Array(9)];
  const total = nodes.length / size;
  const suspects =
    shape.dimension === 3 || shape === TRIANGLE ? withFlatCorner(shape, nodes, size, coordinates) : undefined;
  for (let i = 0; i < (suspects?.length ?? total); i++) {
    const e = suspects ? suspects[i] : i;
    const jacobian =
      isSimplex(shape) && shape.dimension > 1
        ? simplexJacobian(coordinates, shape.dimension, nodes, e * size)
        : determinant(edges.means(nodes, e * size, tangents), shape.dimension);
    if (jacobian < 0) found.push(e);
  }
  return found.view();
}

/** The solids or triangles whose Jacobian is not positive at their first vertex. Any other that is inverted at its centre is folded, and no turn mends it. */
function withFlatCorner(
  { dimension, axes: [i, j, k = 0] }: Shape,
  nodes: Int32Array,
  size: number,
  x: Float64Array,
): Int32Array {
  const found = intList();
  Workspace.borrow(nodes.length, 2 * SMALL_BYTES, (space) => {
    const listed = space.room(Int32Array, PIECE_ROWS);
    const list = space.bound(
      "listFlatCorners",
      space.inputIfSmall(x),
      dimension,
      space.inputIfSmall(nodes),
      size,
      i,
      j,
      k,
      listed,
    );
    forEachPiece(nodes.length / size, (first, count) => found.append(listed.subarray(0, list(first, count))));
  });
  return found.view();
}

/** The edges of straight elements that run along the reference axes. Any tangent is a mean of those of its axis. */
export class AxisEdges {
  /** For each axis: the two ends of each edge. */
  private readonly ends: Int32Array[];
  private readonly mean = new Float64Array(9);
  private readonly duals = new Float64Array(9);

  /** The shape fills the space. */
  constructor(
    shape: Shape,
    private readonly coordinates: Float64Array,
  ) {
    this.ends = Array.from({ length: shape.dimension }, (_, axis) => Int32Array.from(edgesAlong(shape, axis).flat()));
  }

  /** The tangents at the centre of the element whose vertices start at `start`. */
  means(vertices: Int32Array, start: number, out: Float64Array): Float64Array {
    const { ends, coordinates: x } = this;
    const d = ends.length;
    for (let axis = 0; axis < d; axis++) {
      const own = ends[axis];
      let dx = 0;
      let dy = 0;
      let dz = 0;
      for (let i = 0; i < own.length; i += 2) {
        const from = vertices[start + own[i]] * d;
        const to = vertices[start + own[i + 1]] * d;
        dx += x[to] - x[from];
        if (d > 1) dy += x[to + 1] - x[from + 1];
        if (d > 2) dz += x[to + 2] - x[from + 2];
      }
      const share = 2 / own.length;
      out[3 * axis] = share * dx;
      out[3 * axis + 1] = share * dy;
      out[3 * axis + 2] = share * dz;
    }
    return out;
  }

  /** Whether the tangents of a solid stay so near to those at its centre that its Jacobian is positive throughout. */
  isSurelyUnfolded(vertices: Int32Array, start: number): boolean {
    const { ends, coordinates: x, duals } = this;
    const mean = this.means(vertices, start, this.mean);
    for (let a = 0; a < 3; a++) crossRows(mean, 3 * ((a + 1) % 3), 3 * ((a + 2) % 3), duals, 3 * a);
    const volume = determinant(mean, 3);
    let squares = 0;
    for (let axis = 0; axis < 3; axis++) {
      let worst = 0;
      for (let i = 0; i < ends[axis].length; i += 2) {
        const from = 3 * vertices[start + ends[axis][i]];
        const to = 3 * vertices[start + ends[axis][i + 1]];
        const dx = x[to] - x[from] - mean[3 * axis];
        const dy = x[to + 1] - x[from + 1] - mean[3 * axis + 1];
        const dz = x[to + 2] - x[from + 2] - mean[3 * axis + 2];
        let own = 0;
        for (let at = 0; at < 9; at += 3) own += (duals[at] * dx + duals[at + 1] * dy + duals[at + 2] * dz) ** 2;
        if (own > worst) worst = own;
      }
      squares += worst;
    }
    return volume > 0 && squares < volume * volume;
  }
}

/** Of the leading `size` by `size` part of a 3 by 3 matrix. */
export function determinant(m: ArrayLike<number>, size: number): number {
  if (size < 3) return size === 2 ? m[0] * m[4] - m[1] * m[3] : size === 1 ? m[0] : 1;
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}
