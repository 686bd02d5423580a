import { RheokitError } from "./errors.ts";

/** Below this, asking the system costs more than it can save. */
const SMALL_BYTES = 2 ** 27;
/** What the platform knows of the memory that the process may take. */
export interface MemoryGauge {
  freeBytes(): number;
  limitsAddresses(): boolean;
  /** Asks for large pages for an array that is still untouched. */
  preferLargePages(array: ArrayBufferView): void;
}

let gauge: MemoryGauge | undefined;

export function measureMemoryWith(given: MemoryGauge): void {
  gauge = given;
}

export const hasAddressesToSpare = (): boolean => !gauge?.limitsAddresses();

/** Twice a large page, so that at least one lies wholly within the array. */
const LARGE_BYTES = 4 << 20;

/** For a new array that will be filled from its start. To touch it page by page can cost more than all the work on it. */
export function onLargePages<T extends ArrayBufferView>(array: T): T {
  if (array.byteLength >= LARGE_BYTES) gauge?.preferLargePages(array);
  return array;
}

/** Refuses work that cannot fit, before it starts. */
export function checkMemory(bytes: number, work: string): void {
  const free = bytes < SMALL_BYTES || !gauge ? Infinity : gauge.freeBytes();
  if (bytes <= free) return;
  const gigabytes = (count: number): string => `${(Math.max(count, 0) / 2 ** 30).toFixed(1)} GB`;
  throw new RheokitError(`${work} would take about ${gigabytes(bytes)} of memory, and only ${gigabytes(free)} is free`);
}
