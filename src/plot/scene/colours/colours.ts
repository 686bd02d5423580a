import { schemeTableau10 } from "d3-scale-chromatic";
import type { PictureOptions } from "../options.ts";

/** 0xRRGGBB */
export type Colour = number;
export const BLACK = 0;
export const INK = 0x222831;
export const RULE = 0x8a919b;
export const FAINT = 0xd5d9de;
export const PALE = 0xeef1f5;
export const WHITE = 0xffffff;
export const MISSING = 0xbdb0b8;

export const hex = (colour: Colour): string => `#${colour.toString(16).padStart(6, "0")}`;
export const channels = (colour: Colour): number[] => [colour >> 16, (colour >> 8) & 255, colour & 255];
const pack = ([r, g, b]: number[]): Colour => (Math.round(r) << 16) | (Math.round(g) << 8) | Math.round(b);
export const parseColour = (css: string): Colour =>
  css[0] === "#" ? Number.parseInt(css.slice(1), 16) : pack(css.match(/\d+/g)?.map(Number) ?? []);
/** That share of the way from one colour to the other. */
export function mixed(from: Colour, to: Colour, share: number): Colour {
  const ends = channels(to);
  return pack(channels(from).map((c, i) => c + (ends[i] - c) * share));
}

export const lightened = (colour: Colour, share: number): Colour => mixed(colour, WHITE, share);

export function isDark(colour: Colour, limit = 135): boolean {
  const [r, g, b] = channels(colour);
  return 0.3 * r + 0.59 * g + 0.11 * b < limit;
}

export function domainColour(index: number, { palette = "color" }: PictureOptions): Colour {
  if (palette !== "color") return lightened(BLACK, [0, 0.55, 0.3, 0.7, 0.15, 0.42][index % 6]);
  // The last colour of the scheme is a gray, like the mesh.
  return lightened(parseColour(schemeTableau10[index % 9]), (Math.floor(index / 9) % 3) * 0.25);
}

export const SPOT = 0xd62728;
