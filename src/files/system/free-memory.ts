import { readFileSync } from "node:fs";
import { once } from "../../base/lazy.ts";
import type { MemoryGauge } from "../../base/memory.ts";
import { builtin } from "./builtin.ts";

/** The number after a label in one of Linux's status files. Undefined elsewhere, and for "unlimited". */
function systemFigure(path: string, label: string): number | undefined {
  try {
    const figure = new RegExp(`^${label}:?\\s+(\\d+)`, "m").exec(readFileSync(path, "latin1"))?.[1];
    return figure === undefined ? undefined : Number(figure);
  } catch {
    return undefined;
  }
}

/** The least of what the machine, the container and `ulimit` leave. */
function freeBytes(): number {
  const kilobytes = (path: string, label: string): number => 1024 * (systemFigure(path, label) ?? NaN);
  const underLimit = (limit: string, used: string): number =>
    (systemFigure("/proc/self/limits", limit) ?? NaN) - kilobytes("/proc/self/status", used);
  const bounds = [
    builtin("node:os").totalmem(),
    kilobytes("/proc/meminfo", "MemAvailable") + kilobytes("/proc/meminfo", "SwapFree"),
    (process.constrainedMemory() || Infinity) - process.memoryUsage.rss(),
    underLimit("Max address space", "VmSize"),
    underLimit("Max data size", "VmData"),
  ];
  return Math.min(...bounds.filter((bound) => !Number.isNaN(bound)));
}

const limitsAddresses = once(() => systemFigure("/proc/self/limits", "Max address space") !== undefined);

export const memoryGauge: MemoryGauge = {
  freeBytes,
  limitsAddresses,
};
