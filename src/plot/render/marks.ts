import type { Colour } from "../scene/colours.ts";
import type { Rectangle } from "./camera.ts";

export interface Bitmap {
  readonly width: number;
  readonly height: number;
  /** RGBA. */
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
}

/** One thing to draw, in the pixels of the figure. */
export type Mark =
  | { kind: "bitmap"; bitmap: Bitmap; place: Rectangle }
  /** `segments` has x and y of both ends of each. Ends are round, so one of no length is a dot. */
  | { kind: "lines"; segments: ArrayLike<number>; colour: Colour; width: number; opacity?: number; dash?: number }
  | { kind: "box"; place: Rectangle; colour: Colour }
  /** `y` is the middle of the line of text. */
  | {
      kind: "text";
      text: string;
      x: number;
      y: number;
      size: number;
      align: "left" | "center" | "right";
      colour: Colour;
    };

export const FONT = "DejaVu Sans";

/** A little more than the font takes on average. */
export const textWidth = (text: string, size: number): number => 0.63 * size * [...text].length;

/** The baseline of a text whose digits are centred on `y`. */
export const baseline = (y: number, size: number): number => y + 0.36 * size;

export function border({ x, y, width, height }: Rectangle): number[] {
  const [right, bottom] = [x + width, y + height];
  return [x, y, right, y, right, y, right, bottom, right, bottom, x, bottom, x, bottom, x, y];
}

/** Calls `step` along the segments, and says where the pen must be lifted. */
export function trace(segments: ArrayLike<number>, step: (x: number, y: number, isMove: boolean) => void): void {
  for (let i = 0; i < segments.length; i += 4) {
    if (!(Math.abs(segments[i] - segments[i - 2]) + Math.abs(segments[i + 1] - segments[i - 1]) < 1e-6))
      step(segments[i], segments[i + 1], true);
    // Some renderers drop a path of no length.
    step(
      segments[i + 2] + (segments[i] === segments[i + 2] && segments[i + 1] === segments[i + 3] ? 0.02 : 0),
      segments[i + 3],
      false,
    );
  }
}
