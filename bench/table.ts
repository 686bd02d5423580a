import type { Cost } from "./measure.ts";

export const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

export function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

export const costCells = ({ seconds, megabytes }: Cost): string[] => [seconds.toFixed(2), megabytes.toFixed(0)];

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);
