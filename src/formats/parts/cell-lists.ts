import { intList, sequence } from "../../base/arrays.ts";
import type { CellList } from "./piece.ts";

/** VTK's numbers for the cells that other formats have too. */
export const CELL = {
  point: 1,
  line: 3,
  triangle: 5,
  polygon: 7,
  quad: 9,
  tetra: 10,
  hexa: 12,
  wedge: 13,
  pyramid: 14,
  line3: 21,
  triangle6: 22,
  quad8: 23,
  tetra10: 24,
  hexa20: 25,
  wedge15: 26,
  pyramid13: 27,
  quad9: 28,
  hexa27: 29,
  wedge18: 32,
  hexa24: 33,
  triangle7: 34,
  line4: 35,
  polyhedron: 42,
} as const;

/** A type of cell in another format. Point i of VTK's cell is point `order[i]` of the format's. */
export interface CellType {
  readonly type: number;
  readonly order: readonly number[];
}

/** `order` has numbers and ranges, as in "0-11 16-19 12-15". A single number is a count of points that keep their order. */
export function cellType(type: number, order: number | string): CellType {
  if (typeof order === "number") return { type, order: [...sequence(order)] };
  const ranges = order.split(" ").map((word) => word.split("-").map(Number));
  return { type, order: ranges.flatMap(([from, to = from]) => [...sequence(to - from + 1, from)]) };
}

/** The type of a point, a line, a triangle or a quadrangle, by its number of vertices. */
const SIDE_TYPES = [0, CELL.point, CELL.line, CELL.triangle, CELL.quad];

export class CellListBuilder {
  private readonly points = intList();
  private readonly ends = intList();
  private readonly types = intList();

  get count(): number {
    return this.types.length;
  }

  /** Takes the points of the cell from `start` on. */
  add({ type, order }: CellType, points: ArrayLike<number>, start = 0): void {
    const at = this.points.extend(order.length);
    for (let i = 0; i < order.length; i++) this.points.items[at + i] = points[start + order[i]];
    this.close(type);
  }

  addInOrder(type: number, points: ArrayLike<number>): void {
    this.points.append(points);
    this.close(type);
  }

  /** `local` are the places of the side's vertices among the points of a cell. */
  addSide(local: readonly number[], points: ArrayLike<number>, start = 0): void {
    this.add({ type: SIDE_TYPES[local.length], order: local }, points, start);
  }

  private close(type: number): void {
    this.ends.push(this.points.length);
    this.types.push(type);
  }

  build(): CellList {
    return { points: this.points.view(), ends: this.ends.view(), types: this.types.view() };
  }
}

export function uniformList(type: number, size: number, points: Int32Array): CellList {
  const types = new Int32Array(points.length / size).fill(type);
  const ends = new Int32Array(types.length);
  for (let cell = 0; cell < ends.length; cell++) ends[cell] = (cell + 1) * size;
  return { points, types, ends };
}

export const pointList = (points: Int32Array): CellList => uniformList(CELL.point, 1, points);

/** Rewrites a table of cells of one type, in place, in VTK's order and counted from 0. */
export function inVtkOrder(points: Int32Array, { order }: CellType, base: number): Int32Array {
  if (order.every((from, i) => from === i)) {
    for (let i = 0; i < points.length && base !== 0; i++) points[i] -= base;
    return points;
  }
  const row = new Int32Array(order.length);
  for (let start = 0; start < points.length; start += row.length) {
    for (let i = 0; i < row.length; i++) row[i] = points[start + order[i]] - base;
    points.set(row, start);
  }
  return points;
}

/** The faces of a polyhedron that starts at `start`: their number, then the size and the points of each. Undefined if it runs past `end`. */
export function facesInStream(
  stream: Int32Array,
  start: number,
  end: number,
): { faces: number[][]; end: number } | undefined {
  const faces: number[][] = [];
  let at = start + 1;
  for (let left = stream[start]; left > 0; left--) {
    if (!(stream[at] >= 0 && at + 1 + stream[at] <= end)) return undefined;
    faces.push([...stream.subarray(at + 1, at + 1 + stream[at])]);
    at += 1 + stream[at];
  }
  return { faces, end: at };
}

/** In the layout of recent releases of VTK: the ends of the faces in `points`, and of each cell's faces in `faces`. */
export function facesByNumber(
  tables: Record<"points" | "faceEnds" | "faces" | "cellEnds", Int32Array>,
): (cell: number) => number[][] {
  const { points, faceEnds, faces, cellEnds } = tables;
  return (cell) =>
    Array.from(faces.subarray(cellEnds[cell - 1] ?? 0, cellEnds[cell]), (face) => [
      ...points.subarray(faceEnds[face - 1] ?? 0, faceEnds[face] ?? 0),
    ]);
}

/** A table with a row for each point, from one for each coordinate. Those that are left out are 0. */
export function interleaved(columns: readonly ArrayLike<number>[], width = columns.length): Float64Array {
  const table = new Float64Array(width * (columns[0]?.length ?? 0));
  for (const [c, column] of columns.entries()) for (let i = 0; i < column.length; i++) table[i * width + c] = column[i];
  return table;
}
