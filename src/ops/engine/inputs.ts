import { remembered } from "../../base/lazy.ts";
import type { Scalar } from "../formula/scalars.ts";
import { rewriter, Scalars } from "../formula/scalars.ts";
import { axesUpTo } from "../formula/tensors.ts";

// What the cells of a batch bring to a tape. Cells nest: a part lies in a cell of a surface, and that in an element.

/** Numbers of each cell: columns of the rows that its nodes have in a table. */
export interface Gathered {
  readonly table: Float64Array;
  readonly width: number;
  readonly size: number;
  /** The rows of each cell's nodes. Without it, they count up from `firstRow`. */
  readonly rows?: Int32Array;
  readonly firstRow: number;
  /** 0 for the elements, 1 for the cells within those, and so on. */
  readonly depth: number;
  /** The input of node n and column c is at `n * width + c`, or is -1. */
  readonly inputs: Int32Array;
}

/** The first inputs are a point's reference coordinates. The others stand in for two axes and a gradient, until a frame gives those. */
export const AXES = 3;
export const GRADIENT = 9;
export const POINT_INPUTS = 12;

export class CellInputs {
  readonly scalars = new Scalars();
  readonly gathered: Gathered[] = [];
  /** For each depth from 1 on: the cell of the depth before that each cell lies in. */
  readonly parents: Int32Array[] = [];
  count = POINT_INPUTS;

  /** For a column of the table: its value at each node. Only what is asked for is gathered. */
  columns(source: Omit<Gathered, "inputs">): (column: number) => Scalar[] {
    const { size, width } = source;
    const inputs = new Int32Array(size * width).fill(-1);
    this.gathered.push({ ...source, inputs });
    return remembered((column: number) =>
      Array.from({ length: size }, (_, n) => {
        inputs[n * width + column] = this.count++;
        return this.scalars.input(inputs[n * width + column]);
      }),
    );
  }

  /** For a column of a table with a row for each of the deepest cells so far: its value. */
  ofCells(table: Float64Array, width: number, rows?: Int32Array): (column: number) => Scalar {
    const columns = this.columns({ table, width, size: 1, rows, firstRow: 0, depth: this.parents.length });
    return (column) => columns(column)[0];
  }

  /** The point with a cell's own reference coordinates along these axes. */
  along(origin: readonly Scalar[], axes: readonly (readonly Scalar[])[]): Scalar[] {
    const { scalars: s } = this;
    return origin.map((start, c) =>
      axes.length === 0
        ? start
        : s.sum([start, s.call("inner", ...axes.flatMap((axis, a) => [s.along("coordinate", a), axis[c]]))]),
    );
  }

  /** The first corner of a simplex, the axes from there, and its point. */
  simplex(
    dimension: number,
    width: number,
    cornerOf: (corner: number, c: number) => Scalar,
  ): { axes: Scalar[][]; point: Scalar[] } {
    const origin = axesUpTo(width).map((c) => cornerOf(0, c));
    const axes = axesUpTo(dimension).map((a) =>
      origin.map((start, c) => this.scalars.call("-", cornerOf(a + 1, c), start)),
    );
    return { axes, point: this.along(origin, axes) };
  }

  /** Gives a scalar at the point of a frame. */
  placing({ reference, axes = [], gradient = [] }: CellFrame): (scalar: Scalar) => Scalar {
    const { scalars: s } = this;
    return rewriter(s, (scalar) => {
      if (scalar.kind === "coordinate") return reference[scalar.axis] ?? s.zero;
      if (scalar.kind !== "input" || scalar.index >= POINT_INPUTS) return undefined;
      const own = scalar.index < GRADIENT ? axes[Math.floor((scalar.index - AXES) / 3)] : gradient;
      return own?.[scalar.index % 3] ?? s.zero;
    });
  }
}

/** Where a point of a cell lies in the reference shape of the cell around it. */
export interface CellFrame {
  readonly reference: readonly Scalar[];
  /** Of a cell of lower dimension. */
  readonly axes?: readonly (readonly Scalar[])[];
  /** Its normal lies along this reference gradient. */
  readonly gradient?: readonly Scalar[];
  /** -1 where the cell folds back over its neighbours. */
  readonly sign?: Scalar;
}
