import { forEachPiece, PIECE_ROWS, Workspace } from "../kernels/workspace.ts";

/** The least and greatest of values that arrive in pieces. */
export class Range {
  /** Both leave `nan` out. */
  min = Infinity;
  max = -Infinity;
  nanCount = 0;
  /** The same, without infinities. */
  finiteMin = Infinity;
  finiteMax = -Infinity;

  add(values: Float64Array): this {
    if (values.length > PIECE_ROWS && this.addFinite(values)) return this;
    let { finiteMin, finiteMax } = this;
    for (let i = 0; i < values.length; i++) {
      const x = values[i];
      if (x >= finiteMin && x <= finiteMax) continue;
      if (Number.isNaN(x)) this.nanCount++;
      if (x < this.min) this.min = x;
      if (x > this.max) this.max = x;
      if (!Number.isFinite(x)) continue;
      if (x < finiteMin) finiteMin = x;
      if (x > finiteMax) finiteMax = x;
    }
    this.finiteMin = finiteMin;
    this.finiteMax = finiteMax;
    return this;
  }

  /** False, and nothing is added, unless all are finite. */
  private addFinite(values: Float64Array): boolean {
    const [min, max, others] = Workspace.borrow(values.length, 0, (space) => {
      const [ends, read] = [space.input(Float64Array.of(Infinity, -Infinity, 0)), space.reader(values, 1)];
      forEachPiece(values.length, (first, count) => space.loops.widenRange(read(first, count), count, ends));
      return [...ends];
    });
    if (others !== 0) return false;
    this.add(Float64Array.of(min, max));
    return true;
  }

  /** What `-min` and `-max` print: `nan` if there is one. */
  extreme(which: "min" | "max"): number {
    return this.nanCount > 0 || this.min > this.max ? NaN : this[which];
  }

  get largestMagnitude(): number {
    return Math.max(0, -this.finiteMin, this.finiteMax);
  }
}

export const rangeOf = (values: Float64Array): Range => new Range().add(values);
