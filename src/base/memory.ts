import { RheokitError } from "./errors.ts";

/** Below this, asking the system costs more than it can save. */
const SMALL_BYTES = 2 ** 27;
/** What the platform knows of the memory that the process may take. */
export interface MemoryGauge {
  freeBytes(): number;
  limitsAddresses(): boolean;
}

let gauge: MemoryGauge | undefined;

export function measureMemoryWith(given: MemoryGauge): void {
  gauge = given;
}

export const hasAddressesToSpare = (): boolean => !gauge?.limitsAddresses();

/** Refuses work that cannot fit, before it starts. */
export function checkMemory(bytes: number, work: string): void {
  const free = bytes < SMALL_BYTES || !gauge ? Infinity : gauge.freeBytes();
  if (bytes <= free) return;
  const gigabytes = (count: number): string => `${(Math.max(count, 0) / 2 ** 30).toFixed(1)} GB`;
  throw new RheokitError(`${work} would take about ${gigabytes(bytes)} of memory, and only ${gigabytes(free)} is free`);
}
