import { INK, RULE, roundTicks, WHITE } from "../scene/colours.ts";
import type { Scene } from "../scene/scene.ts";
import { flatAxes, LABEL_SIZE, solidAxes } from "./axes.ts";
import { Camera, defaultView, type Rectangle, type View } from "./camera.ts";
import { keyMarks, keyWidth } from "./key.ts";
import { lightsOf } from "./lighting.ts";
import { type Mark, textWidth } from "./marks.ts";
import { Raster } from "./raster.ts";
import { Strokes } from "./strokes.ts";

export interface FigureOptions {
  readonly width: number;
  readonly height: number;
  /** For the viewer: where it looks from, and how many pixels it fills for each one of the figure. */
  readonly interactive?: { view: View; density: number };
}

/** Above this many segments, a layer goes into the bitmap: paths would be slow to draw and large to store. */
const MOST_SEGMENTS = 60_000;

/** A scene laid out on a page: faces as one bitmap, and lines and text as vectors. */
export class Figure {
  readonly width: number;
  readonly height: number;
  readonly camera: Camera;
  readonly raster: Raster;
  readonly marks: Mark[];
  /** What a pixel of the default figure has become. */
  private readonly unit: number;

  constructor(
    readonly scene: Scene,
    { width, height, interactive }: FigureOptions,
  ) {
    [this.width, this.height] = [width, height];
    const unit = interactive
      ? 0.9
      : Math.max(Math.min(width / 1024, height / 768), Math.min(0.7, width / 400, height / 300));
    this.unit = unit;
    const isSolid = scene.kind === "solid";
    const key = scene.showLabels ? keyWidth(scene, unit) : 0;
    const gap = (isSolid ? 70 : 24) * unit;
    const room = this.room(key > 0 ? key + gap : isSolid ? gap : 0);
    this.camera = new Camera(scene, interactive?.view ?? defaultView(scene), room, interactive !== undefined);
    const { frame } = this.camera;
    this.raster = new Raster(
      frame,
      interactive?.density ?? (Math.max(width, height) > 3000 ? 1 : 2),
      interactive !== undefined,
    );
    this.marks = [{ kind: "box", place: { x: 0, y: 0, width, height }, colour: WHITE }];
    if (scene.showLabels) this.marks.push(...(isSolid ? solidAxes : flatAxes)(scene, this.camera, unit));
    this.drawLayers();
    if (!scene.showLabels) return;
    const keyHeight = Math.min(room.height, Math.max(frame.height * (isSolid ? 0.8 : 1), 280 * unit));
    const keyTop = Math.round(frame.y + (frame.height - keyHeight) / 2);
    this.marks.push(
      ...keyMarks(scene, { x: frame.x + frame.width + gap, y: keyTop, width: key, height: keyHeight }, unit),
    );
    const line = (text: string, y: number, size: number, colour: number): Mark => {
      const x = frame.x + frame.width / 2;
      const fitted = Math.min(size, (size * 2 * Math.min(x, width - x)) / textWidth(`${text} `, size));
      return { kind: "text", text: text.replace(/\p{Cc}/gu, " "), x, y, size: fitted, align: "center", colour };
    };
    this.marks.push(line(scene.title, frame.y - (scene.caption ? 42 : 24) * unit, 21 * unit, INK));
    if (scene.caption) this.marks.push(line(scene.caption, frame.y - 17 * unit, 14 * unit, RULE));
  }

  /** What the labels leave for the picture. */
  private room(keyRoom: number): Rectangle {
    const { scene, unit, width, height } = this;
    const axis = scene.kind === "solid" ? 2 : 1;
    const [min, max] = [scene.bounds.min[axis], scene.bounds.max[axis]].map((x) => x / (scene.heightFactor ?? 1));
    const widest = Math.max(0, ...roundTicks(min, max, 8).map(({ text }) => textWidth(text, LABEL_SIZE * unit)));
    const [left, right, top, bottom] = scene.showLabels
      ? [widest + 56 * unit, keyRoom + 24 * unit, 70 * unit, 62 * unit]
      : [0, 0, 0, 0];
    return {
      x: left,
      y: top,
      width: Math.max(1, Math.floor(width - left - right)),
      height: Math.max(1, Math.floor(height - top - bottom)),
    };
  }

  private drawLayers(): void {
    const { scene, camera, raster, marks, unit } = this;
    const isSolid = scene.kind === "solid";
    const projected = new Map(
      [...new Set(scene.layers.map(({ points }) => points))].map((points) => [points, camera.project(points)]),
    );
    const screenOf = (points: Float64Array): Float64Array => projected.get(points) ?? points;
    const faces = scene.layers.filter(({ kind }) => kind === "faces");
    for (const layer of faces)
      raster.fill(
        layer,
        screenOf(layer.points),
        scene.scale,
        isSolid && !layer.unlit ? lightsOf(layer, camera.axes) : undefined,
      );
    const paths: Mark[] = [];
    let hasBitmap = faces.length > 0;
    for (const layer of scene.layers.filter(({ kind }) => kind !== "faces")) {
      const strokes = new Strokes(camera.frame, isSolid ? raster : undefined);
      strokes.addLayer(layer, screenOf(layer.points), scene.scale, unit);
      const { width = 1, opacity = 1 } = layer;
      for (const [colour, list] of strokes.byColour) {
        if (list.length <= 4 * MOST_SEGMENTS || width > 1) {
          paths.push({ kind: "lines", segments: list.view(), colour, width: width * unit, opacity });
          continue;
        }
        hasBitmap = true;
        for (let at = 0; at < list.length; at += 4)
          raster.blendLine(list.items, at, colour, opacity * Math.min(1, width * unit * raster.density));
      }
    }
    if (hasBitmap) marks.push({ kind: "bitmap", bitmap: raster, place: camera.frame });
    for (const path of paths) marks.push(path);
  }
}
