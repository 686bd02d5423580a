import { SPLIT_ITEMS, splitCell } from "../../kernels/loops/splitting.ts";
import { determinant } from "../foreign/orientation.ts";
import { type LatticePoint, lattice } from "./lattice.ts";
import { isSimplex, localEntities, PRISM, type Shape, TETRAHEDRON, TRIANGLE } from "./shapes.ts";

const upTo = (count: number): number[] => Array.from({ length: Math.max(count, 0) }, (_, i) => i);

function triangleCells(k: number): LatticePoint[][] {
  return upTo(k).flatMap((i) =>
    upTo(k - i).flatMap((j) => {
      const [right, above] = [
        [i + 1, j, 0],
        [i, j + 1, 0],
      ];
      const upright = [[i, j, 0], right, above];
      return i + j < k - 1 ? [upright, [right, [i + 1, j + 1, 0], above]] : [upright];
    }),
  );
}

/** Freudenthal's subdivision: paths along the cube's axes, in coordinates where the tetrahedron is k ≥ a ≥ b ≥ c ≥ 0. */
function tetrahedronCells(k: number): LatticePoint[][] {
  const paths = ["012", "021", "102", "120", "201", "210"];
  const cubes = upTo(k).flatMap((a) => upTo(a + 1).flatMap((b) => upTo(b + 1).map((c) => [a, b, c])));
  return cubes
    .flatMap((cube) =>
      paths.map((path) =>
        upTo(4)
          .map((steps) => cube.map((x, axis) => x + (path.indexOf(String(axis)) < steps ? 1 : 0)))
          .map(([a, b, c]) => [a - b, b - c, c]),
      ),
    )
    .filter((cell) => cell.every((point) => point.every((x) => x >= 0)))
    .map((cell) => {
      const spans = cell.slice(1).flatMap((point) => point.map((x, c) => x - cell[0][c]));
      return determinant(spans, 3) > 0 ? cell : TETRAHEDRON.mirror.map((v) => cell[v]);
    });
}

function cellsOf(shape: Shape, k: number): LatticePoint[][] {
  if (shape === TRIANGLE) return triangleCells(k);
  if (shape === TETRAHEDRON) return tetrahedronCells(k);
  if (shape === PRISM) {
    const lift = (base: LatticePoint[], z: number): LatticePoint[] => base.map(([x, y]) => [x, y, z]);
    return triangleCells(k).flatMap((base) => upTo(k).map((z) => [...lift(base, z), ...lift(base, z + 1)]));
  }
  const range = (axis: number): number[] => upTo(axis < shape.dimension ? k : 1);
  const origins = range(0).flatMap((x) => range(1).flatMap((y) => range(2).map((z) => [x, y, z])));
  return origins.map((origin) => shape.corners.map((corner) => corner.map((x, c) => x + origin[c])));
}

const known = new Map<string, Int32Array>();

/** The k^d smaller copies of a shape that fill it, as nodes of its lattice of degree k. */
export function subcells(shape: Shape, k: number): Int32Array {
  const cells = known.get(shape.letter + k) ?? Int32Array.from(cellsOf(shape, k).flat(), lattice(shape, k).indexOf);
  known.set(shape.letter + k, cells);
  return cells;
}

/** As kernels/loops/splitting.ts takes them. */
export function sidesToSplit(shape: Shape): Int32Array {
  const sides = isSimplex(shape) ? [] : localEntities(shape, shape.dimension - 1);
  const bitsOf = (side: readonly number[]): number => side.reduce((bits, v) => bits | (1 << v), 0);
  return Int32Array.from([sides.length, ...sides.flatMap((side) => [side.length, bitsOf(side), ...side])]);
}

/** Simplices that fill a shape, as nodes of its lattice of degree k. */
export function latticeSimplices(shape: Shape, k: number): number[][] {
  const cells = subcells(shape, k);
  const { vertexCount, dimension } = shape;
  const [sides, corners, size] = [sidesToSplit(shape), new Int32Array(SPLIT_ITEMS), dimension + 1];
  return upTo(cells.length / vertexCount).flatMap((index) => {
    const cell = cells.subarray(index * vertexCount);
    const count = splitCell(cell, vertexCount, dimension, sides, corners) / size;
    return upTo(count).map((s) => upTo(size).map((v) => cell[corners[s * size + v]]));
  });
}
