import type { IntList, RealList } from "../../base/arrays.ts";
import { intList, realList } from "../../base/arrays.ts";
import { newArray } from "../../kernels/heap.ts";
import { determinant } from "../../mesh/foreign/orientation.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import type { Degree } from "../formula/degrees.ts";
import type { Scalar } from "../formula/scalars.ts";
import type { Cells } from "./cells.ts";
import { pointwise, withTape } from "./cells.ts";
import type { Switch } from "./switches.ts";

/** A level within this share of its spread over a simplex is 0, so that no sliver is cut off. */
const SLIVER = 1e-12;

/** Simplices within cells. A corner is its three reference coordinates, and then the level of each switch there. */
export class Simplices {
  readonly cells: IntList;
  readonly corners: RealList;
  /** The numbers of a corner, and of a simplex. */
  readonly stride: number;
  readonly size: number;

  constructor(
    readonly dimension: number,
    readonly levelCount: number,
    capacity = 0,
  ) {
    this.stride = 3 + levelCount;
    this.size = (dimension + 1) * this.stride;
    [this.cells, this.corners] = [intList(capacity), realList(capacity * this.size)];
  }

  get count(): number {
    return this.cells.length;
  }

  /** Room that is never filled costs nothing, and growing a list copies it. */
  empty(capacity = 0): Simplices {
    return new Simplices(this.dimension, this.levelCount, capacity);
  }

  /** Each as a multiple of the reference simplex. It is negative if the simplex turns against its cell. */
  private signedVolumes(): Float64Array {
    const { dimension, stride, size } = this;
    const [spans, volumes, corners] = [new Float64Array(9), newArray(Float64Array, this.count), this.corners.items];
    for (let i = 0, at = 0; i < volumes.length; i++, at += size) {
      for (let a = 0; a < dimension; a++)
        for (let c = 0; c < 3; c++) spans[3 * a + c] = corners[at + (a + 1) * stride + c] - corners[at + c];
      volumes[i] = determinant(spans, dimension);
    }
    return volumes;
  }

  /** Those with a 1, without their levels, and turning as their cells do. */
  uprightAmong(isChosen: Uint8Array): Simplices {
    const { dimension, stride, size } = this;
    const [some, volumes, corners] = [
      new Simplices(dimension, 0, this.count),
      this.signedVolumes(),
      this.corners.items,
    ];
    const { items } = some.corners;
    for (let i = 0, to = 0; i < volumes.length; i++) {
      if (isChosen[i] === 0) continue;
      some.cells.push(this.cells.items[i]);
      for (let v = 0; v <= dimension; v++, to += 3) {
        const at = i * size + stride * (volumes[i] < 0 && v < 2 ? 1 - v : v);
        items[to] = corners[at];
        items[to + 1] = corners[at + 1];
        items[to + 2] = corners[at + 2];
      }
    }
    some.corners.length = some.count * some.size;
    return some;
  }

  add(cell: number, corners: Float64Array, start = 0): void {
    this.cells.push(cell);
    const at = this.corners.extend(this.size);
    const { size } = this;
    const { items } = this.corners;
    for (let i = 0; i < size; i++) items[at + i] = corners[start + i];
  }

  /** One in every `stride`. */
  sample(stride: number): Simplices {
    const some = this.empty(Math.ceil(this.count / stride));
    for (let i = 0; i < this.count; i += stride) some.add(this.cells.items[i], this.corners.items, i * this.size);
    return some;
  }

  /** For a point in each of the chosen simplices: its reference coordinates in the cell. */
  placed(chosen: Int32Array, references: Float64Array): Float64Array {
    const { stride, size, dimension } = this;
    const [corners, out] = [this.corners.items, new Float64Array(references.length)];
    for (let i = 0; i < chosen.length; i++) {
      for (let c = 0, at = chosen[i] * size; c < 3; c++, at++) {
        let x = corners[at];
        for (let a = 0; a < dimension; a++) x += references[3 * i + a] * (corners[at + (a + 1) * stride] - corners[at]);
        out[3 * i + c] = x;
      }
    }
    return out;
  }

  /** As cells of their own. */
  within(parent: Cells): Cells {
    const { dimension, stride, size } = this;
    const volumes = this.signedVolumes();
    for (let i = 0; i < volumes.length; i++) volumes[i] = Math.abs(volumes[i]);
    const cells = {
      ...{ shape: SIMPLICES[dimension], count: this.count, isPart: true },
      degreeOf(roots: readonly Scalar[], isIntegrand: boolean): Degree {
        const { degree, isPolynomial } = parent.degreeOf(roots, isIntegrand);
        return { degree: degree * Math.max(parent.shape.factors.length, 1), isPolynomial };
      },
    };
    const { lower } = parent;
    if (lower)
      return withTape({
        ...cells,
        lower: (graph, isIntegrand) => {
          const { inputs, roots } = lower(graph, isIntegrand);
          inputs.parents.push(this.cells.items);
          const column = inputs.ofCells(this.corners.items, size);
          const place = inputs.placing({
            reference: inputs.simplex(dimension, dimension, (v, c) => column(v * stride + c)).point,
          });
          const volume = isIntegrand ? inputs.ofCells(volumes, 1)(0) : inputs.scalars.one;
          return { inputs, roots: roots.map((root) => inputs.scalars.product(volume, place(root))) };
        },
      });
    return {
      ...cells,
      functionOf: (graph, isIntegrand) => {
        const { width, at } = parent.functionOf(graph, isIntegrand);
        return pointwise(width, (chosen, references) => {
          const values = at(
            chosen.map((i) => this.cells.items[i]),
            this.placed(chosen, references),
          );
          for (let i = 0; isIntegrand && i < values.length; i++) values[i] *= volumes[chosen[(i / width) | 0]];
          return values;
        });
      },
    };
  }

  /**
   * Halves each at zeros on its edges until every level has one sign on each part, and calls `visit` with the bits of the
   * switches that hold there. The edge with the greatest rise goes first, so two simplices cut their common side alike.
   */
  cut(
    switches: readonly Switch[],
    visit: (mask: number, cell: number, corners: Float64Array, start: number) => void,
  ): void {
    const { stride, size, dimension } = this;
    const stack = realList(64 * size);
    for (let i = 0; i < this.count; i++) {
      for (let j = 0; j < size; j++) stack.items[j] = this.corners.items[i * size + j];
      stack.length = size;
      while (stack.length > 0) {
        stack.reserve(size);
        const { items } = stack;
        const top = stack.length - size;
        let mask = 0;
        let low = -1;
        let high = -1;
        let column = 3;
        for (; column < stride; column++) {
          let least = top;
          let greatest = top;
          for (let v = 1, at = top + stride; v <= dimension; v++, at += stride) {
            // The last column settles a tie. For a mesh, it is a height that no two points share.
            if ((items[at + column] - items[least + column] || items[at + stride - 1] - items[least + stride - 1]) < 0)
              least = at;
            if (
              (items[at + column] - items[greatest + column] || items[at + stride - 1] - items[greatest + stride - 1]) >
              0
            )
              greatest = at;
          }
          const min = items[least + column];
          const max = items[greatest + column];
          if (min < -SLIVER * max && max > -SLIVER * min && min < 0) {
            low = least;
            high = greatest;
            break;
          }
          if (min + max < 0 || (min === 0 && max === 0 && switches[column - 3]?.holdsAtZero)) mask |= 1 << (column - 3);
          if (column - 2 === switches.length) break;
        }
        if (low < 0) {
          visit(mask, this.cells.items[i], items, top);
          stack.length = top;
          continue;
        }
        const t = items[low + column] / (items[low + column] - items[high + column]);
        for (let j = top; j < top + size; j++) items[j + size] = items[j];
        stack.length += size;
        for (let c = 0; c < stride; c++)
          items[high + size + c] = items[low + c] =
            c === column ? 0 : items[low + c] + t * (items[high + c] - items[low + c]);
      }
    }
  }
}
