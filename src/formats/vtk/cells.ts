import { checkEntityCount } from "../../base/limits.ts";
import type { ElementKind, RawMesh } from "../../mesh/raw-mesh.ts";
import { HEXAHEDRON } from "../../mesh/shapes.ts";
import type { VtkInput } from "./input.ts";
import { POLY_LINE, POLY_VERTEX, STRIP, vtkKind } from "./kinds.ts";

/** Cell i has the points from `starts[i]` to `ends[i]`. */
export interface CellList {
  readonly points: Float64Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/** From version 5.1 there are offsets; before, each cell starts with its size. */
export function readCellList(input: VtkInput, keyword: string): CellList {
  const { scanner } = input;
  const count = scanner.count(`the number of ${keyword}`);
  const size = scanner.count(`the size of ${keyword}`, 2 ** 31);
  if (/^\s*OFFSETS/i.test(scanner.preview(16))) {
    input.keyword("OFFSETS");
    const offsets = input.array(count, input.type(), "OFFSETS");
    if (input.keyword("CONNECTIVITY") !== "CONNECTIVITY") scanner.fail("expected CONNECTIVITY after the OFFSETS");
    return {
      points: input.array(size, input.type(), "CONNECTIVITY"),
      starts: offsets.subarray(0, -1),
      ends: offsets.subarray(1),
    };
  }
  const points = input.array(size, "int", keyword);
  if (count > size) scanner.fail(`${size} numbers cannot hold ${count} ${keyword}`);
  const [starts, ends] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0, at = 0; i < count; at = ends[i++]) {
    starts[i] = at + 1;
    ends[i] = at + 1 + points[at];
  }
  return { points, starts, ends };
}

/** Adds cells to a mesh. Each element's label is the number of its cell, by which it finds its data. */
export class CellCollector {
  count = 0;
  private readonly kinds = new Map<number, ElementKind>();

  constructor(
    private readonly input: VtkInput,
    private readonly raw: RawMesh,
  ) {}

  addList({ points, starts, ends }: CellList, typeOf: (cell: number) => number): void {
    for (let i = 0; i < starts.length; i++, this.count++) {
      const type = typeOf(i);
      if (!(starts[i] >= 0 && starts[i] <= ends[i] && ends[i] <= points.length))
        this.fail("runs past the end of its list");
      // These are chains of simplices.
      const link = type === POLY_VERTEX ? 1 : type === POLY_LINE ? 2 : type === STRIP ? 3 : 0;
      if (link === 0 && type !== 0) this.add(type, points, starts[i], ends[i] - starts[i]);
      for (let at = starts[i]; link > 0 && at + link <= ends[i]; at++) {
        const isTurned = type === STRIP && (at - starts[i]) % 2 === 1;
        if (isTurned) this.add(type, Float64Array.of(points[at + 1], points[at], points[at + 2]), 0, 3);
        else this.add(type, points, at, link);
      }
    }
  }

  /** The boxes between the points of a structured grid. */
  addGrid(sizes: readonly number[]): void {
    const axes = [0, 1, 2].filter((axis) => sizes[axis] > 1);
    const strides = [1, sizes[0], sizes[0] * sizes[1]];
    const offsets = HEXAHEDRON.corners
      .slice(0, 2 ** axes.length)
      .map((corner) => axes.reduce((sum, axis, a) => sum + corner[a] * strides[axis], 0));
    const points = new Float64Array(offsets.length);
    checkEntityCount(strides[2] * sizes[2], "points");
    for (let origin = 0; origin < strides[2] * sizes[2]; origin++) {
      if (axes.some((axis) => Math.floor(origin / strides[axis]) % sizes[axis] === sizes[axis] - 1)) continue;
      for (let v = 0; v < offsets.length; v++) points[v] = origin + offsets[v];
      this.add([1, 3, 9, 12][axes.length], points, 0, points.length);
      this.count++;
    }
  }

  private add(type: number, points: Float64Array, start: number, size: number): void {
    const kind = this.kinds.get(size * 256 + type) ?? vtkKind(type, size, this.input.version);
    if (typeof kind === "string") this.input.scanner.fail(kind);
    this.kinds.set(size * 256 + type, kind);
    const list = this.raw.elements[kind.shape.dimension];
    const at = list.add(kind, this.count);
    for (let n = 0; n < kind.places.length; n++) {
      const point = points[start + n];
      if (!(point >= 0 && point < this.raw.nodeCount))
        this.fail(`has point ${point}, but points go from 0 to ${this.raw.nodeCount - 1}`);
      list.nodes.items[at + kind.places[n]] = point;
    }
  }

  private fail(reason: string): never {
    return this.input.scanner.fail(`cell ${this.count} ${reason}`);
  }
}
