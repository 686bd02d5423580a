import { rangeOf } from "../range.ts";

/** A value passes when |a − b| ≤ atol + rtol × the largest magnitude in the reference. */
export interface Tolerances {
  /** 1e-8 by default. */
  rtol?: number;
  /** 0 by default. */
  atol?: number;
}

const DEFAULT_RTOL = 1e-8;

export interface ValueComparison {
  /** How many values are out of tolerance, and of how many. */
  readonly count: number;
  readonly total: number;
  /** The index of the furthest of them, or -1. */
  readonly worstIndex: number;
  /** The smallest `rtol` that would pass. Infinity if none would. */
  readonly neededRtol: number;
}

export function compareValues(
  reference: Float64Array,
  result: Float64Array,
  { rtol = DEFAULT_RTOL, atol = 0 }: Tolerances,
): ValueComparison {
  const scale = rangeOf(reference).largestMagnitude;
  const allowed = atol + rtol * scale;
  let [count, worstIndex, greatest] = [0, -1, 0];
  for (let i = 0; i < reference.length; i++) {
    const [a, b] = [reference[i], result[i]];
    if (a === b || (Number.isNaN(a) && Number.isNaN(b))) continue;
    const gap = Number.isFinite(a - b) ? Math.abs(a - b) : Infinity;
    const fails = gap === Infinity || gap > allowed;
    if (fails) count++;
    if (gap <= greatest) continue;
    greatest = gap;
    if (fails) worstIndex = i;
  }
  return { count, total: reference.length, worstIndex, neededRtol: greatest <= atol ? 0 : (greatest - atol) / scale };
}
