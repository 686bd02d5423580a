// The one memory that the loops and all threads can reach. Workspaces borrow regions of it. A command also keeps the
// large tables of its input there, so that they need no copy; but only those of a piece are ever freed.

import type { List } from "../base/arrays.ts";
import { once } from "../base/lazy.ts";
import { fetchedAhead, fromLargePage, onLargePages } from "../base/pages.ts";
import type { ArrayType, Items } from "./webassembly.ts";
import { Region, sharedMemory } from "./webassembly.ts";

export const heap = once(() => sharedMemory());

/** Only the pages that were touched cost anything. */
export const REGION_BYTES = 1 << 25;
/** A smaller table is copied in no time. For a piece, even that is worth less than the fresh memory that it would take. */
const [LEAST_TABLE_BYTES, LEAST_PASSING_BYTES] = [1 << 17, 1 << 15];

/** Such a table will be on large pages anyway. */
const LARGE_TABLE_BYTES = 2 << 20;

/** So that a job which makes table after table does not keep them all. */
const MOST_TABLES = 24;

let tablesLeft = 0;
let isPassing = false;
const regions: Region[] = [];

/** To be closed before a second file, step or piece is read, since those must give their memory back. */
export function keepTablesInHeap(keeps: boolean): void {
  tablesLeft = keeps ? MOST_TABLES : 0;
}

/** The next such work overwrites the tables that this one makes, so none of them may outlive it. */
export function withPassingTables<T>(work: () => T): T {
  const before = regions.map(({ used }) => used);
  [tablesLeft, isPassing] = [MOST_TABLES, true];
  try {
    return work();
  } finally {
    [tablesLeft, isPassing] = [0, false];
    for (const [r, region] of regions.entries()) region.release(before[r] ?? 0);
  }
}

/** The room that a workspace needs for these. If one is outside the heap, the workspace may be too, and then copies all. */
export const bytesToCopy = (...arrays: Items[]): number =>
  arrays.every((array) => regions[0]?.memory.holds(array))
    ? 0
    : arrays.reduce((sum, array) => sum + array.byteLength, 0);

export const typeOf = <T extends Items>(array: T): ArrayType<T> => array.constructor as unknown as ArrayType<T>;

/** Zeros that will be filled from the start. */
export const newArray = <T extends Items>(Type: ArrayType<T>, length: number): T => onLargePages(new Type(length));

/** The same for a table that lives about as long as its mesh. */
export function newTable<T extends Items>(Type: ArrayType<T>, length: number): T {
  const table = inHeap(Type, length);
  return table ? fetchedAhead(table) : newArray(Type, length);
}

/** The same for one that may outlive the piece in hand, or be one of many small ones. */
export function newLastingTable<T extends Items>(Type: ArrayType<T>, length: number): T {
  const isWorthIt = !isPassing && length * Type.BYTES_PER_ELEMENT > LARGE_TABLE_BYTES;
  return fetchedAhead((isWorthIt ? inHeap(Type, length) : undefined) ?? newArray(Type, length));
}

/** Makes room in a list that will be such a table. Some of the room may never be filled. */
export function reserveTable<T extends Items>(list: List<T>, count: number): void {
  if (list.items.length === 0) list.items = inHeap(typeOf(list.items), count) ?? list.items;
  list.reserve(count);
}

/** Room for a lasting workspace, which then reaches the tables. A larger one repays a memory of its own, which can be freed. */
export function regionAmongTables(bytes: number): Region | undefined {
  const room = isPassing || bytes > 2 * REGION_BYTES ? undefined : inHeap(Uint8Array, bytes);
  return room && new Region(regions[0].memory, room, true);
}

function inHeap<T extends Items>(Type: ArrayType<T>, length: number): T | undefined {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  if (tablesLeft === 0 || bytes < (isPassing ? LEAST_PASSING_BYTES : LEAST_TABLE_BYTES)) return undefined;
  tablesLeft--;
  const region = regions.find((each) => each.hasRoomFor(bytes)) ?? regionFor(bytes);
  if (region && !regions.includes(region)) regions.push(region);
  return region?.allocateZeros(Type, length);
}

/** With room for the tables that follow one of that size. */
function regionFor(bytes: number): Region | undefined {
  const region = heap()?.extend(bytes + 2 * REGION_BYTES);
  return region && bytes > LARGE_TABLE_BYTES ? new Region(region.memory, fromLargePage(region.bytes)) : region;
}
