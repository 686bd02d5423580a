import { addTerm } from "../../kernels/loops/elements.ts";
import { totalOf } from "../../kernels/sum.ts";
import type { Graph } from "../formula/scalars.ts";

/**
 * For each quantity of a graph: the largest of the numbers of its roots, without their signs. So a component that is zero
 * but for rounding does not count.
 */
export function largestOf({ roots: { length }, isLastApart }: Graph, numbers: ArrayLike<number>): number[] {
  const sizes = Array.from({ length }, (_, c) => Math.abs(numbers[c]));
  return isLastApart ? [Math.max(...sizes.slice(0, -1)), sizes[length - 1]] : [Math.max(...sizes)];
}

/** Integrals of the roots of a graph, those of their magnitudes, and an estimate of the error of each. */
export class Tally {
  private readonly width: number;
  private readonly sums: Float64Array;
  readonly magnitudes: Float64Array;
  readonly errors: Float64Array;

  constructor(private readonly graph: Graph) {
    const width = graph.roots.length;
    this.width = width;
    [this.sums, this.magnitudes, this.errors] = [2 * width, width, width].map((length) => new Float64Array(length));
  }

  /** `sums` are as a function of cells gives them. */
  add(sums: ArrayLike<number>, errors?: ArrayLike<number>, factor = 1): this {
    for (let c = 0; c < this.width; c++) {
      addTerm(this.sums, 2 * c, factor * sums[c]);
      this.magnitudes[c] += factor * sums[this.width + c];
      this.errors[c] += Math.abs(factor) * (errors?.[c] ?? 0);
    }
    return this;
  }

  addTally(other: Tally, factor = 1): this {
    return this.add([...other.values, ...other.magnitudes], other.errors, factor);
  }

  get values(): number[] {
    return Array.from({ length: this.width }, (_, c) => totalOf(this.sums, 2 * c));
  }

  get isZero(): boolean {
    return !this.magnitudes.some((magnitude) => magnitude > 0);
  }

  /** The greatest share that errors are of the integral of their quantity's magnitude. It is 0 where that is nan. */
  shareOf(errors: ArrayLike<number>): number {
    const scales = largestOf(this.graph, this.magnitudes);
    return Math.max(...largestOf(this.graph, errors).map((error, q) => error / scales[q] || 0));
  }
}
