import { copyOf } from "../base/arrays.ts";
import { fetchedAhead } from "../base/pages.ts";
import { heap, REGION_BYTES, regionAmongTables, typeOf } from "./heap.ts";
import * as plainLoops from "./loops/all.ts";
import type { ArrayType, Items, Linkable, Loops, Region } from "./webassembly.ts";
import { ownRegion } from "./webassembly.ts";

/** Below this many items, starting WebAssembly or copying into it costs more than it saves. */
let leastCompiledItems = 8192;

/** For tests: 0 runs every loop as WebAssembly, and Infinity none. Returns the number before. */
export function compileFrom(items: number): number {
  const before = leastCompiledItems;
  leastCompiledItems = items;
  return before;
}

/** Whether so many items repay WebAssembly that is made or set up for them alone. */
export const repaysOwnCode = (items: number): boolean => items >= 8 * leastCompiledItems;

/** Every workspace has this much for pieces and small tables, beyond what is asked for. */
const SPARE_BYTES = 1 << 22;
/** The most that `inputIfSmall` copies. */
export const SMALL_BYTES = 3 << 20;
/** Regions of the heap that are free for the next use. */
const kept: Region[] = [];
let hasStarted = false;

/** For a helper, whose workspaces must lie in the heap of the main thread. It needs one for each that it borrows at a time. */
export function lendOnly(regions: readonly Region[]): void {
  kept.push(...regions);
  hasStarted = true;
}

/** Rows in a piece: few enough to stay in the processor's cache. */
export const PIECE_ROWS = 4096;

/**
 * The loops, with memory that they can reach. For a large job they are WebAssembly, which sees only the arrays of its
 * own workspace. For a small one, or where that cannot be had, they are the same source as JavaScript, and nothing is
 * copied. The results are the same to the last bit.
 */
export class Workspace {
  readonly loops: Loops;

  constructor(private readonly region?: Region) {
    this.loops = region?.memory.loops ?? plainLoops;
  }

  static readonly plain = new Workspace();

  /** For arrays that live on. `items` measures the work, and `bytes` bounds all that will be allocated, which is nearly that much. */
  static lasting(items: number, bytes: number): Workspace {
    const needed = bytes + SPARE_BYTES;
    const region = repaysOwnCode(items) ? (regionAmongTables(needed) ?? ownRegion(needed)) : undefined;
    if (!region) return Workspace.plain;
    if (bytes > SPARE_BYTES) region.preferLargePages();
    fetchedAhead(region.bytes.subarray(0, bytes));
    return new Workspace(region);
  }

  /** The same for arrays that are not used after `work` has returned. */
  static borrow<T>(items: number, bytes: number, work: (space: Workspace) => T): T {
    // Once WebAssembly has started, far less work pays for the copying.
    if (items < leastCompiledItems / (hasStarted ? 32 : 1)) return work(Workspace.plain);
    hasStarted = true;
    const needed = bytes + SPARE_BYTES;
    const region = needed > REGION_BYTES ? ownRegion(needed) : (kept.pop() ?? heap()?.extend(REGION_BYTES));
    if (!region) return work(Workspace.plain);
    try {
      return work(new Workspace(region));
    } finally {
      region.release(0);
      if (needed <= REGION_BYTES) kept.push(region);
    }
  }

  /** Whether other threads can reach its arrays. */
  get isShared(): boolean {
    return this.region !== undefined && this.region.memory === heap();
  }

  /** Undefined unless the loops are WebAssembly. */
  link(given: Linkable): ((a: number, b: number) => number) | undefined {
    return this.region?.memory.link(given);
  }

  reaches(array: Items): boolean {
    return this.region?.memory.holds(array) ?? true;
  }

  /** A loop with its leading arguments fixed, which is the quickest to call. It runs as JavaScript if it cannot reach them. */
  bound<Name extends keyof Loops, Fixed extends (Items | number)[]>(
    name: Name,
    ...fixed: Fixed
  ): Bound<Loops[Name], Fixed> {
    const memory = this.region?.memory;
    const isCompiled = memory && fixed.every((each) => typeof each === "number" || memory.holds(each));
    const loop: (...args: never[]) => unknown = isCompiled ? memory.exports[name] : Workspace.plain.loops[name];
    const leading = isCompiled ? fixed.map(memory.addressOf) : fixed;
    return loop.bind(undefined, ...(leading as never[])) as Bound<Loops[Name], Fixed>;
  }

  /** An array that may hold anything. */
  room<T extends Items>(Type: ArrayType<T>, length: number): T {
    return this.region?.allocate(Type, length) ?? new Type(length);
  }

  zeros<T extends Items>(Type: ArrayType<T>, length: number): T {
    return this.region?.allocateZeros(Type, length) ?? new Type(length);
  }

  /** The array itself or a copy of it, whichever loops can reach. */
  input<T extends Items>(array: T): T {
    if (this.reaches(array)) return array;
    const copy = this.roomLike(array);
    copy.set(array);
    return copy;
  }

  /** For `bound`: a large array is not worth the memory of a copy. */
  inputIfSmall<T extends Items>(array: T): T {
    return array.byteLength <= SMALL_BYTES ? this.input(array) : array;
  }

  /** Shared memory is copied eight bytes at a time only between arrays that start alike within those. */
  roomLike<T extends Items>(array: T, length = array.length): T {
    const skipped = (array.byteOffset % 8) / array.BYTES_PER_ELEMENT;
    return this.room(typeOf(array), skipped + length).subarray(skipped) as T;
  }

  /** Frees what `work` allocates, once it has returned. */
  briefly<T>(work: () => T): T {
    const used = this.region?.used ?? 0;
    const result = work();
    this.region?.release(used);
    return result;
  }

  /** Briefly lets a loop fill the start of `array`. `fill` returns how many rows it has set, and so does this. */
  into<T extends Items>(array: T, width: number, fill: (room: T) => number): number {
    if (!this.region) return fill(array);
    return this.briefly(() => {
      if (this.reaches(array)) return fill(array);
      const room = this.roomLike(array);
      const rows = fill(room);
      array.set(room.subarray(0, rows * width));
      return rows;
    });
  }

  /** An array of this workspace, or a copy of it, that outlives it. */
  output<T extends Items>(array: T): T {
    return this.region ? copyOf(array) : array;
  }

  /** Returns a function that gives loops `count` rows of a table, from `first` on: at most a piece, good until its next call. */
  reader<T extends Items>(table: T, width: number): (first: number, count: number) => T {
    const stage = this.reaches(table)
      ? undefined
      : this.room(typeOf(table), Math.min(table.length, PIECE_ROWS * width));
    return (first, count) => {
      const rows = table.subarray(first * width, (first + count) * width) as T;
      stage?.set(rows);
      return stage ?? rows;
    };
  }
}

type Bound<Loop, Fixed extends unknown[]> = Loop extends (
  ...args: [...{ [K in keyof Fixed]: never }, ...infer Rest]
) => infer Result
  ? (...rest: Rest) => Result
  : never;

/** What the `reader` of a table allocates, at most. */
export const pieceBytes = (width: number): number => 8 * PIECE_ROWS * width;

/** Goes through `total` rows a piece at a time. WebAssembly is optimised only between calls, so each should be short. */
export function forEachPiece(total: number, visit: (first: number, count: number) => void): void {
  for (let first = 0; first < total; first += PIECE_ROWS) visit(first, Math.min(PIECE_ROWS, total - first));
}
