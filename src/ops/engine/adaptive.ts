// A polynomial gets the rule of its degree. For anything else the rule is chosen by comparing it with the next one.

import { limits } from "../../base/limits.ts";
import { reportProgress } from "../../base/progress.ts";
import type { Quadrature } from "../../fem/quadrature.ts";
import { quadrature } from "../../fem/quadrature.ts";
import { addTerm } from "../../kernels/loops/elements.ts";
import { totalOf } from "../../kernels/sum.ts";
import type { Graph } from "../formula/scalars.ts";
import type { Cells } from "./cells.ts";

/** Integrals of several roots, those of their magnitudes, and an estimate of the error of each. */
export class Tally {
  private readonly sums: Float64Array;
  readonly magnitudes: Float64Array;
  readonly errors: Float64Array;

  constructor(readonly width: number) {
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

  /** Of the largest component, so that one which is zero but for rounding does not count. */
  get scale(): number {
    return Math.max(...this.magnitudes);
  }
}

/** Cells that get one rule. */
const CHUNK = 4096;
/** On more cells than a chunk, the finer rule is tried on one in this many. No grid is likely to have this period. */
const STRIDE = 11;
const DEGREES = [2, 5, 7, 9, 13, 17, 23, 31, 43, 59];
/** As shares of the integral of the magnitude: on few cells, on many simplices, and on many cells that are curved or distorted. */
const [ON_FEW, ON_FLAT, ON_CURVED] = [1e-13, 1e-8, 1e-6];
/** Points that a rule may take: in all, or for each cell. */
const [FREE_POINTS, POINTS_EACH] = [3e6, 150];

/** The same rule with its points moved by next to nothing, which changes only the rounding. */
const jittered = ({ points, weights }: Quadrature): Quadrature => ({
  weights,
  points: points.map((x) => x * (1 - 2 ** -40)),
});

/** Over the listed cells, or all. `tolerance` may only loosen what the number of cells calls for. */
export function integrateCells(
  cells: Cells,
  graph: Graph,
  listed?: Int32Array,
  tolerance = cells.tolerance ?? 0,
): Tally {
  const tally = new Tally(graph.roots.length);
  const count = listed?.length ?? cells.count;
  if (count === 0 || graph.roots.every((root) => root.kind === "number" && root.value === 0)) return tally;
  const integrand = cells.functionOf(graph, true);
  const { degree, isPolynomial } = cells.degreeOf(graph.roots, true);
  const chunkCount = Math.ceil(count / CHUNK);
  // A list of all the cells would take more memory than their work.
  const taken = (
    first: number,
    length: number,
    stride: number,
    out = new Int32Array(Math.ceil(length / stride)),
  ): Int32Array => {
    for (let i = 0; i < out.length; i++) out[i] = listed ? listed[first + i * stride] : first + i * stride;
    return out;
  };
  const room = new Int32Array(Math.min(count, CHUNK));
  const isCheap =
    degree <= 5 ||
    (quadrature(cells.shape, Math.min(degree, 20)).weights.length * count <= FREE_POINTS &&
      degree <= limits.quadratureDegree);
  const isExact = (isPolynomial && (isCheap || !cells.isPart)) || cells.shape.dimension === 0;
  const stride = chunkCount > 1 ? STRIDE : 1;
  const isFlat = cells.degreeOf([graph.scalars.one], true).degree <= 1;
  const share = Math.max(tolerance, stride === 1 ? ON_FEW : isFlat ? ON_FLAT : ON_CURVED);
  const ruleAt = (rung: number): Quadrature => quadrature(cells.shape, DEGREES[rung]);
  const { width } = tally;
  const scaleOf = (sums: Float64Array): number => Math.max(...sums.subarray(width));
  // Where the integrand is next to nothing, it need not be known well.
  const everywhere = isExact || stride === 1 ? undefined : taken(0, count, chunkCount | 1);
  const usual = everywhere ? scaleOf(integrand.sums(everywhere, ruleAt(0))) / everywhere.length : 0;
  let budget = Math.max(FREE_POINTS, POINTS_EACH * count) / (cells.lower ? 1 : 10);
  for (let i = 0; i < chunkCount; i++) {
    reportProgress("integrating", i / chunkCount);
    const chunk = taken(i * CHUNK, 0, 1, room.subarray(0, count - i * CHUNK));
    if (isExact) {
      tally.add(integrand.sums(chunk, quadrature(cells.shape, Math.min(degree, limits.quadratureDegree))));
      continue;
    }
    const sample = taken(i * CHUNK, chunk.length, stride);
    let rung =
      stride === 1 && tolerance === 0
        ? Math.max(
            DEGREES.findIndex((each) => each >= Math.min(degree, 9)),
            1,
          )
        : 0;
    let coarse = integrand.sums(sample, ruleAt(rung));
    for (;;) {
      const fine = integrand.sums(sample, ruleAt(rung + 1));
      const gaps = fine.slice(0, width).map((x, c) => Math.abs(x - coarse[c]));
      const gap = Math.max(...gaps);
      const isEnough = !(gap > share * Math.max(scaleOf(fine), usual * sample.length));
      const isNoise =
        !isEnough &&
        integrand
          .sums(sample, jittered(ruleAt(rung)))
          .some((x, c) => c < width && Math.abs(x - coarse[c]) > 0.05 * gap);
      const next = rung + (stride === 1 ? 2 : 1);
      const canGoOn =
        rung + 2 < DEGREES.length &&
        ruleAt(next).weights.length * chunk.length <= Math.min(budget, (8 * budget) / (chunkCount - i));
      if (isEnough || isNoise || !canGoOn) {
        tally.add(
          stride === 1 ? fine : integrand.sums(chunk, ruleAt(rung)),
          isNoise ? undefined : gaps.map((x) => x * stride),
        );
        budget -= ruleAt(rung).weights.length * chunk.length;
        break;
      }
      [rung, coarse] = [rung + 1, fine];
    }
  }
  return tally;
}
