import { ticks } from "d3-array";
import type { PictureOptions } from "../options.ts";
import { colormapOf, rampOf } from "./colormaps.ts";
import { type Colour, MISSING } from "./colours.ts";
import { inOneFormat, labelled, limitTicks, logTicks, roundTicks, type Tick } from "./ticks.ts";

export const TABLE_SIZE = 1024;
export const DEFAULT_ISO_COUNT = 15;
/** Values that differ by less than this share of the largest differ only by rounding. */
const NOISE = 1e-12;

const between = (from: number, to: number, count: number): number[] =>
  Array.from({ length: Math.max(count, 0) }, (_, i) => from + ((to - from) * (i + 1)) / (count + 1));

/** From values to colours. A diverging scale gives each sign half of its colours, so that weak eddies show. */
export class ColourScale {
  readonly min: number;
  readonly max: number;
  readonly isLog: boolean;
  /** Of the isolines. Empty if none are asked for. */
  readonly levels: number[];
  /** The colour at each position, from the low end to the high end. */
  readonly table = new Int32Array(TABLE_SIZE);
  /** Whether 0 is in the middle, with values on both sides. */
  private readonly isSplit: boolean;
  private readonly isBanded: boolean;

  constructor(range: readonly [number, number], options: PictureOptions) {
    const { isoCount, negativeIsoCount, log = false } = options;
    const isDiverging = negativeIsoCount !== undefined;
    let [min, max] = range[0] <= range[1] ? range : [Number(log), Number(log)];
    [min, max] = [options.min ?? Math.min(min, options.max ?? min), options.max ?? Math.max(max, options.min ?? max)];
    const noise = NOISE * Math.max(-min, max);
    // A field that is constant but for rounding gets the middle colour, not a picture of its noise.
    if (!(max - min > noise)) [min, max] = [min - (Math.abs(min) / 2 || 1), max + (Math.abs(max) / 2 || 1)];
    if (isDiverging) [min, max] = [min, max].map((end) => (Math.abs(end) <= noise ? 0 : end));
    [this.min, this.max, this.isLog] = [min, max, log];
    this.isSplit = isDiverging && min < 0 && max > 0;
    this.levels = this.levelsFor(options);

    const ramp = rampOf(colormapOf(options));
    // A field of one sign takes only its half of a diverging map.
    const [start, span] = isDiverging && !this.isSplit ? [max > 0 ? 0.5 : 0, 0.5] : [0, 1];
    const isBanded = (isoCount ?? negativeIsoCount) !== undefined && options.fill !== false;
    this.isBanded = isBanded;
    const edges = [0, ...this.levels.map((level) => this.position(level)), 1];
    for (let i = 0, band = 0; i < TABLE_SIZE; i++) {
      const t = (i + 0.5) / TABLE_SIZE;
      while (t > edges[band + 1]) band++;
      this.table[i] = ramp(start + span * (isBanded ? (edges[band] + edges[band + 1]) / 2 : t));
    }
  }

  private levelsFor({ isoCount, negativeIsoCount: negatives, palette, fill }: PictureOptions): number[] {
    const { min, max } = this;
    if (negatives !== undefined) {
      const below = min < 0 ? between(min, Math.min(max, 0), negatives) : [];
      const above = max > 0 ? between(Math.max(min, 0), max, (isoCount ?? DEFAULT_ISO_COUNT) - negatives) : [];
      return [...below, ...(this.isSplit ? [0] : []), ...above];
    }
    if (isoCount !== undefined)
      return this.isLog ? between(0, 1, isoCount).map((t) => this.valueAt(t)) : between(min, max, isoCount);
    if (palette !== "bw" && fill !== false) return [];
    return this.roundTicks(DEFAULT_ISO_COUNT)
      .map(({ value }) => value)
      .filter((level) => level > min && level < max);
  }

  /** From 0 at the low end to 1 at the high end. */
  position(value: number): number {
    const { min, max } = this;
    if (this.isLog) return Math.log(value / min) / Math.log(max / min);
    if (!this.isSplit) return (value - min) / (max - min);
    return 0.5 + (0.5 * value) / (value < 0 ? -min : max);
  }

  valueAt(position: number): number {
    const { min, max } = this;
    if (this.isLog) return min * (max / min) ** position;
    if (!this.isSplit) return min + position * (max - min);
    return (2 * position - 1) * (position < 0.5 ? -min : max);
  }

  colourOf(value: number): Colour {
    if (!Number.isFinite(value) || (this.isLog && value <= 0)) return MISSING;
    return this.table[Math.max(0, Math.min(TABLE_SIZE - 1, Math.floor(this.position(value) * TABLE_SIZE)))];
  }

  /** About that many for the key. Those of bands lie on their limits. */
  ticks(count: number): Tick[] {
    if (!this.isBanded) return this.roundTicks(count);
    const limits = [this.min, ...this.levels, this.max];
    const stride = Math.ceil(limits.length / (2 * count));
    const start = this.isSplit ? limits.indexOf(0) % stride : 0;
    const shown = limits.filter((_, i) => i % stride === start);
    return this.isLog && this.max > 4 * this.min ? inOneFormat(shown) : limitTicks(shown);
  }

  private roundTicks(count: number): Tick[] {
    const { min, max } = this;
    if (!this.isSplit) return (this.isLog ? logTicks : roundTicks)(min, max, count);
    return labelled([...new Set([...ticks(min, 0, count / 2), ...ticks(0, max, count / 2)])]);
  }
}
