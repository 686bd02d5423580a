import { once } from "../base/lazy.ts";
import { hasAddressesToSpare } from "../base/memory.ts";
import { BINARY } from "./compiled.js";
import type * as plainLoops from "./loops/all.ts";

const PAGE_BYTES = 1 << 16;
/** Addresses are passed as signed 32-bit numbers. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

/** Undefined where there is no WebAssembly, or a page forbids it. */
const compiled = once((): WebAssembly.Module | undefined => {
  // Each memory reserves gigabytes of addresses, which under a limit the data may need.
  if (!hasAddressesToSpare()) return undefined;
  try {
    const text = atob(BINARY);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    return new WebAssembly.Module(bytes);
  } catch {
    return undefined;
  }
});

/** An instance of the compiled loops, with a memory of a fixed size: to grow one would cut off the arrays in it. */
export class CompiledMemory {
  readonly loops: Loops;
  private readonly buffer: ArrayBuffer;
  /** Bytes that are allocated. */
  used = 0;
  /** Beyond this all is still zero. */
  private touched = 0;

  constructor(module: WebAssembly.Module, pages: number) {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.buffer = memory.buffer;
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    const entries = Object.entries(exports as Record<string, (...args: number[]) => number>).map(([name, loop]) => [
      name,
      (...args: (number | Items)[]): number => {
        for (let i = 0; i < args.length; i++) args[i] = this.addressOf(args[i]);
        return loop(...(args as number[]));
      },
    ]);
    this.loops = Object.fromEntries(entries);
  }

  private readonly addressOf = (argument: number | Items): number => {
    if (typeof argument === "number") return argument;
    if (!this.holds(argument)) throw new Error("a loop was given an array from outside its workspace");
    return argument.byteOffset;
  };

  holds(array: Items): boolean {
    return array.buffer === this.buffer;
  }

  allocate<T extends Items>(Type: ArrayType<T>, length: number): T {
    const array = new Type(this.buffer, this.used, length);
    this.used += 8 * Math.ceil(array.byteLength / 8);
    this.touched = Math.max(this.touched, this.used);
    return array;
  }

  allocateZeros<T extends Items>(Type: ArrayType<T>, length: number): T {
    const stale = (this.touched - this.used) / Type.BYTES_PER_ELEMENT;
    return this.allocate(Type, length).fill(0, 0, stale) as T;
  }

  /** Frees what was allocated since that many bytes were. */
  release(used: number): void {
    this.used = used;
  }
}

/** V8 collects all garbage several times before it refuses a memory, so it is not asked again. */
let isRefused = false;

/** Undefined if the platform has none of that size to give. */
export function compiledMemory(bytes: number): CompiledMemory | undefined {
  const module = bytes <= MOST_BYTES && !isRefused ? compiled() : undefined;
  try {
    return module && new CompiledMemory(module, Math.ceil(bytes / PAGE_BYTES));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    isRefused = true;
    return undefined;
  }
}

export type Loops = typeof plainLoops;

export type Items = Uint8Array | Int32Array | Float64Array;

export interface ArrayType<T extends Items> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}
