import { onLargePages } from "./pages.ts";

type NumberArray = Float64Array | Float32Array | Int32Array | Uint8Array;

/** A longer copy: twice the length, at least `least`, at most `most`. */
export function grown<T extends NumberArray>(array: T, least: number, most = Infinity): T {
  const Type = array.constructor as new (length: number) => T;
  const longer = onLargePages(new Type(Math.min(most, Math.max(least, 2 * array.length, 16))));
  longer.set(array);
  return longer;
}

/** A typed array that grows as it is filled. */
export class List<T extends NumberArray> {
  length = 0;
  constructor(public items: T) {}

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = value;
  }

  append(items: ArrayLike<number>): void {
    const start = this.extend(items.length);
    this.items.set(items, start);
  }

  /** Appends `count` items for the caller to set, and returns the index of the first. */
  extend(count: number): number {
    this.reserve(count);
    this.length += count;
    return this.length - count;
  }

  reserve(count: number): void {
    if (this.length + count > this.items.length) this.items = grown(this.items, this.length + count);
  }

  view(): T {
    return this.items.subarray(0, this.length) as T;
  }
}

export type IntList = List<Int32Array>;
export type RealList = List<Float64Array>;
export const intList = (capacity = 0): IntList => new List(onLargePages(new Int32Array(capacity)));
export const realList = (capacity = 0): RealList => new List(onLargePages(new Float64Array(capacity)));

/** first, first + 1, ... */
export function sequence(count: number, first = 0): Int32Array {
  const numbers = onLargePages(new Int32Array(count));
  for (let i = 0; i < count; i++) numbers[i] = first + i;
  return numbers;
}

/** The rows `picks` of a table of whole numbers that is `width` wide. */
export function indexRows(table: Int32Array, width: number, picks: Int32Array): Int32Array {
  const rows = onLargePages(new Int32Array(picks.length * width));
  for (let i = 0, at = 0; i < picks.length; i++)
    for (let from = picks[i] * width, end = at + width; at < end; ) rows[at++] = table[from++];
  return rows;
}

/** The memory of an array, not a copy of it. */
export const rawBytes = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = onLargePages(new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0)));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** A single part is not copied. */
export function concatenateReals(parts: readonly Float64Array[]): Float64Array {
  return parts.length === 1 ? parts[0] : new Float64Array(concatenate(parts.map(rawBytes)).buffer);
}

export function sameItems(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A table whose rows are the means of the rows given for them. Equal rows give that row exactly. */
export class Means {
  readonly table: Float64Array;
  private readonly counts: Int32Array;

  /** The next row that is given for it is its first. */
  forget(row: number): void {
    this.counts[row] = 0;
  }

  constructor(
    rows: number,
    private readonly width: number,
    zeros: Float64Array = new Float64Array(rows * width),
  ) {
    this.table = zeros;
    this.counts = new Int32Array(rows);
  }

  add(row: number, source: Float64Array, start: number): void {
    const { table, width } = this;
    const count = ++this.counts[row];
    for (let c = 0, at = row * width; c < width; c++, at++) {
      const value = source[start + c];
      if (count === 1) table[at] = value;
      else if (value !== table[at]) table[at] += (value - table[at]) / count;
    }
  }
}

/** Unlike `slice`, it is quick on shared memory too. */
export function copyOf<T extends NumberArray>(items: T): T {
  const copy = onLargePages(new (items.constructor as new (length: number) => T)(items.length));
  copy.set(items);
  return copy;
}
