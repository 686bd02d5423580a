import { RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { firstDifference } from "../../kernels/tables.ts";
import { rangeOf } from "../range.ts";

/** A value passes when |a − b| ≤ atol + rtol × the largest magnitude in the reference. */
export interface Tolerances {
  /** 1e-8 by default. */
  rtol?: number;
  /** 0 by default. */
  atol?: number;
}

export const DEFAULT_RTOL = 1e-8;

export interface ValueComparison {
  /** How many values are out of tolerance, and of how many. */
  readonly count: number;
  readonly total: number;
  /** The index of the furthest of them, or -1. */
  readonly worstIndex: number;
  /** The smallest `rtol` that would pass. Infinity if none would. */
  readonly neededRtol: number;
}

/** `scaleAt` gives what `rtol` is a share of at each value: by default the largest magnitude in the reference. */
export function compareValues(
  reference: Float64Array,
  result: Float64Array,
  { rtol = DEFAULT_RTOL, atol = 0 }: Tolerances,
  scaleAt: (index: number) => number = scalesOfParts(reference, [reference.length]),
): ValueComparison {
  let [count, worstIndex, worstGap, worstShare, neededRtol] = [0, -1, 0, 0, 0];
  for (let i = firstDifference(reference, result); i < reference.length; i++) {
    const a = reference[i];
    const b = result[i];
    if (a === b || (Number.isNaN(a) && Number.isNaN(b))) continue;
    const gap = Number.isFinite(a - b) ? Math.abs(a - b) : Infinity;
    if (gap <= atol && gap < Infinity) continue;
    const scale = scaleAt(i);
    const share = gap === Infinity ? gap : (gap - atol) / scale;
    neededRtol = Math.max(neededRtol, share);
    if (gap < Infinity && gap <= atol + rtol * scale) continue;
    count++;
    if (share > worstShare || (share === worstShare && gap > worstGap))
      [worstIndex, worstGap, worstShare] = [i, gap, share];
  }
  return { count, total: reference.length, worstIndex, neededRtol };
}

/** For values that come in parts of these sizes: the largest magnitude in the part that an index is in. */
export function scalesOfParts(values: Float64Array, sizes: readonly number[]): (index: number) => number {
  const ends = sizes.map((_, i) => sizes.slice(0, i + 1).reduce((a, b) => a + b));
  const scales = once(() => ends.map((end, i) => rangeOf(values.subarray(end - sizes[i], end)).largestMagnitude));
  return (index) => {
    let part = 0;
    while (index >= ends[part]) part++;
    return scales()[part];
  };
}

export function checkTolerances({ rtol = 0, atol = 0 }: Tolerances): void {
  for (const [name, tolerance] of Object.entries({ rtol, atol })) {
    if (typeof tolerance !== "number" || !(tolerance >= 0))
      throw new RheokitError(`${name} must be a number that is not negative, not ${tolerance}`);
  }
}
