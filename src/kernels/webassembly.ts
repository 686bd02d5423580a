import { remembered } from "../base/lazy.ts";
import { hasAddressesToSpare } from "../base/memory.ts";
import { onLargePages } from "../base/pages.ts";
import { BYTE_COUNT, SHARING_FLAG_AT, WORDS } from "./compiled.js";
import type * as plainLoops from "./loops/all.ts";

const PAGE_BYTES = 1 << 16;
/** Addresses are passed as signed 32-bit numbers. */
export const MOST_PAGES = 2 ** 15 - 1;
const IS_SHARED = 2;
/** A region that is used beyond this gets large pages. */
const SMALL_PAGED_BYTES = 2 << 20;

/** A module takes either a memory that threads share or one that they do not. One bit of it says which. */
const moduleFor = remembered((isShared: boolean): WebAssembly.Module => {
  const bytes = new Uint8Array(new Int32Array(WORDS).buffer, 0, BYTE_COUNT);
  if (isShared) bytes[SHARING_FLAG_AT] |= IS_SHARED;
  return new WebAssembly.Module(bytes);
});

/** What another thread needs to run the loops in the same memory. */
export interface Machine {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/** A thread that is sent a module twice can tell so only by its number. */
export interface Linkable {
  readonly id: number;
  readonly module: WebAssembly.Module;
}

export const MOST_LINKED = 64;

type Exports = Record<keyof Loops, (...args: number[]) => number>;

/** An instance of the compiled loops, with its memory. */
export class CompiledMemory {
  /** These take arrays, and `exports` their addresses. */
  readonly loops: Loops;
  readonly exports: Exports;
  /** A shared memory has a new buffer each time that it grows, and the old ones stay valid. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();

  constructor(readonly machine: Machine) {
    this.buffers.add(machine.memory.buffer);
    this.exports = new WebAssembly.Instance(machine.module, { env: { memory: machine.memory } }).exports as Exports;
    const entries = Object.entries(this.exports).map(([name, loop]) => [
      name,
      (...args: (number | Items)[]): number => {
        for (let i = 0; i < args.length; i++) args[i] = this.addressOf(args[i]);
        return loop(...(args as number[]));
      },
    ]);
    this.loops = Object.fromEntries(entries);
  }

  readonly addressOf = (argument: number | Items): number => {
    if (typeof argument === "number") return argument;
    if (!this.holds(argument)) throw new Error("a loop was given an array from outside its workspace");
    return argument.byteOffset;
  };

  holds(array: Items): boolean {
    return this.buffers.has(array.buffer);
  }

  private readonly linked = new Map<number, (a: number, b: number) => number>();

  /** The function of a module from kernels/assembler.ts, at work in this memory. */
  link({ id, module }: Linkable): (a: number, b: number) => number {
    if (!this.linked.has(id)) {
      if (this.linked.size === MOST_LINKED) this.linked.clear();
      const { run } = new WebAssembly.Instance(module, { env: { ...this.exports, memory: this.machine.memory } })
        .exports;
      this.linked.set(id, run as (a: number, b: number) => number);
    }
    return this.linked.get(id) as (a: number, b: number) => number;
  }

  /** Grows a shared memory by a region. Undefined if there is no room. */
  extend(bytes: number): Region | undefined {
    const { memory } = this.machine;
    const [start, pages] = [memory.buffer.byteLength, Math.ceil(bytes / PAGE_BYTES)];
    if (start / PAGE_BYTES + pages > MOST_PAGES || unlessRefused(() => memory.grow(pages)) === undefined)
      return undefined;
    this.buffers.add(memory.buffer);
    return new Region(this, new Uint8Array(memory.buffer, start, pages * PAGE_BYTES));
  }
}

/** A stretch of a memory, which is allocated from its start on. */
export class Region {
  /** Bytes that are allocated. */
  used = 0;
  /** Beyond this all is still zero. */
  private touched = 0;

  constructor(
    readonly memory: CompiledMemory,
    readonly bytes: Uint8Array,
    /** To ask for them again would wait for the pages that are being fetched. */
    private hasLargePages = false,
  ) {}

  hasRoomFor(count: number): boolean {
    return this.used + count <= this.bytes.length;
  }

  allocate<T extends Items>(Type: ArrayType<T>, length: number): T {
    if (!this.hasRoomFor(length * Type.BYTES_PER_ELEMENT)) throw new Error("a workspace is full");
    const array = new Type(this.bytes.buffer, this.bytes.byteOffset + this.used, length);
    if (this.used + array.byteLength > SMALL_PAGED_BYTES) this.preferLargePages();
    this.used += 16 * Math.ceil(array.byteLength / 16);
    this.touched = Math.max(this.touched, this.used);
    return array;
  }

  /** For all that is not yet allocated. */
  preferLargePages(): void {
    if (!this.hasLargePages) onLargePages(this.bytes.subarray(this.used));
    this.hasLargePages = true;
  }

  allocateZeros<T extends Items>(Type: ArrayType<T>, length: number): T {
    const [start, stale] = [this.used, this.touched];
    const array = this.allocate(Type, length);
    // Shared memory is filled an item at a time, so the widest items are the quickest.
    const count = (Math.min(stale, this.used) - start) / 8;
    new Float64Array(array.buffer, array.byteOffset, count).fill(0);
    return array;
  }

  /** Frees what was allocated since that many bytes were. */
  release(used: number): void {
    this.used = used;
  }
}

/** V8 collects all garbage several times before it refuses a memory, so it is not asked again. */
let isRefused = false;

/** Undefined where there is no WebAssembly, a page forbids it, or the memory cannot be had. */
function unlessRefused<T>(make: () => T): T | undefined {
  // Each memory reserves gigabytes of addresses, which under a limit the data may need.
  if (isRefused || !hasAddressesToSpare()) return undefined;
  try {
    return make();
  } catch {
    isRefused = true;
    return undefined;
  }
}

/** A memory that is freed with the last of its arrays. It cannot grow, which would cut those off. */
export function ownRegion(bytes: number): Region | undefined {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  if (pages > MOST_PAGES) return undefined;
  return unlessRefused(() => {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return new Region(new CompiledMemory({ module: moduleFor(false), memory }), new Uint8Array(memory.buffer));
  });
}

/** A memory that threads can share. Its first page stays unused, since the parsers look a few bytes before their text. */
export function sharedMemory(): CompiledMemory | undefined {
  return unlessRefused(() => {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
    return new CompiledMemory({ module: moduleFor(true), memory });
  });
}

export type Loops = typeof plainLoops;

export type Items = Uint8Array | Int32Array | Float64Array;

export interface ArrayType<T extends Items> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}
