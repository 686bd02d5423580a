// Sorts cells into those on which every switch is constant, and simplices that some may cut.

import type { IntList } from "../../base/arrays.ts";
import { indexRows, intList, sequence } from "../../base/arrays.ts";
import { remembered } from "../../base/lazy.ts";
import { referenceNodes } from "../../fem/basis.ts";
import { forEachPiece, PIECE_ROWS } from "../../kernels/workspace.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { isSimplex, SIMPLICES } from "../../mesh/reference/shapes.ts";
import { latticeSimplices } from "../../mesh/reference/split.ts";
import type { Scalar, Scalars } from "../formula/scalars.ts";
import type { CellFunction, Cells } from "./cells.ts";
import { Simplices } from "./simplices.ts";
import type { Switch } from "./switches.ts";
import { uncutBit } from "./switches.ts";

/** A level that is no multilinear function may pass 0 between nodes, if it comes within this share of its spread. */
const NEAR = 0.25;
/** Lattice cells in all, to find a small region within a large element. */
const FINE_CELLS = 4000;
const FINEST = 16;
const SMALL_FROM = 150_000;
const ROOM_AT_FIRST = 1 << 19;

export class Sorter {
  /** Whether the levels are linear on the cells, so that one cut is exact. */
  readonly isLinear: boolean;
  private readonly mayDip: boolean;
  /** The first with what is carried along. */
  private readonly levels: CellFunction;
  private readonly bareLevels: CellFunction;

  /** `extra` are carried along with the levels. */
  constructor(
    private readonly cells: Cells,
    private readonly switches: readonly Switch[],
    scalars: Scalars,
    extra: readonly Scalar[] = [],
  ) {
    const roots = switches.map(({ level }) => level);
    const { degree, isPolynomial } = cells.degreeOf(roots, false);
    this.mayDip = degree > 1 || !isPolynomial;
    this.isLinear = !this.mayDip && isSimplex(cells.shape);
    this.levels = cells.functionOf({ scalars, roots: [...roots, ...extra] }, false, true);
    this.bareLevels = extra.length > 0 ? cells.functionOf({ scalars, roots }, false, true) : this.levels;
  }

  /** The bits of the switches that hold at all these rows, or -1 if one may change. A level that is nan holds nowhere. */
  private maskOf(values: Float64Array, start: number, count: number, stride: number): number {
    let mask = 0;
    for (let s = 0; s < this.switches.length; s++) {
      let min = Infinity;
      let max = -Infinity;
      for (let at = start + s; at < start + count * stride; at += stride) {
        if (values[at] < min) min = values[at];
        if (values[at] > max) max = values[at];
      }
      const { doubt, holdsAtZero, isKink } = this.switches[s];
      const margin = this.mayDip ? NEAR * (max - min) : -1e-12 * (max - min);
      if (min > max) continue;
      if (Math.max(-min, max) <= doubt) mask |= isKink ? uncutBit(s) : Number(holdsAtZero) << s;
      else if (min < margin && max > -margin) return -1;
      else if (min + max < 0) mask |= 1 << s;
    }
    return mask;
  }

  /** Sorts all the cells. Where the levels are not linear, the open ones are split on a lattice: of the degree `split`, if that is given. */
  start(split?: number): { whole: Map<number, IntList>; open: Simplices } {
    const { shape, count } = this.cells;
    const { width } = this.levels;
    const affordable = Math.min(Math.floor((FINE_CELLS / count) ** (1 / shape.dimension)), FINEST);
    const probed = this.mayDip ? Math.max(affordable, 2) : 1;
    // Many cells are small enough as they are.
    const k = this.isLinear ? 1 : (split ?? (count > SMALL_FROM ? 1 : probed));
    // A multilinear level has its extremes at the vertices.
    const [coarse, fine] = [split === undefined || !this.mayDip ? probed : k, k].map((degree) =>
      referenceNodes(shape, degree),
    );
    const [whole, open] = [
      new Map<number, IntList>(),
      new Simplices(shape.dimension, width, Math.min(count * k ** shape.dimension, ROOM_AT_FIRST)),
    ];
    const each = Math.ceil((3 * PIECE_ROWS * 16) / Math.max(coarse.length, fine.length));
    const room = new Float64Array((Math.min(each, count) * Math.max(coarse.length, fine.length) * width) / 3);
    for (let first = 0; first < count; first += each) {
      const chunk = sequence(Math.min(each, count - first), first);
      const cut = this.sorted(chunk, this.bareLevels.atEach(chunk, coarse, room), whole);
      const references = repeated(fine, cut.length);
      this.addSimplices(cut, references, this.levels.atEach(cut, fine, room), shape, k, () => open);
    }
    return { whole, open };
  }

  /** Adds the cells on which every switch is constant to `whole`, and returns the others. `values` are at their nodes. */
  private sorted(cells: Int32Array, values: Float64Array, whole: Map<number, IntList>): Int32Array {
    const { length: width } = this.switches;
    const size = values.length / (cells.length * width);
    const open = intList();
    let [last, list] = [-1, open];
    for (let i = 0; i < cells.length; i++) {
      const mask = this.maskOf(values, i * size * width, size, width);
      if (mask >= 0 && mask !== last) {
        last = mask;
        list = whole.get(mask) ?? intList(Math.min(this.cells.count, ROOM_AT_FIRST));
        whole.set(mask, list);
      }
      (mask < 0 ? open : list).push(cells[i]);
    }
    return open.view();
  }

  /** Halves the edges of each simplex. `settle` takes the small ones on which every switch is constant. */
  refine(given: Simplices, settle: (mask: number) => Simplices): Simplices {
    const shape = SIMPLICES[given.dimension];
    const points = referenceNodes(shape, 2);
    const [open, size] = [given.empty(2 ** given.dimension * given.count), points.length / 3];
    forEachPiece(given.count, (first, count) => {
      const chosen = new Int32Array(count * size);
      for (let i = 0; i < chosen.length; i++) chosen[i] = first + ((i / size) | 0);
      const references = given.placed(chosen, repeated(points, count));
      const values = this.levels.at(indexRows(given.cells.items, 1, chosen), references);
      this.addSimplices(given.cells.items.subarray(first, first + count), references, values, shape, 2, (corners) => {
        const mask = this.maskOf(corners, 3, shape.vertexCount, given.stride);
        return mask < 0 ? open : settle(mask);
      });
    });
    return open;
  }

  /** `references` and `values` have a row for each lattice node of each cell. */
  private addSimplices(
    cells: Int32Array,
    references: Float64Array,
    values: Float64Array,
    shape: Shape,
    k: number,
    listFor: (corners: Float64Array) => Simplices,
  ): void {
    const { width } = this.levels;
    const [simplices, size] = [simplicesOf(shape)(k), latticeSize(shape, k)];
    const each = shape.dimension + 1;
    const corners = new Float64Array(each * (3 + width));
    for (let i = 0; i < cells.length; i++) {
      for (let start = 0; start < simplices.length; start += each) {
        for (let v = start, at = 0; v < start + each; v++) {
          const row = i * size + simplices[v];
          corners[at++] = references[3 * row];
          corners[at++] = references[3 * row + 1];
          corners[at++] = references[3 * row + 2];
          for (let c = 0; c < width; c++) corners[at++] = values[width * row + c];
        }
        listFor(corners).add(cells[i], corners);
      }
    }
  }
}

const simplicesOf = remembered((shape: Shape) =>
  remembered((k: number) => Int32Array.from(latticeSimplices(shape, k).flat())),
);

function repeated(items: Float64Array, times: number): Float64Array {
  const all = new Float64Array(items.length * times);
  if (times > 0) all.set(items);
  for (let done = items.length; done < all.length; done *= 2) all.copyWithin(done, 0, done);
  return all;
}
