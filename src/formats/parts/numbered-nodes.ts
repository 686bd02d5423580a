import { grown } from "../../base/arrays.ts";

/** Finds nodes or elements by the numbers that their file gave them, which may have gaps. */
export class NumberIndex {
  private dense: Int32Array = new Int32Array(0);
  private readonly sparse = new Map<number, number>();
  private count = 0;

  set(number: number, index: number): void {
    this.count++;
    if (number >= this.dense.length && number < 16 * this.count + 2 ** 16) this.dense = grown(this.dense, number + 1);
    if (number >= 0 && number < this.dense.length) this.dense[number] = index + 1;
    else this.sparse.set(number, index);
  }

  /** -1 if there is none. */
  indexOf(number: number): number {
    return this.dense[number] > 0 ? this.dense[number] - 1 : (this.sparse.get(number) ?? -1);
  }
}
