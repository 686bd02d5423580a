import { RheokitError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import type { FigureOptions } from "./figure.ts";

/** A size for print. Lengths are in points, of which an inch has 72. */
export interface PrintOptions {
  /** The width, and the height if it is not three quarters of that. */
  figureSize?: number[];
  dpi?: number;
  fontSize?: number;
}

export const POINTS_IN = { pt: 1, in: 72, cm: 72 / 2.54, mm: 72 / 25.4 };

/** What a figure of a given size has unless it is told otherwise. */
const [DPI, FONT_POINTS] = [300, 8];
const DEFAULT_WIDTH = 1024;

/** `pixels` are the width and the height, if those are given. */
export function pageSize(
  { figureSize, dpi: given, fontSize }: PrintOptions,
  pixels?: readonly number[],
  format?: string,
): FigureOptions {
  if (figureSize && pixels)
    throw new RheokitError("give a size in pixels or a size on paper, and not both; -dpi turns one into the other");
  const dpi = given ?? (figureSize && DPI);
  const pixelsInPoint = (dpi ?? 72) / 72;
  const [across, up = 0.75 * across] =
    pixels ?? (figureSize ?? [DEFAULT_WIDTH]).map((points) => points * pixelsInPoint);
  const [width, height] = [across, up].map(Math.round);
  if (Math.min(width, height) < (pixels ? 1 : 16) || Math.max(width, height) > limits.imageSide)
    throw new RheokitError(
      `the figure would have ${width} by ${height} pixels, and each side must have from 16 to ${limits.imageSide}`,
    );
  const points = fontSize ?? (figureSize && FONT_POINTS);
  // A page for print has lines and text as vectors, and colours at the very resolution that is asked for.
  const density = dpi && (format === "pdf" || format === "svg") ? 1 : undefined;
  return { width, height, dpi, fontSize: points && points * pixelsInPoint, density };
}
