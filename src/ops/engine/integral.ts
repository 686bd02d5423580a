// The integral of a formula over some cells. Where it has switches, the cells are cut along them: exactly if they are
// linear, and otherwise on ever smaller simplices, whose error falls as the square of their size and is extrapolated away.

import { remembered } from "../../base/lazy.ts";
import { remark } from "../../base/remarks.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { formatReal } from "../../text/format-real.ts";
import type { Graph } from "../formula/scalars.ts";
import { isZeroGraph } from "../formula/scalars.ts";
import { integrateCells } from "./adaptive.ts";
import type { Cells } from "./cells.ts";
import type { Simplices } from "./simplices.ts";
import { Sorter } from "./sorting.ts";
import type { Switch } from "./switches.ts";
import { switched, switchesOf } from "./switches.ts";
import { Tally } from "./tally.ts";

/** As shares of the integral of the magnitude: the error that is sought while it is cheap, after that, and on many simplices. */
const [SOUGHT, NEEDED, ON_MANY] = [1e-8, 2e-5, 5e-5];
/** Simplices that are cut: up to the first it is cheap, from the second a sample is tried first, and the third is the most. */
const [FEW, MANY, MOST] = [3e3, 2e4, 4e5];
const DEEPEST = 14;
/** One simplex in so many is halved, and one in so many of its parts again. */
const [SAMPLE_STRIDE, SECOND_STRIDE] = [13, 7];

class SwitchedIntegral {
  private readonly sorter: Sorter;

  /** Whether so many simplices are cut that the samples among them need no more digits than the rest. */
  private isLarge = false;

  constructor(
    private readonly cells: Cells,
    private readonly graph: Graph,
    private readonly switches: readonly Switch[],
  ) {
    this.sorter = new Sorter(cells, switches, graph.scalars);
  }

  private readonly graphOf = remembered((mask: number) => switched(this.graph, this.switches, mask));

  /** The simplices that `fill` gives to each mask. */
  private over(like: Simplices, fill: (listOf: (mask: number) => Simplices) => void): Tally {
    const lists = new Map<number, Simplices>();
    const ignored = Object.assign(like.empty(), { add() {} });
    fill(
      remembered((mask: number) =>
        isZeroGraph(this.graphOf(mask))
          ? ignored
          : (lists.set(mask, like.empty(4 * like.count)).get(mask) as Simplices),
      ),
    );
    const tally = new Tally(this.graph);
    for (const [mask, list] of lists) {
      const [parts, tolerance] = [
        list.within(this.cells),
        this.sorter.isLinear ? 0 : this.isLarge || list.count > MANY ? 1e-4 : 1e-9,
      ];
      const own = integrateCells(parts, this.graphOf(mask), undefined, tolerance);
      // A flat cut leaves slivers on the wrong side, where a branch such as a root may have no value.
      tally.addTally(own.values.every(Number.isFinite) ? own : integrateCells(parts, this.graph, undefined, 1e-4));
    }
    return tally;
  }

  private cut(open: Simplices): Tally {
    return this.over(open, (listOf) =>
      open.cut(this.switches, (mask, cell, corners, start) => listOf(mask).add(cell, corners, start)),
    );
  }

  /** The next finer simplices that are still open, and the integral over the others. */
  private refined(open: Simplices): { open: Simplices; settled: Tally } {
    let finer = open;
    const settled = this.over(open, (listOf) => {
      finer = this.sorter.refine(open, listOf);
    });
    return { open: finer, settled };
  }

  /** What halving all the simplices would add, from a sample of them, and the halves of that which are still open. */
  private sampledChange(open: Simplices, stride: number): { change: number[]; open: Simplices } {
    const sample = open.sample(stride);
    const finer = this.refined(sample);
    const { values } = finer.settled.addTally(this.cut(finer.open)).addTally(this.cut(sample), -1);
    return { change: values.map((x) => stride * x), open: finer.open };
  }

  /** What halving them for ever would add. Each halving should add a quarter of the one before; how far it does not is the error. */
  private sampledRest(open: Simplices): { rest: number[]; errors: number[] } {
    const first = this.sampledChange(open, SAMPLE_STRIDE);
    const second = this.sampledChange(first.open, SECOND_STRIDE).change.map((x) => SAMPLE_STRIDE * x);
    return {
      rest: first.change.map((x, c) => x + (4 / 3) * second[c]),
      errors: first.change.map((x, c) => Math.abs((4 / 3) * second[c] - x / 3) + Math.abs(x) / 20),
    };
  }

  compute(): Tally {
    const { graph, cells, sorter } = this;
    const start = sorter.start();
    const settled = new Tally(graph);
    for (const [mask, list] of start.whole) settled.addTally(integrateCells(cells, this.graphOf(mask), list.view()));
    let { open } = start;
    this.isLarge = open.count > MANY;
    let current = new Tally(graph).addTally(settled).addTally(this.cut(open));
    if (sorter.isLinear) return current;
    const corrected = (tally: Tally, change: number[], errors: number[]): Tally =>
      new Tally(graph).addTally(tally).add([...change, ...change.map(() => 0)], errors);

    let best: Tally | undefined;
    for (let depth = 1; open.count > 0; depth++) {
      if (open.count > MANY) {
        const { rest, errors } = this.sampledRest(open);
        if (current.shareOf(errors) <= ON_MANY || open.count > MOST) return corrected(current, rest, errors);
      }
      const finer = this.refined(open);
      open = finer.open;
      const next = new Tally(graph).addTally(settled.addTally(finer.settled)).addTally(this.cut(open));
      const change = next.values.map((x, c) => (x - current.values[c]) / 3);
      const errors = best ? best.values.map((x, c) => Math.abs(next.values[c] + change[c] - x)) : change.map(Math.abs);
      const share = next.shareOf(errors);
      [current, best] = [next, corrected(next, share <= 1e-14 ? change.map(() => 0) : change, errors)];
      const isEnough = share <= (open.count > FEW ? NEEDED : SOUGHT) && (!next.isZero || open.count > FEW);
      if (isEnough || depth === DEEPEST) return best;
    }
    return current;
  }
}

/** Where `graph` has no switches, the error is far less. */
const NOTED_ERROR = 1e-4;

export function integrateGraph(mesh: Mesh, groups: readonly Cells[], given: Graph): number[] {
  const total = new Tally(given);
  let isCut = false;
  for (const cells of groups.filter(({ count }) => count > 0)) {
    const { graph, switches } =
      cells.shape.dimension > 0 ? switchesOf(given, cells, mesh) : { graph: given, switches: [] };
    total.addTally(
      switches.length > 0 ? new SwitchedIntegral(cells, graph, switches).compute() : integrateCells(cells, graph),
    );
    isCut ||= switches.length > 0 || cells.tolerance !== undefined;
  }
  const share = total.shareOf(total.errors);
  if (share > (isCut ? NOTED_ERROR : NOTED_ERROR / 10))
    remark(
      `an integral is good to about ${formatReal(share, 1)} of that of its magnitude, since its formula is not smooth within the elements`,
    );
  return total.values;
}
