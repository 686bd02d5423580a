import type { Cost } from "./measure.ts";

export const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

export function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

export const costCells = ({ seconds, megabytes }: Cost): string[] => [seconds.toFixed(2), megabytes.toFixed(0)];

const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);

export interface Gain {
  readonly speed: number;
  readonly memory: number;
}

const gainCells = ({ speed, memory }: Gain): string[] => [speed.toFixed(speed < 10 ? 2 : 1), memory.toFixed(2)];

export function gainRow(job: string, mine: Cost, theirs: Cost, ...more: string[]): Gain {
  const gain = { speed: theirs.seconds / mine.seconds, memory: mine.megabytes / theirs.megabytes };
  row(`\`${job}\``, ...costCells(theirs), ...costCells(mine), ...gainCells(gain), ...more);
  return gain;
}

export function meanRow(gains: readonly Gain[], ...more: string[]): void {
  const [speed, memory] = (["speed", "memory"] as const).map((part) => geometricMean(gains.map((gain) => gain[part])));
  row("geometric mean", "", "", "", "", ...gainCells({ speed, memory }), ...more);
}
