// To touch fresh memory page by page can cost more than all the work on it, above all in a virtual machine.

/** What the platform can do about that. Neither changes a byte. */
export interface PageAdviser {
  preferLargePages(array: ArrayBufferView): void;
  /** The bytes from the start of an array to that of the next large page. */
  gapBeforeLargePage(array: ArrayBufferView): number;
  /** On another thread. */
  fetchPages(array: ArrayBufferView): void;
}

/** Twice a large page, so that at least one lies wholly within the array. */
const LARGE_BYTES = 4 << 20;

let adviser: PageAdviser | undefined;

export function advisePagesWith(given: PageAdviser): void {
  adviser = given;
}

/** For a new array that will be filled from its start. */
export function onLargePages<T extends ArrayBufferView>(array: T): T {
  if (array.byteLength >= LARGE_BYTES) adviser?.preferLargePages(array);
  return array;
}

/** The same room, less what comes before its first large page and would be fetched in small ones. */
export const fromLargePage = (room: Uint8Array): Uint8Array => room.subarray(adviser?.gapBeforeLargePage(room) ?? 0);

/** For one that will be filled whole. */
export function fetchedAhead<T extends ArrayBufferView>(array: T): T {
  if (array.byteLength >= LARGE_BYTES) adviser?.fetchPages(array);
  return array;
}
