import { ticks } from "d3-array";
import { formatReal } from "../../../text/format-real.ts";

export interface Tick {
  readonly value: number;
  readonly text: string;
}

/** Round values, and as few digits as tell them apart. */
export function roundTicks(min: number, max: number, count: number): { value: number; text: string }[] {
  return labelled(ticks(min, max, count));
}

export function labelled(values: number[]): { value: number; text: string }[] {
  const isSmall = values.every((value) => Math.abs(value) < 1e6);
  const text = (value: number): string => formatReal(Number(value.toPrecision(14)) + 0, isSmall ? 14 : 6);
  const areDistinct = new Set(values.map(text)).size === values.length;
  return values.map((value) => ({ value, text: areDistinct ? text(value) : formatReal(value) }));
}

/** Powers of ten between two positive values, and their doubles and fivefolds if there is room. */
export function logTicks(min: number, max: number, count: number): Tick[] {
  const [low, high] = [Math.floor(Math.log10(min)), Math.ceil(Math.log10(max))];
  if (max < 4 * min) return roundTicks(min, max, count);
  const stride = Math.ceil((high - low) / count);
  const powers = Array.from({ length: high - low + 1 }, (_, i) => low + i).filter((power) => power % stride === 0);
  const factors = 3 * Math.log10(max / min) <= count ? [1, 2, 5] : [1];
  const values = powers.flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)));
  return inOneFormat(values.filter((value) => value >= min * (1 - 1e-9) && value <= max * (1 + 1e-9)));
}

/** For a logarithmic scale: either all have an exponent, or none has. */
export function inOneFormat(values: number[]): Tick[] {
  const rounded = values.map((value) => Number(value.toPrecision(3)));
  const isPlain = rounded.every((value) => value >= 1e-3 && value < 1e5);
  return values.map((value, i) => ({
    value,
    text: isPlain ? String(rounded[i]) : rounded[i].toExponential().replace("+", ""),
  }));
}

/** Values that need not be round, each to a twentieth of the least gap between them or better. */
export function limitTicks(values: number[]): Tick[] {
  const gap = Math.min(...values.slice(1).map((value, i) => value - values[i]));
  const step = 10 ** Math.floor(Math.log10(gap / 20));
  return labelled(values.map((value) => Math.round(value / step) * step)).map(({ text }, i) => ({
    value: values[i],
    text,
  }));
}
