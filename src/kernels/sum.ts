import { addTerm } from "./loops/elements.ts";

/** Of a compensated sum that `addTerm` has made. */
export const totalOf = (sums: Float64Array, at: number): number =>
  Number.isFinite(sums[at]) ? sums[at] + sums[at + 1] : sums[at];

/** Millions of terms keep all fifteen digits. */
export class Sum {
  private readonly parts = new Float64Array(2);

  add(term: number): void {
    addTerm(this.parts, 0, term);
  }

  get total(): number {
    return totalOf(this.parts, 0);
  }
}
