import { INK, RULE, WHITE } from "../scene/colours.ts";
import { type Scene, type View, viewOf } from "../scene/scene.ts";
import { flatAxes, solidAxes } from "./axes.ts";
import { Camera } from "./camera.ts";
import { keyMarks } from "./key.ts";
import { lineLabels, renderLayers } from "./layers.ts";
import { Layout } from "./layout.ts";
import { type Mark, textWidth } from "./marks.ts";
import type { Raster } from "./raster.ts";
import { Strokes } from "./strokes.ts";

export interface FigureOptions {
  readonly width: number;
  readonly height: number;
  /** For the page: where it looks from, and how many pixels it fills for each one of the figure. */
  readonly interactive?: { view: View; density: number };
}

/** Each eye of an anaglyph looks from this many degrees to its side. */
const PARALLAX = 1.8;

/** A scene laid out on a page, with its axes, its key and its title. */
export class Figure {
  readonly width: number;
  readonly height: number;
  readonly layout: Layout;
  readonly camera: Camera;
  readonly raster: Raster;
  readonly marks: Mark[];

  constructor(
    readonly scene: Scene,
    { width, height, interactive }: FigureOptions,
  ) {
    [this.width, this.height] = [width, height];
    this.layout = new Layout(scene, width, height);
    const { unit, room } = this.layout;
    const view = interactive?.view ?? scene.view ?? viewOf({});
    const camera = new Camera(scene, view, room);
    this.camera = camera;
    const density = interactive?.density ?? (Math.max(width, height) > 3000 ? 1 : 2);
    const isStereo = scene.stereo === true && scene.kind === "solid";
    const detail = { density, unit, keepsValues: interactive !== undefined, isBitmap: isStereo };
    const { raster, marks } = renderLayers(scene, isStereo ? camera.turned(PARALLAX) : camera, detail);
    if (isStereo) raster.mergeLeftEye(renderLayers(scene, camera.turned(-PARALLAX), detail).raster);
    this.raster = raster;
    const background: Mark = { kind: "box", place: { x: 0, y: 0, width, height }, colour: WHITE };
    if (!scene.showLabels) this.marks = [background, ...marks];
    else
      this.marks = [
        background,
        ...this.axes(view),
        ...marks,
        ...lineLabels(scene, camera, raster, unit),
        ...this.legends(),
      ];
  }

  private axes({ zoom, centre }: View): Mark[] {
    const {
      scene,
      camera,
      layout: { unit },
    } = this;
    if (scene.kind !== "solid") return flatAxes(scene, camera, unit);
    const marks = solidAxes(scene, camera, unit);
    if (zoom === 1 && !centre) return marks;
    // The box of a solid that is enlarged or moved must not run over the title and the key.
    const { x, y, width, height } = camera.frame;
    const within = { x: 20 * unit, y, width: x + width + 20 * unit, height: height + 50 * unit };
    return marks.flatMap((mark): Mark[] => {
      if (mark.kind === "lines") return [{ ...mark, segments: new Strokes(within).clip(mark.segments) }];
      const isInside =
        mark.kind === "text" &&
        mark.x > within.x &&
        mark.y > y &&
        mark.x < within.x + within.width &&
        mark.y < y + within.height;
      return isInside ? [mark] : [];
    });
  }

  private legends(): Mark[] {
    const {
      scene,
      width,
      camera: { frame },
      layout: { unit, room, key, gap },
    } = this;
    const height = Math.min(room.height, Math.max(frame.height * (scene.kind === "solid" ? 0.8 : 1), 280 * unit));
    const place = {
      x: frame.x + frame.width + gap,
      y: Math.round(frame.y + (frame.height - height) / 2),
      width: key,
      height,
    };
    const line = (text: string, y: number, size: number, colour: number): Mark => {
      const x = frame.x + frame.width / 2;
      const fitted = Math.min(size, (size * 2 * Math.min(x, width - x)) / textWidth(`${text} `, size));
      return { kind: "text", text: text.replace(/\p{Cc}/gu, " "), x, y, size: fitted, align: "center", colour };
    };
    const title = line(scene.title, frame.y - (scene.caption ? 42 : 24) * unit, 21 * unit, INK);
    return [
      ...keyMarks(scene, place, unit),
      title,
      ...(scene.caption ? [line(scene.caption, frame.y - 17 * unit, 14 * unit, RULE)] : []),
    ];
  }
}
