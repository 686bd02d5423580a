import * as plainLoops from "./loops/all.ts";
import type { ArrayType, Items, Loops } from "./webassembly.ts";
import { type CompiledMemory, compiledMemory } from "./webassembly.ts";

/** Below this many items, starting WebAssembly or copying into it costs more than it saves. */
let leastCompiledItems = 8192;

/** For tests: 0 runs every loop as WebAssembly, and Infinity none. Returns the number before. */
export function compileFrom(items: number): number {
  const before = leastCompiledItems;
  leastCompiledItems = items;
  return before;
}

/** Every workspace has this much for pieces and small tables, beyond what is asked for. */
const SPARE_BYTES = 1 << 22;
/** A memory of up to this size is kept for the next use. Only the pages that were touched cost anything. */
const KEPT_BYTES = 1 << 25;
const kept: CompiledMemory[] = [];

/** Rows in a piece: few enough to stay in the processor's cache. */
export const PIECE_ROWS = 4096;

/**
 * The loops, with memory that they can reach. For a large job they are WebAssembly, which sees only the arrays of its
 * own workspace. For a small one, or where that cannot be had, they are the same source as JavaScript, and nothing is
 * copied. The results are the same to the last bit.
 */
export class Workspace {
  readonly loops: Loops;

  private constructor(private readonly memory?: CompiledMemory) {
    this.loops = memory?.loops ?? plainLoops;
  }

  static readonly plain = new Workspace();

  /** For arrays that live on. `items` measures the work, and `bytes` bounds all that will be allocated. */
  static lasting(items: number, bytes: number): Workspace {
    // A memory of its own costs more than a borrowed one.
    const memory = items < 8 * leastCompiledItems ? undefined : compiledMemory(bytes + SPARE_BYTES);
    return memory ? new Workspace(memory) : Workspace.plain;
  }

  /** The same for arrays that are not used after `work` has returned. */
  static borrow<T>(items: number, bytes: number, work: (space: Workspace) => T): T {
    // Once WebAssembly has started, far less work pays for the copying.
    if (items < leastCompiledItems / (kept.length > 0 ? 32 : 1)) return work(Workspace.plain);
    const needed = bytes + SPARE_BYTES;
    const memory = needed > KEPT_BYTES ? compiledMemory(needed) : (kept.pop() ?? compiledMemory(KEPT_BYTES));
    if (!memory) return work(Workspace.plain);
    try {
      return work(new Workspace(memory));
    } finally {
      memory.release(0);
      if (needed <= KEPT_BYTES) kept.push(memory);
    }
  }

  /** An array that may hold anything. */
  room<T extends Items>(Type: ArrayType<T>, length: number): T {
    return this.memory?.allocate(Type, length) ?? new Type(length);
  }

  zeros<T extends Items>(Type: ArrayType<T>, length: number): T {
    return this.memory?.allocateZeros(Type, length) ?? new Type(length);
  }

  /** The array itself or a copy of it, whichever loops can reach. */
  input<T extends Items>(array: T): T {
    if (!this.memory || this.memory.holds(array)) return array;
    const copy = this.room(typeOf(array), array.length);
    copy.set(array);
    return copy;
  }

  /** Frees what `work` allocates, once it has returned. */
  briefly<T>(work: () => T): T {
    const used = this.memory?.used ?? 0;
    const result = work();
    this.memory?.release(used);
    return result;
  }

  /** Briefly lets a loop fill the start of `array`. `fill` returns how many rows it has set, and so does this. */
  into<T extends Items>(array: T, width: number, fill: (room: T) => number): number {
    if (!this.memory) return fill(array);
    return this.briefly(() => {
      const room = this.room(typeOf(array), array.length);
      const rows = fill(room);
      array.set(room.subarray(0, rows * width));
      return rows;
    });
  }

  /** An array of this workspace, or a copy of it, that outlives it. */
  output<T extends Items>(array: T): T {
    return this.memory ? (array.slice() as T) : array;
  }

  /** Returns a function that gives loops `count` rows of a table, from `first` on: at most a piece, good until its next call. */
  reader<T extends Items>(table: T, width: number): (first: number, count: number) => T {
    const isWithin = !this.memory || this.memory.holds(table);
    const stage = isWithin ? undefined : this.room(typeOf(table), Math.min(table.length, PIECE_ROWS * width));
    return (first, count) => {
      const rows = table.subarray(first * width, (first + count) * width) as T;
      stage?.set(rows);
      return stage ?? rows;
    };
  }
}

const typeOf = <T extends Items>(array: T): ArrayType<T> => array.constructor as unknown as ArrayType<T>;

/** What the `reader` of a table allocates, at most. */
export const pieceBytes = (width: number): number => 8 * PIECE_ROWS * width;

/** Goes through `total` rows a piece at a time. WebAssembly is optimised only between calls, so each should be short. */
export function forEachPiece(total: number, visit: (first: number, count: number) => void): void {
  for (let first = 0; first < total; first += PIECE_ROWS) visit(first, Math.min(PIECE_ROWS, total - first));
}
