import type { Colour } from "../scene/colours/colours.ts";
import { INK, WHITE } from "../scene/colours/colours.ts";
import type { Label } from "../scene/label.ts";
import { followedBy } from "../scene/label.ts";
import { type Scene, type View, viewOf } from "../scene/scene.ts";
import { flatAxes, solidAxes } from "./axes.ts";
import { Camera } from "./camera.ts";
import { keyMarks } from "./key.ts";
import { lineLabels, renderLayers, spotMarks } from "./layers.ts";
import { Layout } from "./layout.ts";
import { boxOf, type Mark, overlaps, textWidth } from "./marks.ts";
import type { Raster } from "./raster.ts";
import { Strokes } from "./strokes.ts";

export interface FigureOptions {
  readonly width: number;
  readonly height: number;
  /** For print: pixels in an inch, and the size of the labels in pixels. */
  readonly dpi?: number;
  readonly fontSize?: number;
  /** Pixels of the colours for each one of the figure. */
  readonly density?: number;
  /** For the page: where it looks from, and how many pixels it fills for each one of the figure. */
  readonly interactive?: { view: View; density: number };
}

/** Each eye of an anaglyph looks from this many degrees to its side. */
const PARALLAX = 1.8;
const CAPTION = 0x666d77;

/** A scene laid out on a page, with its axes, its key and its title. */
export class Figure {
  readonly width: number;
  readonly height: number;
  readonly layout: Layout;
  readonly camera: Camera;
  readonly raster: Raster;
  readonly marks: Mark[];
  /** The last of them: the key and the title. */
  readonly legends: Mark[];
  readonly dpi?: number;

  constructor(
    readonly scene: Scene,
    { width, height, interactive, dpi, fontSize, density: given }: FigureOptions,
  ) {
    [this.width, this.height, this.dpi] = [width, height, dpi];
    this.layout = new Layout(scene, width, height, fontSize);
    const { unit } = this.layout;
    const view = interactive?.view ?? scene.view ?? viewOf({});
    const camera = new Camera(scene, view, this.layout);
    this.camera = camera;
    const density = interactive?.density ?? given ?? (Math.max(width, height) > 3000 ? 1 : 2);
    const isStereo = scene.stereo === true && scene.kind === "solid";
    const detail = { density, unit, keepsValues: interactive !== undefined, isBitmap: isStereo };
    const { raster, marks } = renderLayers(scene, isStereo ? camera.turned(PARALLAX) : camera, detail);
    if (isStereo) raster.mergeLeftEye(renderLayers(scene, camera.turned(-PARALLAX), detail).raster);
    this.raster = raster;
    const background: Mark = { kind: "box", place: { x: 0, y: 0, width, height }, colour: WHITE };
    this.legends = scene.showLabels ? this.legendMarks() : [];
    const [under, over] = scene.showLabels ? [this.axes(), lineLabels(scene, camera, raster, unit)] : [[], []];
    this.marks = [background, ...under, ...marks, ...over, ...spotMarks(scene, camera, unit), ...this.legends];
  }

  private axes(): Mark[] {
    const {
      scene,
      camera,
      layout: { unit, page },
    } = this;
    const marks = (scene.kind === "solid" ? solidAxes : flatAxes)(scene, camera, unit);
    return marks.flatMap((mark): Mark[] => {
      if (mark.kind === "lines") return [{ ...mark, segments: new Strokes(page).clip(mark.segments) }];
      if (mark.kind !== "text") return [mark];
      const { x, width } = boxOf(mark);
      // A long name is moved back onto the page, unless the box itself runs off it.
      if (camera.canvas !== page)
        return [{ ...mark, x: mark.x - Math.min(x, 0) - Math.max(x + width - page.width, 0) }];
      return overlaps(boxOf(mark), page, -mark.size / 2) ? [mark] : [];
    });
  }

  private legendMarks(): Mark[] {
    const {
      scene,
      width,
      camera: { frame, canvas },
      layout: { unit, room, key, gap, title, caption },
    } = this;
    const height = Math.min(room.height, Math.max(frame.height * (scene.kind === "solid" ? 0.8 : 1), 280 * unit));
    const place = {
      x: frame.x + frame.width + gap,
      y: Math.round(frame.y + (frame.height - height) / 2),
      width: key,
      height,
    };
    const line = (
      text: Label | undefined,
      { size, lift }: Layout["title"],
      colour: Colour,
    ): (Mark & { kind: "text" })[] => {
      if (!text) return [];
      const fitted = Math.min(size, (size * width) / textWidth(followedBy(text, " "), size));
      const half = textWidth(text, fitted) / 2;
      const x = Math.max(half, Math.min(frame.x + frame.width / 2, width - half));
      return [
        {
          kind: "text",
          text,
          x,
          y: Math.min(frame.y, key > 0 && x + half > place.x ? place.y : frame.y) - lift,
          size: fitted,
          align: "center",
          colour,
        },
      ];
    };
    const lines = [...line(scene.title, title, INK), ...line(scene.caption, caption, CAPTION)];
    // An enlarged solid runs under them.
    const covered = canvas === frame ? [] : [...(key > 0 ? [place] : []), ...lines.map(boxOf)];
    const pad = 9 * unit;
    const grounds = covered.map(
      (own): Mark => ({
        kind: "box",
        place: { x: own.x - pad, y: own.y - pad, width: own.width + 2 * pad, height: own.height + 2 * pad },
        colour: WHITE,
      }),
    );
    return [...grounds, ...keyMarks(scene, place, unit), ...lines];
  }
}
