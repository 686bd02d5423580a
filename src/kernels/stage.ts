import type { Items } from "./webassembly.ts";
import type { Workspace } from "./workspace.ts";

/** What a stage allocates, at most. */
export const STAGE_BYTES = 6 << 20;

/** Brings the arrays of a task within reach of a workspace, as far as that is worth a copy. The others stay where they are. */
export class Stage {
  /** Whether none has stayed out of reach. */
  hasAll = true;
  private left = STAGE_BYTES;
  private readonly copies = new Map<Items, Items>();
  private readonly results: Items[] = [];

  constructor(
    private readonly space: Workspace,
    private readonly mostBytes: number,
  ) {}

  input<T extends Items>(array: T): T {
    return this.placed(array, () => this.space.input(array));
  }

  /** Room for an array that the task fills. */
  result<T extends Items>(array: T): T {
    this.results.push(array);
    return this.placed(array, () => this.space.roomLike(array));
  }

  /** Copies the results to their own arrays. */
  deliver(): void {
    for (const array of this.results) array.set(this.copies.get(array) ?? []);
  }

  private placed<T extends Items>(array: T, copy: () => T): T {
    if (this.space.reaches(array)) return array;
    if (!this.copies.has(array) && array.byteLength <= Math.min(this.mostBytes, this.left)) {
      this.copies.set(array, copy());
      this.left -= array.byteLength;
    }
    this.hasAll &&= this.copies.has(array);
    return (this.copies.get(array) as T | undefined) ?? array;
  }
}
