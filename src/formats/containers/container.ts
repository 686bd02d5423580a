// HDF5 and netCDF are no formats. They give named arrays, read by slices, to the formats above them.

import { checkEntityCount } from "../../base/limits.ts";
import { checkMemory } from "../../base/memory.ts";
import type { Numbers, NumberType } from "../../text/binary-numbers.ts";
import { asIndices, NUMBER_TYPES, NumberDecoder, sizeOfNumber } from "../../text/binary-numbers.ts";
import type { ByteStore } from "../../text/byte-store.ts";
import { decodeText } from "../../text/encoding.ts";

/** A box within an array: along each axis, `count` indices from `start` on, `stride` apart. */
export interface Slab {
  readonly start: readonly number[];
  readonly count: readonly number[];
  readonly stride?: readonly number[];
}

export interface StoredTable {
  readonly shape: readonly number[];
  /** Characters are UInt8. */
  readonly type: NumberType;
  readonly isBigEndian: boolean;
  /** Of the slab, with its last axis running fastest. A piece is good until the next is asked for. With `isKept`, one piece is best. */
  bytes(slab: Slab, isKept: boolean): Iterable<Uint8Array>;
}

export interface Container {
  readonly file: string;
  table(path: string): StoredTable | undefined;
  /** The names within a group, or undefined if there is no such group. */
  list(group: string): string[] | undefined;
  attribute(path: string, name: string): string | number[] | undefined;
}

export const sizeOfShape = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

/** `count` indices of the first axis from `start` on, with all of the others. */
export function rowsOf({ shape }: StoredTable, start = 0, count = shape[0] - start): Slab {
  return {
    start: shape.map((_, axis) => (axis === 0 ? start : 0)),
    count: shape.map((size, axis) => (axis === 0 ? count : size)),
  };
}

export function isWithin({ shape }: Pick<StoredTable, "shape">, { start, count, stride }: Slab): boolean {
  const fits = (size: number, axis: number): boolean =>
    [start[axis], count[axis], (stride?.[axis] ?? 1) - 1].every((n) => Number.isInteger(n) && n >= 0) &&
    (count[axis] === 0 || start[axis] + (count[axis] - 1) * (stride?.[axis] ?? 1) < size);
  return start.length === shape.length && count.length === shape.length && shape.every(fits);
}

function decoded(table: StoredTable, slab: Slab, Items: Float64ArrayConstructor | Int32ArrayConstructor): Numbers {
  const count = sizeOfShape(slab.count);
  checkEntityCount(count / 9, "rows of an array");
  checkMemory(Items.BYTES_PER_ELEMENT * count, `an array of ${count} numbers`);
  const isNative = !table.isBigEndian && NUMBER_TYPES[table.type] === Items;
  let decoder: NumberDecoder | undefined;
  for (const bytes of count > 0 ? table.bytes(slab, true) : []) {
    // A container that hands over a buffer of its own has no further use for it.
    if (isNative && bytes.buffer.byteLength === count * Items.BYTES_PER_ELEMENT && owned.has(bytes))
      return new Items(bytes.buffer as ArrayBuffer);
    decoder ??= new NumberDecoder(table.type, table.isBigEndian, new Items(count));
    decoder.add(bytes);
  }
  return decoder?.out ?? new Items(0);
}

const owned = new WeakSet<Uint8Array>();

/** Marks bytes that their reader may keep. */
export function handedOver(bytes: Uint8Array): Uint8Array {
  owned.add(bytes);
  return bytes;
}

export const realsOf = (table: StoredTable, slab = rowsOf(table)): Float64Array =>
  decoded(table, slab, Float64Array) as Float64Array;

/** The same a piece at a time, so that they need not be held. */
function* piecesOf<T extends Numbers>(
  table: StoredTable,
  slab: Slab,
  Items: { new (length: number): T; new (buffer: ArrayBufferLike, offset: number, length: number): T },
): Generator<T> {
  const size = sizeOfNumber(table.type);
  const isNative = !table.isBigEndian && (NUMBER_TYPES[table.type] as unknown) === Items;
  let decoder: NumberDecoder | undefined;
  for (const bytes of sizeOfShape(slab.count) > 0 ? table.bytes(slab, false) : []) {
    if (isNative && bytes.byteOffset % size === 0) {
      yield new Items(bytes.buffer, bytes.byteOffset, bytes.length / size);
      continue;
    }
    decoder ??= new NumberDecoder(
      table.type,
      table.isBigEndian,
      new Items(Math.min(PIECE_BYTES / size, sizeOfShape(slab.count))),
    );
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      decoder.count = 0;
      decoder.add(bytes.subarray(at, at + PIECE_BYTES));
      yield decoder.out.subarray(0, decoder.count) as T;
    }
  }
}

export const realPiecesOf = (table: StoredTable, slab: Slab): Iterable<Float64Array> =>
  piecesOf<Float64Array>(table, slab, Float64Array);

export const indexPiecesOf = (table: StoredTable, slab: Slab): Iterable<Int32Array> =>
  table.type.startsWith("Float") ? [indicesOf(table, slab)] : piecesOf<Int32Array>(table, slab, Int32Array);

export const indicesOf = (table: StoredTable, slab = rowsOf(table)): Int32Array =>
  asIndices(decoded(table, slab, table.type.startsWith("Float") ? Float64Array : Int32Array));

/** The rows of a table of characters, each up to its first zero. */
export function textsOf(table: StoredTable): string[] {
  const [width, codes] = [table.shape.at(-1) ?? 1, Uint8Array.from(indicesOf(table))];
  return Array.from({ length: width > 0 ? codes.length / width : 0 }, (_, row) => {
    const own = codes.subarray(row * width, (row + 1) * width);
    return decodeText(own.subarray(0, own.includes(0) ? own.indexOf(0) : width)).trim();
  });
}

const PIECE_BYTES = 1 << 20;

/** An array that lies in a file as it would in memory, but that its first axis may step by `rowBytes`. */
export function plainTable(
  store: ByteStore,
  form: Omit<StoredTable, "bytes">,
  place: { offset: number; rowBytes?: number },
  fail: (reason: string) => never,
): StoredTable {
  const { shape } = form;
  const size = sizeOfNumber(form.type);
  const steps = shape.map((_, axis) => size * sizeOfShape(shape.slice(axis + 1)));
  if (place.rowBytes !== undefined) steps[0] = place.rowBytes;
  function* run(start: number, length: number): Generator<Uint8Array> {
    for (let at = start; at < start + length; at += PIECE_BYTES)
      yield store.slice(at, Math.min(PIECE_BYTES, start + length - at));
  }
  function* walk(slab: Slab, axis: number, offset: number): Generator<Uint8Array> {
    if (axis === shape.length) return yield* run(offset, size);
    const [start, stride] = [offset + slab.start[axis] * steps[axis], slab.stride?.[axis] ?? 1];
    const isRun = stride === 1 && steps[axis] === size * sizeOfShape(slab.count.slice(axis + 1));
    if (isRun) yield* run(start, slab.count[axis] * steps[axis]);
    else for (let i = 0; i < slab.count[axis]; i++) yield* walk(slab, axis + 1, start + i * stride * steps[axis]);
  }
  const bytes = (slab: Slab, isKept: boolean): Iterable<Uint8Array> => {
    if (!isWithin(form, slab)) fail("is smaller than the part of it that is needed");
    const last = steps.reduce(
      (sum, step, axis) => sum + step * (slab.start[axis] + (slab.count[axis] - 1) * (slab.stride?.[axis] ?? 1)),
      place.offset,
    );
    if (last + size > store.length) fail("runs past the end of the file");
    const first = steps.reduce((sum, step, axis) => sum + step * slab.start[axis], place.offset);
    const length = size * sizeOfShape(slab.count);
    if (
      !isKept ||
      !store.origin ||
      form.isBigEndian ||
      last + size - first !== length ||
      !["Float64", "Int32"].includes(form.type)
    )
      return walk(slab, 0, place.offset);
    const whole = new Uint8Array(length);
    store.fill(first, whole);
    return [handedOver(whole)];
  };
  return { ...form, bytes };
}
