import type { Colour } from "../scene/colours/colours.ts";
import type { Label, Run } from "../scene/label.ts";
import { runsOf } from "../scene/label.ts";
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
  | {
      kind: "lines";
      segments: ArrayLike<number>;
      colour: Colour;
      width: number;
      opacity?: number;
      dashes?: readonly number[];
    }
  | { kind: "box"; place: Rectangle; colour: Colour }
  /** `y` is the middle of the line of text. */
  | {
      kind: "text";
      text: Label;
      /** Whether it reads upwards. It is then turned about (x, y). */
      isUpright?: boolean;
      x: number;
      y: number;
      size: number;
      align: "left" | "center" | "right";
      colour: Colour;
    };

export const FONT = "DejaVu Sans";

/** The size of a subscript or a superscript, and how far each is moved down, as shares of the size of their text. */
export const SCRIPT_SIZE = 0.72;
export const dropOf = (level: number): number => [0.22, 0, -0.36][level + 1];

/** A little more than the font takes on average. */
export function textWidth(label: Label, size: number): number {
  return runsOf(label).reduce(
    (sum, { text, level }) => sum + 0.63 * size * (level ? SCRIPT_SIZE : 1) * [...text].length,
    0,
  );
}

/** A control character would be drawn as a box. */
export const shownRuns = (label: Label): Run[] =>
  runsOf(label).map((run) => ({ ...run, text: run.text.replace(/\p{Cc}/gu, " ") }));

/** The place that a text takes. */
export function boxOf({ text, x, y, size, align, isUpright }: Mark & { kind: "text" }): Rectangle {
  const length = textWidth(text, size);
  const before = length * { left: 0, center: 0.5, right: 1 }[align];
  return isUpright
    ? { x: x - size / 2, y: y + before - length, width: size, height: length }
    : { x: x - before, y: y - size / 2, width: length, height: size };
}

export const overlaps = (a: Rectangle, b: Rectangle, gap: number): boolean =>
  a.x < b.x + b.width + gap && b.x < a.x + a.width + gap && a.y < b.y + b.height + gap && b.y < a.y + a.height + gap;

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
