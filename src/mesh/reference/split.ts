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

/**
 * Returns a function that cuts an element into simplices: it writes their local vertices to `out` and gives
 * their number. Every cut starts from the vertex with the least number, so that neighbours agree on their faces.
 */
export function simplexSplitter(shape: Shape): (vertices: Int32Array, start: number, out: Int32Array) => number {
  const sides = shape.dimension > 0 ? localEntities(shape, shape.dimension - 1) : [];
  const all = upTo(shape.vertexCount);
  const least = (vertices: Int32Array, start: number, among: readonly number[]): number => {
    let best = 0;
    for (let i = 1; i < among.length; i++) if (vertices[start + among[i]] < vertices[start + among[best]]) best = i;
    return best;
  };
  if (isSimplex(shape)) {
    return (_vertices, _start, out) => {
      for (let v = 0; v < shape.vertexCount; v++) out[v] = v;
      return 1;
    };
  }
  return (vertices, start, out) => {
    const apex = least(vertices, start, all);
    let at = 0;
    for (const side of sides) {
      if (side.includes(apex)) continue;
      const first = side.length === 4 ? least(vertices, start, side) : 0;
      for (let fan = 0; fan < Math.max(side.length - 2, 1); fan++) {
        out[at++] = apex;
        out[at++] = side[first];
        for (let v = 1; v < shape.dimension; v++) out[at++] = side[(first + fan + v) % side.length];
      }
    }
    return at / (shape.dimension + 1);
  };
}

/** Room for the six tetrahedra of a hexahedron. */
export const MAX_SPLIT_VERTICES = 24;

/** Simplices that fill a shape, as nodes of its lattice of degree k. */
export function latticeSimplices(shape: Shape, k: number): number[][] {
  const cells = subcells(shape, k);
  const split = simplexSplitter(shape);
  const corners = new Int32Array(MAX_SPLIT_VERTICES);
  const size = shape.dimension + 1;
  return upTo(cells.length / shape.vertexCount).flatMap((cell) => {
    const start = cell * shape.vertexCount;
    return upTo(split(cells, start, corners)).map((s) => upTo(size).map((v) => cells[start + corners[s * size + v]]));
  });
}
