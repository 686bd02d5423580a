// A polynomial gets the rule of its degree. For anything else the rule is chosen by comparing it with the next one.

import { limits } from "../../base/limits.ts";
import type { Quadrature } from "../../fem/quadrature.ts";
import { quadrature } from "../../fem/quadrature.ts";
import type { Graph } from "../formula/scalars.ts";
import { isZeroGraph } from "../formula/scalars.ts";
import type { Run } from "./batches.ts";
import type { Cells } from "./cells.ts";
import { runsOf } from "./kernel.ts";
import { largestOf, Tally } from "./tally.ts";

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
  const tally = new Tally(graph);
  const count = listed?.length ?? cells.count;
  if (count === 0 || isZeroGraph(graph)) return tally;
  const integrand = cells.functionOf(graph, true);
  const { degree, isPolynomial } = cells.degreeOf(graph.roots, true);
  const chunks = runsOf(count, CHUNK);
  const isCheap =
    degree <= 5 ||
    (quadrature(cells.shape, Math.min(degree, 20)).weights.length * count <= FREE_POINTS &&
      degree <= limits.quadratureDegree);
  if ((isPolynomial && (isCheap || !cells.isPart)) || cells.shape.dimension === 0) {
    const rule = quadrature(cells.shape, Math.min(degree, limits.quadratureDegree));
    for (const sums of integrand.sums(chunks, rule, listed)) tally.add(sums);
    return tally;
  }
  const isFlat = cells.degreeOf([graph.scalars.one], true).degree <= 1;
  const usualShare = isFlat ? ON_FLAT : ON_CURVED;
  const isFew = chunks.length === 1;
  const ladder: Ladder = {
    graph,
    ruleAt: (rung) => quadrature(cells.shape, DEGREES[rung]),
    sums: (runs, rule) => integrand.sums(runs, rule, listed),
    share: Math.max(tolerance, isFew ? ON_FEW : usualShare),
    firstRung:
      isFew && tolerance === 0
        ? Math.max(
            DEGREES.findIndex((each) => each >= Math.min(degree, 9)),
            1,
          )
        : 0,
    budget: Math.max(FREE_POINTS, POINTS_EACH * count) / (cells.lower ? 1 : 10),
  };
  const choices = chooseRules(chunks, count, ladder);
  // Chunks with one rule go together, so that threads can share them.
  for (const rung of isFew ? [] : new Set(choices.map((choice) => choice.rung))) {
    const own = [...chunks.keys()].filter((i) => choices[i].rung === rung);
    const sums = ladder.sums(
      own.map((i) => chunks[i]),
      ladder.ruleAt(rung),
    );
    for (const [at, i] of own.entries()) choices[i].sums = sums[at];
  }
  for (const { sums, errors } of choices) tally.add(sums, errors);
  return tally;
}

/** Ever finer rules for one integrand. */
interface Ladder {
  readonly graph: Graph;
  ruleAt(rung: number): Quadrature;
  sums(runs: readonly Run[], rule: Quadrature): Float64Array[];
  /** The error that is sought, as a share of the integral of the magnitude. */
  readonly share: number;
  readonly firstRung: number;
  /** Points that all the rules may take. */
  readonly budget: number;
}

/** For each chunk: its rule, the error of that, and the sums of its sample by the next. A lone chunk is its own sample. */
function chooseRules(
  chunks: readonly Run[],
  count: number,
  ladder: Ladder,
): { rung: number; errors?: Float64Array; sums: Float64Array }[] {
  const { graph, ruleAt, share, firstRung } = ladder;
  const width = graph.roots.length;
  const stride = chunks.length > 1 ? STRIDE : 1;
  const sampleOf = (run: Run, apart: number): Run => ({ ...run, count: Math.ceil(run.count / apart), stride: apart });
  const scalesOf = (sums: Float64Array): number[] => largestOf(graph, sums.subarray(width));
  const gapsOf = (a: Float64Array, b: Float64Array): Float64Array =>
    a.slice(0, width).map((x, c) => Math.abs(x - b[c]));
  const sumsOf = (run: Run, rule: Quadrature): Float64Array => ladder.sums([run], rule)[0];
  // Where the integrand is next to nothing, it need not be known well.
  const everywhere = sampleOf({ first: 0, count, stride: 1 }, chunks.length | 1);
  const usual = stride === 1 ? [] : scalesOf(sumsOf(everywhere, ruleAt(0))).map((scale) => scale / everywhere.count);
  const samples = chunks.map((chunk) => sampleOf(chunk, stride));
  const [firsts, seconds] = [firstRung, firstRung + 1].map((rung) => ladder.sums(samples, ruleAt(rung)));
  let { budget } = ladder;
  return samples.map((sample, i) => {
    let [coarse, fine] = [firsts[i], seconds[i]];
    for (let rung = firstRung; ; rung++) {
      const gaps = gapsOf(fine, coarse);
      const [largest, scales] = [largestOf(graph, gaps), scalesOf(fine)];
      const open = [...largest.keys()].filter(
        (q) => largest[q] > share * Math.max(scales[q], (usual[q] ?? 0) * sample.count),
      );
      const noises = open.length > 0 ? largestOf(graph, gapsOf(sumsOf(sample, jittered(ruleAt(rung))), coarse)) : [];
      const isEnough = open.length === 0;
      const isNoise = !isEnough && open.every((q) => noises[q] > 0.05 * largest[q]);
      const pointsAt = (own: number): number => ruleAt(own).weights.length * chunks[i].count;
      const allowed = Math.min(budget, (8 * budget) / (chunks.length - i));
      if (isEnough || isNoise || rung + 2 >= DEGREES.length || pointsAt(rung + (stride === 1 ? 2 : 1)) > allowed) {
        budget -= pointsAt(rung);
        return { rung, sums: fine, errors: isNoise ? undefined : gaps.map((x) => x * stride) };
      }
      [coarse, fine] = [fine, sumsOf(sample, ruleAt(rung + 2))];
    }
  });
}
