// The one memory that the loops and all threads can reach. Workspaces borrow regions of it. A command also keeps the
// large tables of its input there, so that they need no copy; but nothing in the heap is ever freed.

import { once } from "../base/lazy.ts";
import { fetchedAhead, onLargePages } from "../base/pages.ts";
import type { ArrayType, Items, Region } from "./webassembly.ts";
import { sharedMemory } from "./webassembly.ts";

export const heap = once(() => sharedMemory());

/** Only the pages that were touched cost anything. */
export const REGION_BYTES = 1 << 25;
/** A smaller table is copied in no time. */
const LEAST_TABLE_BYTES = 1 << 20;

/** So that a job which makes table after table does not keep them all. */
const MOST_TABLES = 16;

let tablesLeft = 0;
let tables: Region | undefined;

/** To be closed before a second file, step or piece is read, since those must give their memory back. */
export function keepTablesInHeap(keeps: boolean): void {
  tablesLeft = keeps ? MOST_TABLES : 0;
}

/** The room that a workspace needs for these. If one is outside the heap, the workspace may be too, and then copies all. */
export const bytesToCopy = (...arrays: Items[]): number =>
  arrays.every((array) => tables?.memory.holds(array)) ? 0 : arrays.reduce((sum, array) => sum + array.byteLength, 0);

/** Zeros that will be filled from the start. */
export const newArray = <T extends Items>(Type: ArrayType<T>, length: number): T => onLargePages(new Type(length));

/** The same for a table that lives about as long as its mesh. */
export function newTable<T extends Items>(Type: ArrayType<T>, length: number): T {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  if (tablesLeft === 0 || bytes < LEAST_TABLE_BYTES) return newArray(Type, length);
  tablesLeft--;
  if (!tables?.hasRoomFor(bytes)) tables = heap()?.extend(bytes + 2 * REGION_BYTES);
  return tables ? fetchedAhead(tables.allocate(Type, length)) : newArray(Type, length);
}
