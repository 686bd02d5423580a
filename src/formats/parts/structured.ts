import { checkEntityCount } from "../../base/limits.ts";
import { checkMemory } from "../../base/memory.ts";
import type { Vector } from "../../base/vectors.ts";
import { HEXAHEDRON } from "../../mesh/reference/shapes.ts";
import type { CellList, Piece } from "./piece.ts";

/** The numbers of points along the three axes of a structured dataset, and the index at which each starts. */
export interface Extent {
  readonly sizes: readonly number[];
  readonly starts: readonly number[];
}

/** From the least and the greatest index of each axis in turn. */
export function extentOf(ends: readonly number[]): Extent {
  const starts = [0, 2, 4].map((i) => ends[i]);
  return { starts, sizes: starts.map((start, axis) => Math.max(ends[2 * axis + 1] - start + 1, 0)) };
}

export function countsOf({ sizes }: Extent): { pointCount: number; cellCount: number } {
  const pointCount = sizes[0] * sizes[1] * sizes[2];
  checkEntityCount(pointCount, "points");
  return { pointCount, cellCount: pointCount && sizes.reduce((product, size) => product * Math.max(size - 1, 1), 1) };
}

/** A grid with no data is all header, so nothing else bounds the memory that it asks for. */
const BARE_GRID_POINTS = 2 ** 22;

/** To be called before a grid is built from its header: an array of its size shows that the file is as large. */
export function checkGridSize(piece: Pick<Piece, "pointCount" | "pointData" | "cellData" | "fail">): void {
  if (piece.pointCount <= BARE_GRID_POINTS) return;
  const [array] = [...piece.pointData, ...piece.cellData];
  if (!array) piece.fail(`the grid announces ${piece.pointCount} points, but there is no data`);
  array.values();
  checkMemory(100 * piece.pointCount, `a grid of ${piece.pointCount} points`);
}

/** The points of a grid with these coordinates along its axes. */
export function gridPoints([xs, ys, zs]: readonly ArrayLike<number>[]): Float64Array {
  const points = new Float64Array(3 * xs.length * ys.length * zs.length);
  let at = 0;
  for (let k = 0; k < zs.length; k++) {
    for (let j = 0; j < ys.length; j++) {
      for (let i = 0; i < xs.length; i++) {
        points[at++] = xs[i];
        points[at++] = ys[j];
        points[at++] = zs[k];
      }
    }
  }
  return points;
}

/** The columns of `direction`, which is given by rows, are the axes of the image. */
export function imagePoints(
  { sizes, starts }: Extent,
  origin: Vector,
  spacing: Vector,
  direction = [1, 0, 0, 0, 1, 0, 0, 0, 1],
): Float64Array {
  const points = gridPoints(
    sizes.map((size, axis) => Array.from({ length: size }, (_, i) => (starts[axis] + i) * spacing[axis])),
  );
  for (let at = 0; at < points.length; at += 3) {
    const [x, y, z] = [points[at], points[at + 1], points[at + 2]];
    for (let c = 0; c < 3; c++)
      points[at + c] = origin[c] + (direction[3 * c] * x + direction[3 * c + 1] * y + direction[3 * c + 2] * z);
  }
  return points;
}

/** The boxes between the points. */
export function gridCells(extent: Extent): CellList {
  const { sizes } = extent;
  const { cellCount } = countsOf(extent);
  const axes = [0, 1, 2].filter((axis) => sizes[axis] > 1);
  const strides = [1, sizes[0], sizes[0] * sizes[1]];
  const offsets = HEXAHEDRON.corners
    .slice(0, 2 ** axes.length)
    .map((corner) => axes.reduce((sum, axis, a) => sum + corner[a] * strides[axis], 0));
  const points = new Int32Array(cellCount * offsets.length);
  const [nx, ny] = sizes.map((size) => Math.max(size - 1, 1));
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    const origin = (cell % nx) + (Math.floor(cell / nx) % ny) * strides[1] + Math.floor(cell / (nx * ny)) * strides[2];
    for (const offset of offsets) points[at++] = origin + offset;
  }
  const types = new Int32Array(cellCount).fill([1, 3, 9, 12][axes.length]);
  return { points, types, ends: types.map((_, cell) => (cell + 1) * offsets.length) };
}
