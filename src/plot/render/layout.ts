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
  readonly page: Rectangle;
  /** What the labels leave for the picture. */
  readonly room: Rectangle;
  /** The size of each, and how far its middle is above the picture. */
  readonly title: { size: number; lift: number };
  readonly caption: { size: number; lift: number };

  /** With `fontSize`, in pixels, the figure is for print, where there is no room to spare. */
  constructor(scene: Scene, width: number, height: number, fontSize?: number) {
    const isForPrint = fontSize !== undefined;
    const unit = isForPrint
      ? fontSize / LABEL_SIZE
      : Math.max(Math.min(width / 1024, height / 768), Math.min(0.7, width / 400, height / 300));
    const isSolid = scene.kind === "solid";
    this.unit = unit;
    this.page = { x: 0, y: 0, width, height };
    this.key = scene.showLabels ? keyWidth(scene, unit) : 0;
    this.gap = (isSolid ? (isForPrint ? 48 : 70) : isForPrint ? 14 : 24) * unit;
    const lifts = isForPrint
      ? { title: scene.caption ? 33 : 15, caption: 13 }
      : { title: scene.caption ? 42 : 24, caption: 17 };
    this.title = { size: (isForPrint ? 17 : 21) * unit, lift: lifts.title * unit };
    this.caption = { size: (isForPrint ? 13 : 14) * unit, lift: lifts.caption * unit };
    const keyRoom = this.key > 0 || isSolid ? this.key + this.gap : 0;
    const axis = isSolid ? 2 : 1;
    const [min, max] = [scene.bounds.min[axis], scene.bounds.max[axis]].map((x) => x / (scene.heightFactor ?? 1));
    const ticks = axisTicks(min, max, 8, scene.kind === "graph" && scene.scale?.isLog);
    const widest = Math.max(0, ...ticks.map(({ text }) => textWidth(text, LABEL_SIZE * unit)));
    const highest = scene.title ? lifts.title : scene.caption ? lifts.caption : 0;
    const margins = isForPrint ? [isSolid ? 46 : 38, keyRoom > 0 ? 3 : 14, highest + 12, 54] : [56, 24, 70, 62];
    const [left, right, top, bottom] = margins.map((margin, side) =>
      scene.showLabels ? margin * unit + ([widest, keyRoom][side] ?? 0) : 0,
    );
    this.room = {
      x: left,
      y: top,
      width: Math.max(1, Math.floor(width - left - right)),
      height: Math.max(1, Math.floor(height - top - bottom)),
    };
  }
}
