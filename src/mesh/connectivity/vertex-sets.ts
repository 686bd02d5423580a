import { sequence } from "../../base/arrays.ts";
import { reportProgress } from "../../base/progress.ts";
import { newLastingTable } from "../../kernels/heap.ts";
import { COUNT, MASK, numberPair, numberSet, numberTriple, ROOM, STRIDE } from "../../kernels/loops/sets.ts";
import { Workspace } from "../../kernels/workspace.ts";

/** Sets that are numbered in one call of a loop. */
const PIECE_SETS = 1 << 14;

/** Where few of the vertices have sets, as in a section, those that do still have several. */
const LEAST_STRIDE = 5;

/** The arrays of the hash table that kernels/loops/sets.ts describes. */
interface Table {
  readonly space: Workspace;
  readonly heads: Int32Array;
  readonly next: Int32Array;
  readonly stored: Int32Array;
  readonly state: Int32Array;
}

const slotsFor = (expected: number): number => 2 ** Math.ceil(Math.log2(Math.min(Math.max(expected, 16), 2 ** 28)));
const tableBytes = (size: number, slots: number, room: number): number => 4 * (slots + room * (1 + size));

/** Numbers sets of vertices (edges, faces, elements) in order of first appearance, and keeps each as first given. */
export class VertexSets {
  private table: Table;
  private isOpen = true;

  /** For sets that are not used after `work` has returned, which then take no fresh memory. */
  static briefly<T>(size: number, vertexCount: number, expected: number, work: (sets: VertexSets) => T): T {
    const bytes = tableBytes(size, slotsFor(expected), Math.ceil(expected));
    return Workspace.borrow(expected, bytes, (space) =>
      work(new VertexSets(size, vertexCount, expected, expected, space)),
    );
  }

  /** `bulk` is how many sets `numberAll` will be given, if it is used. */
  constructor(
    readonly size: number,
    vertexCount: number,
    expected: number,
    private readonly bulk = 0,
    space?: Workspace,
  ) {
    const slots = slotsFor(expected);
    this.table = this.emptyTable(slots, Math.ceil(expected), space);
    this.table.state[MASK] = slots - 1;
    this.table.state[STRIDE] = Math.max(Math.floor(slots / (vertexCount + 1)), LEAST_STRIDE) | 1;
  }

  get count(): number {
    return this.table.state[COUNT];
  }

  /** The sets, `size` vertices each. */
  view(): Int32Array {
    return this.table.stored.subarray(0, this.count * this.size);
  }

  /** The same in an array that outlives them. */
  kept(): Int32Array {
    return this.table.space.output(this.view());
  }

  /** From now on an unknown set gets -1 in place of a new number. */
  close(): void {
    this.isOpen = false;
    this.table.state[ROOM] = 0;
  }

  pair(a: number, b: number): number {
    const { heads, next, stored, state } = this.table;
    const index = numberPair(heads, next, stored, state, a, b);
    return index < 0 && this.grow() ? this.pair(a, b) : index;
  }

  triple(a: number, b: number, c: number): number {
    const { heads, next, stored, state } = this.table;
    const index = numberTriple(heads, next, stored, state, a, b, c);
    return index < 0 && this.grow() ? this.triple(a, b, c) : index;
  }

  /** The number of the set that starts at `items[start]`. */
  number(items: Int32Array, start: number): number {
    if (this.size === 2) return this.pair(items[start], items[start + 1]);
    if (this.size === 3) return this.triple(items[start], items[start + 1], items[start + 2]);
    const { heads, next, stored, state } = this.table;
    const index = numberSet(heads, next, stored, state, items, start, this.size);
    return index < 0 && this.grow() ? this.number(items, start) : index;
  }

  /** The numbers of the sets in each row of a table, row after row. `columns` has the `size` columns of each set. */
  numberAll(table: Int32Array, width: number, columns: Int32Array, task: string): Int32Array {
    const numbers = newLastingTable(Int32Array, (table.length / width) * (columns.length / this.size));
    this.addRows(table, width, columns, task, numbers);
    return numbers;
  }

  /** The same for one who needs only the sets. By default each row is one. */
  addAll(table: Int32Array, width = this.size, columns = sequence(this.size)): void {
    this.addRows(table, width, columns, "numbering sides");
  }

  private addRows(table: Int32Array, width: number, columns: Int32Array, task: string, numbers?: Int32Array): void {
    const { size } = this;
    const [total, each] = [table.length / width, columns.length / size];
    for (let first = 0; first < total && each > 0; ) {
      reportProgress(task, first / total);
      const { space, heads, next, stored, state } = this.table;
      const count = Math.min(total - first, Math.ceil(PIECE_SETS / each));
      const number = (out: Int32Array): number => {
        const rows = space.input(table.subarray(first * width, (first + count) * width));
        const [picks, gathered] = [space.input(columns), space.room(Int32Array, size)];
        return space.loops.numberSets(heads, next, stored, state, size, rows, count, width, picks, each, gathered, out);
      };
      const done = numbers
        ? space.into(numbers.subarray(first * each, (first + count) * each), each, number)
        : space.briefly(() => number(space.room(Int32Array, count * each)));
      first += done;
      if (done < count && !this.grow()) throw new Error("sets were added to a closed table");
    }
  }

  private emptyTable(
    slots: number,
    room: number,
    space = Workspace.lasting(this.bulk, tableBytes(this.size, slots, room)),
  ): Table {
    const [heads, next, stored, state] = [slots, room, room * this.size, 4].map((length) =>
      space.zeros(Int32Array, length),
    );
    state[ROOM] = room;
    return { space, heads, next, stored, state };
  }

  /** False if the sets are closed. */
  private grow(): boolean {
    if (!this.isOpen) return false;
    const old = this.table;
    const room = Math.max(2 * old.next.length, 16);
    this.table = this.emptyTable(old.heads.length, room);
    for (const part of ["heads", "next", "stored", "state"] as const) this.table[part].set(old[part]);
    this.table.state[ROOM] = room;
    return true;
  }
}
