import { ticks } from "d3-array";
import { interpolateRdBu, interpolateViridis, schemeTableau10 } from "d3-scale-chromatic";
import { formatReal } from "../../text/format-real.ts";
import type { PictureOptions } from "./options.ts";

/** 0xRRGGBB */
export type Colour = number;
export const [BLACK, INK, RULE, FAINT, PALE, WHITE, MISSING] = [
  0, 0x222831, 0x8a919b, 0xd5d9de, 0xeef1f5, 0xffffff, 0xbdb0b8,
];

export const hex = (colour: Colour): string => `#${colour.toString(16).padStart(6, "0")}`;
export const channels = (colour: Colour): number[] => [colour >> 16, (colour >> 8) & 255, colour & 255];
const pack = ([r, g, b]: number[]): Colour => (Math.round(r) << 16) | (Math.round(g) << 8) | Math.round(b);
const parse = (css: string): Colour =>
  css[0] === "#" ? Number.parseInt(css.slice(1), 16) : pack(css.match(/\d+/g)?.map(Number) ?? []);
export const lightened = (colour: Colour, share: number): Colour =>
  pack(channels(colour).map((c) => c + (255 - c) * share));

export function isDark(colour: Colour): boolean {
  const [r, g, b] = channels(colour);
  return 0.3 * r + 0.59 * g + 0.11 * b < 135;
}

export function domainColour(index: number, { palette = "color" }: PictureOptions): Colour {
  if (palette !== "color") return lightened(BLACK, [0, 0.55, 0.3, 0.7, 0.15, 0.42][index % 6]);
  // The last colour of the scheme is a gray, like the mesh.
  return lightened(parse(schemeTableau10[index % 9]), (Math.floor(index / 9) % 3) * 0.25);
}

export const TABLE_SIZE = 1024;
export const DEFAULT_ISO_COUNT = 15;

/** Round values, and as few digits as tell them apart. */
export function roundTicks(min: number, max: number, count: number): { value: number; text: string }[] {
  return labelled(ticks(min, max, count));
}

function labelled(values: number[]): { value: number; text: string }[] {
  const isSmall = values.every((value) => Math.abs(value) < 1e6);
  const text = (value: number): string => formatReal(Number(value.toPrecision(14)) + 0, isSmall ? 14 : 6);
  const areDistinct = new Set(values.map(text)).size === values.length;
  return values.map((value) => ({ value, text: areDistinct ? text(value) : formatReal(value) }));
}

/** From values to colours. A diverging scale gives each sign half of its colours, so that weak eddies show. */
export class ColourScale {
  readonly min: number;
  readonly max: number;
  readonly diverging: boolean;
  /** Of the isolines. Empty if none are asked for. */
  readonly levels: number[];
  /** The colour at each position, from the low end to the high end. */
  readonly table = new Int32Array(TABLE_SIZE);

  constructor(range: readonly [number, number], options: PictureOptions) {
    const { isoCount, negativeIsoCount, palette = "color" } = options;
    let [min, max] = range[0] <= range[1] ? range : [0, 0];
    [min, max] = [options.min ?? Math.min(min, options.max ?? min), options.max ?? Math.max(max, options.min ?? max)];
    // A field that is constant but for rounding gets the middle colour, not a picture of its noise.
    if (!(max - min > 1e-12 * Math.max(-min, max)))
      [min, max] = [min - (Math.abs(min) / 2 || 1), max + (Math.abs(max) / 2 || 1)];
    this.diverging = negativeIsoCount !== undefined;
    this.min = this.diverging && min >= 0 ? -max : min;
    this.max = this.diverging && max <= 0 ? -min : max;

    const between = (from: number, to: number, count: number): number[] =>
      Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 1)) / (count + 1));
    if (negativeIsoCount !== undefined) {
      this.levels = [
        ...between(this.min, 0, negativeIsoCount),
        0,
        ...between(0, this.max, Math.max((isoCount ?? DEFAULT_ISO_COUNT) - negativeIsoCount, 0)),
      ];
    } else if (isoCount !== undefined) this.levels = between(min, max, isoCount);
    else
      this.levels =
        palette === "bw" || options.fill === false
          ? ticks(min, max, DEFAULT_ISO_COUNT).filter((level) => level > min && level < max)
          : [];

    const ramp = (t: number): Colour =>
      palette === "color"
        ? parse(this.diverging ? interpolateRdBu(1 - t) : interpolateViridis(t))
        : lightened(BLACK, 0.1 + 0.82 * t);
    const isBanded = (isoCount ?? negativeIsoCount) !== undefined && options.fill !== false;
    const edges = [0, ...this.levels.map((level) => this.position(level)), 1];
    for (let i = 0, band = 0; i < TABLE_SIZE; i++) {
      const t = (i + 0.5) / TABLE_SIZE;
      while (t > edges[band + 1]) band++;
      this.table[i] = ramp(isBanded ? (edges[band] + edges[band + 1]) / 2 : t);
    }
  }

  /** From 0 at the low end to 1 at the high end. */
  position(value: number): number {
    if (!this.diverging) return (value - this.min) / (this.max - this.min);
    return 0.5 + (0.5 * value) / (value < 0 ? -this.min : this.max);
  }

  valueAt(position: number): number {
    if (!this.diverging) return this.min + position * (this.max - this.min);
    return (2 * position - 1) * (position < 0.5 ? -this.min : this.max);
  }

  colourOf(value: number): Colour {
    if (!Number.isFinite(value)) return MISSING;
    return this.table[Math.max(0, Math.min(TABLE_SIZE - 1, Math.floor(this.position(value) * TABLE_SIZE)))];
  }

  ticks(count: number): { value: number; text: string }[] {
    if (!this.diverging) return roundTicks(this.min, this.max, count);
    return labelled([...new Set([...ticks(this.min, 0, count / 2), ...ticks(0, this.max, count / 2)])]);
  }
}
