import { intList, realList } from "../../base/arrays.ts";
import { determinant } from "../../mesh/orientation.ts";
import { SIMPLICES } from "../../mesh/shapes.ts";
import type { Degree } from "../formula/degrees.ts";
import type { Scalar } from "../formula/scalars.ts";
import type { Cells } from "./cells.ts";
import { pointwise } from "./cells.ts";
import type { Switch } from "./switches.ts";

/** A level within this share of its spread over a simplex is 0, so that no sliver is cut off. */
const SLIVER = 1e-12;

/** Simplices within cells. A corner is its three reference coordinates, and then the level of each switch there. */
export class Simplices {
  readonly cells = intList();
  readonly corners = realList();
  readonly stride: number;

  constructor(
    readonly dimension: number,
    readonly levelCount: number,
  ) {
    this.stride = 3 + levelCount;
  }

  get count(): number {
    return this.cells.length;
  }

  get size(): number {
    return (this.dimension + 1) * this.stride;
  }

  empty(): Simplices {
    return new Simplices(this.dimension, this.levelCount);
  }

  add(cell: number, corners: Float64Array, start = 0): void {
    this.cells.push(cell);
    const at = this.corners.extend(this.size);
    for (let i = 0; i < this.size; i++) this.corners.items[at + i] = corners[start + i];
  }

  /** One in every `stride`. */
  sample(stride: number): Simplices {
    const some = this.empty();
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
    const spans = new Float64Array(9);
    const volumes = new Float64Array(this.count).map((_, i) => {
      for (let j = 0; j < 3 * dimension; j++)
        spans[j] =
          this.corners.items[i * size + (1 + ((j / 3) | 0)) * stride + (j % 3)] -
          this.corners.items[i * size + (j % 3)];
      return Math.abs(determinant(spans, dimension));
    });
    return {
      ...{ shape: SIMPLICES[dimension], count: this.count, isSlow: parent.isSlow, isPart: true },
      degreeOf(roots: readonly Scalar[], isIntegrand: boolean): Degree {
        const { degree, isPolynomial } = parent.degreeOf(roots, isIntegrand);
        return { degree: degree * Math.max(parent.shape.factors.length, 1), isPolynomial };
      },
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
      stack.append(this.corners.items.subarray(i * size, (i + 1) * size));
      while (stack.length > 0) {
        stack.reserve(size);
        const [items, top] = [stack.items, stack.length - size];
        let [mask, low, high, column] = [0, -1, -1, 3];
        for (; column < stride; column++) {
          let [least, greatest] = [top, top];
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
          const [min, max] = [items[least + column], items[greatest + column]];
          if (min < -SLIVER * max && max > -SLIVER * min && min < 0) {
            [low, high] = [least, greatest];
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
        items.copyWithin(top + size, top, top + size);
        stack.length += size;
        for (let c = 0; c < stride; c++)
          items[high + size + c] = items[low + c] =
            c === column ? 0 : items[low + c] + t * (items[high + c] - items[low + c]);
      }
    }
  }
}
