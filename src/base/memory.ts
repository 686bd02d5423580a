import { RheokitError } from "./errors.ts";

/** Below this, asking the system costs more than it can save. */
const SMALL_BYTES = 2 ** 27;
let freeBytes: () => number = () => Infinity;

/** The platform says how much more memory the process may take. */
export function measureMemoryWith(measure: () => number): void {
  freeBytes = measure;
}

/** Refuses work that cannot fit, before it starts. */
export function checkMemory(bytes: number, work: string): void {
  const free = bytes < SMALL_BYTES ? Infinity : freeBytes();
  if (bytes <= free) return;
  const gigabytes = (count: number): string => `${(Math.max(count, 0) / 2 ** 30).toFixed(1)} GB`;
  throw new RheokitError(`${work} would take about ${gigabytes(bytes)} of memory, and only ${gigabytes(free)} is free`);
}
