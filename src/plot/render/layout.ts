import type { Scene } from "../scene/scene.ts";
import { axisTicks, LABEL_SIZE } from "./axes.ts";
import type { Rectangle } from "./camera.ts";
import { keyWidth } from "./key.ts";
import { textWidth } from "./marks.ts";

/** Where the picture and its labels go on a page of some size. */
export class Layout {
  /** What a pixel of the default figure has become. */
  readonly unit: number;
  /** The width of the colour bar and the legend, and the gap before them. */
  readonly key: number;
  readonly gap: number;
  /** What the labels leave for the picture. */
  readonly room: Rectangle;

  constructor(scene: Scene, width: number, height: number) {
    const unit = Math.max(Math.min(width / 1024, height / 768), Math.min(0.7, width / 400, height / 300));
    const isSolid = scene.kind === "solid";
    this.unit = unit;
    this.key = scene.showLabels ? keyWidth(scene, unit) : 0;
    this.gap = (isSolid ? 70 : 24) * unit;
    const keyRoom = this.key > 0 || isSolid ? this.key + this.gap : 0;
    const axis = isSolid ? 2 : 1;
    const [min, max] = [scene.bounds.min[axis], scene.bounds.max[axis]].map((x) => x / (scene.heightFactor ?? 1));
    const ticks = axisTicks(min, max, 8, scene.kind === "graph" && scene.scale?.isLog);
    const widest = Math.max(0, ...ticks.map(({ text }) => textWidth(text, LABEL_SIZE * unit)));
    const [left, right, top, bottom] = scene.showLabels
      ? [widest + 56 * unit, keyRoom + 24 * unit, 70 * unit, 62 * unit]
      : [0, 0, 0, 0];
    this.room = {
      x: left,
      y: top,
      width: Math.max(1, Math.floor(width - left - right)),
      height: Math.max(1, Math.floor(height - top - bottom)),
    };
  }
}
