import type { Colour } from "../scene/colours/colours.ts";
import { BLACK, SPOT, WHITE } from "../scene/colours/colours.ts";
import type { Scene } from "../scene/scene.ts";
import type { Camera, Rectangle } from "./camera.ts";
import { lightsOf } from "./lighting.ts";
import { boxOf, type Mark, overlaps, textWidth } from "./marks.ts";
import { Raster } from "./raster.ts";
import { Strokes } from "./strokes.ts";
import { drawVolume } from "./volume.ts";

/** Above this many segments, a layer goes into the bitmap: paths would be slow to draw and large to store. */
const MOST_SEGMENTS = 60_000;

export interface Detail {
  /** How many pixels are filled for each one of the figure. */
  readonly density: number;
  /** What a pixel of the default figure has become. */
  readonly unit: number;
  readonly keepsValues?: boolean;
  /** Whether lines go into the bitmap too. */
  readonly isBitmap?: boolean;
}

/** The layers of a scene as one eye sees them: faces as one bitmap, and lines as vectors. */
export function renderLayers(
  scene: Scene,
  camera: Camera,
  { density, unit, keepsValues = false, isBitmap }: Detail,
): { raster: Raster; marks: Mark[] } {
  const raster = new Raster(camera.canvas, density, keepsValues);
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
  if (scene.volume && scene.scale) drawVolume(raster, camera, scene.volume, scene.scale);
  const paths: Mark[] = [];
  let hasBitmap = faces.length > 0 || scene.volume !== undefined;
  for (const layer of scene.layers.filter(({ kind }) => kind !== "faces")) {
    const strokes = new Strokes(camera.canvas, isSolid ? raster : undefined);
    strokes.addLayer(layer, screenOf(layer.points), scene.scale, unit);
    const { width = 1, opacity = 1, dashes } = layer;
    for (const [colour, list] of strokes.byColour) {
      const mark = {
        kind: "lines",
        segments: list.view(),
        colour,
        width: width * unit,
        opacity,
        dashes: dashes?.map((length) => length * unit),
      } as const;
      if (!isBitmap && (list.length <= 4 * MOST_SEGMENTS || width > 1)) paths.push(mark);
      else {
        hasBitmap = true;
        blendLines(raster, mark, isBitmap ? Math.max(1, Math.round(mark.width * density)) : 1);
      }
    }
  }
  return {
    raster,
    marks: [...(hasBitmap ? [{ kind: "bitmap", bitmap: raster, place: camera.canvas } as const] : []), ...paths],
  };
}

/** A line that is `thickness` pixels of the raster wide is several thin ones side by side. */
function blendLines(
  raster: Raster,
  { segments, colour, width, opacity = 1 }: Mark & { kind: "lines" },
  thickness: number,
): void {
  const ends = new Float64Array(4);
  for (let at = 0; at < segments.length; at += 4) {
    const across = Math.abs(segments[at + 2] - segments[at]) > Math.abs(segments[at + 3] - segments[at + 1]) ? 1 : 0;
    for (let line = 0; line < thickness; line++) {
      for (let i = 0; i < 4; i++)
        ends[i] = segments[at + i] + (i % 2 === across ? (line - (thickness - 1) / 2) / raster.density : 0);
      raster.blendLine(ends, 0, colour, opacity * Math.min(1, width * raster.density));
    }
  }
}

/** Each text at the first of its places that is in sight and clear of the others, and on a long line again far from there. */
export function lineLabels({ labels = [], kind }: Scene, camera: Camera, raster: Raster, unit: number): Mark[] {
  const size = 12 * unit;
  const { frame } = camera;
  const taken: Rectangle[] = [];

  return labels.flatMap(({ text, places }) => {
    const own: Rectangle[] = [];
    const width = textWidth(text, size);
    return places.flatMap((point): Mark[] => {
      const [x, y, depth] = camera.project(point);
      const place = { x: x - width / 2, y: y - size / 2, width, height: size };
      const isInside =
        place.x > frame.x &&
        place.y > frame.y &&
        place.x + width < frame.x + frame.width &&
        place.y + size < frame.y + frame.height;
      if (!isInside || (kind === "solid" && !raster.shows(x, y, depth + 2))) return [];
      if (
        taken.some((other) => overlaps(place, other, 14 * unit)) ||
        own.some((other) => overlaps(place, other, 330 * unit))
      )
        return [];
      taken.push(place);
      own.push(place);
      return [
        { kind: "box", place, colour: WHITE },
        { kind: "text", text, x, y, size, align: "center", colour: BLACK },
      ];
    });
  });
}

/** A ring at each spot, even a hidden one, and its text on the side that has more room. */
export function spotMarks({ spots = [], showLabels }: Scene, camera: Camera, unit: number): Mark[] {
  const { frame } = camera;
  return spots.flatMap(({ point, text }): Mark[] => {
    const [x, y] = camera.project(point);
    const dot = (width: number, colour: Colour): Mark => ({
      kind: "lines",
      segments: [x, y, x, y],
      colour,
      width: width * unit,
    });
    const ring = [dot(17, BLACK), dot(14, WHITE), dot(8, SPOT)];
    const [isLeft, isHigh] = [x < frame.x + frame.width / 2, y < frame.y + frame.height / 2];
    const label = {
      kind: "text",
      text,
      x: x + (isLeft ? 14 : -14) * unit,
      y: y + (isHigh ? 17 : -17) * unit,
      size: 14 * unit,
      align: isLeft ? "left" : "right",
      colour: BLACK,
    } as const;
    const place = boxOf(label);
    return showLabels
      ? [
          ...ring,
          { kind: "box", place: { ...place, y: place.y - 2 * unit, height: place.height + 4 * unit }, colour: WHITE },
          label,
        ]
      : ring;
  });
}
