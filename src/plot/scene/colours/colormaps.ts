import * as d3 from "d3-scale-chromatic";
import type { COLORMAP_NAMES, Colormap, PictureOptions } from "../options.ts";
import { BLACK, type Colour, lightened, mixed, parseColour } from "./colours.ts";

/** Nine even samples of Kenneth Moreland's cool to warm map. */
const COOL_WARM = [0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426];

function coolWarm(t: number): Colour {
  const at = Math.min(Math.floor(8 * t), 7);
  return mixed(COOL_WARM[at], COOL_WARM[at + 1], 8 * t - at);
}

const fromCss =
  (map: (t: number) => string) =>
  (t: number): Colour =>
    parseColour(map(t));

const MAPS: Record<(typeof COLORMAP_NAMES)[number], (t: number) => Colour> = {
  viridis: fromCss(d3.interpolateViridis),
  plasma: fromCss(d3.interpolatePlasma),
  inferno: fromCss(d3.interpolateInferno),
  magma: fromCss(d3.interpolateMagma),
  cividis: fromCss(d3.interpolateCividis),
  turbo: fromCss(d3.interpolateTurbo),
  gray: (t) => lightened(BLACK, 0.1 + 0.82 * t),
  Blues: fromCss(d3.interpolateBlues),
  Greens: fromCss(d3.interpolateGreens),
  Reds: fromCss(d3.interpolateReds),
  coolwarm: coolWarm,
  RdBu: fromCss(d3.interpolateRdBu),
  RdYlBu: fromCss(d3.interpolateRdYlBu),
  Spectral: fromCss(d3.interpolateSpectral),
  BrBG: fromCss(d3.interpolateBrBG),
  PiYG: fromCss(d3.interpolatePiYG),
  PRGn: fromCss(d3.interpolatePRGn),
  PuOr: fromCss(d3.interpolatePuOr),
};

/** The colour at each position from 0 to 1. */
export function rampOf(name: Colormap): (t: number) => Colour {
  const map = MAPS[name.replace(/_r$/, "") as keyof typeof MAPS];
  return name.endsWith("_r") ? (t) => map(1 - t) : map;
}

export function colormapOf({ colormap, palette = "color", negativeIsoCount }: PictureOptions): Colormap {
  if (palette !== "color") return colormap ?? "gray";
  return colormap ?? (negativeIsoCount === undefined ? "viridis" : "RdBu_r");
}
