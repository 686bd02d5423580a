import { type ColourScale, TABLE_SIZE } from "../scene/colours/colour-scale.ts";
import { channels, INK, RULE } from "../scene/colours/colours.ts";
import type { Label } from "../scene/label.ts";
import type { Scene } from "../scene/scene.ts";
import { LABEL_SIZE } from "./axes.ts";
import type { Rectangle } from "./camera.ts";
import { border, type Mark, textWidth } from "./marks.ts";

const [BAR_WIDTH, LINE_HEIGHT, LONGEST_NAME] = [22, 24, 24];
const shortened = (name: string): string => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

/** Of the colour bar and the legend, with their labels. 0 if the scene has neither. */
export function keyWidth(scene: Scene, unit: number): number {
  const named = scene.legend.map(
    ({ name }) => (swatchWidth(scene) + 10) * unit + textWidth(shortened(name), LABEL_SIZE * unit),
  );
  return Math.max(
    0,
    ...named,
    scene.hasColourBar ? barWidth(scene, unit) + (scene.keyLabel ? LINE_HEIGHT * unit : 0) : 0,
  );
}

/** With its numbers. */
function barWidth({ scale }: Scene, unit: number): number {
  const ticks = [3, 7].flatMap((count) => scale?.ticks(count) ?? []);
  return (BAR_WIDTH + 10) * unit + Math.max(0, ...ticks.map(({ text }) => textWidth(text, LABEL_SIZE * unit)));
}

/** A pattern of dashes needs more room than a colour does. */
const swatchWidth = ({ legend }: Scene): number =>
  legend.some(({ dashes }) => dashes?.length) ? 2 * BAR_WIDTH : BAR_WIDTH;

/** The colour bar, and under it the legend. */
export function keyMarks(scene: Scene, { x, y, height }: Rectangle, unit: number): Mark[] {
  const { scale, hasColourBar, legend, keyLabel } = scene;
  const text = (shown: Label, at: number): Mark & { kind: "text" } => ({
    kind: "text",
    text: shown,
    x: x + (swatchWidth(scene) + 10) * unit,
    y: at,
    size: LABEL_SIZE * unit,
    align: "left",
    colour: INK,
  });
  const room = Math.max(1, Math.floor((hasColourBar ? height / 2 : height) / (LINE_HEIGHT * unit)));
  const entries = legend.slice(0, legend.length > room ? room - 1 : room);
  const lines = Math.min(legend.length, room);
  const top = hasColourBar ? y + height - lines * LINE_HEIGHT * unit : y;
  const marks = entries.flatMap(({ name, colour, dashes }, i): Mark[] => {
    const at = top + (i + 0.5) * LINE_HEIGHT * unit;
    return [
      dashes
        ? {
            kind: "lines",
            segments: [x, at, x + swatchWidth(scene) * unit, at],
            colour,
            width: 2.2 * unit,
            dashes: dashes.map((length) => length * unit),
          }
        : { kind: "box", place: { x, y: at - 6 * unit, width: BAR_WIDTH * unit, height: 12 * unit }, colour },
      text(shortened(name), at),
    ];
  });
  if (entries.length < legend.length)
    marks.push(text(`+${legend.length - entries.length}`, top + (lines - 0.5) * LINE_HEIGHT * unit));
  if (!hasColourBar || !scale) return marks;

  const place = {
    x: Math.round(x),
    y,
    width: Math.round(BAR_WIDTH * unit),
    height: Math.round(top - y - (lines > 0 ? 16 * unit : 0)),
  };
  const segments = border(place);
  if (keyLabel)
    marks.push({
      ...text(keyLabel, y + place.height / 2),
      x: x + barWidth(scene, unit) + (LINE_HEIGHT / 2) * unit,
      align: "center",
      isUpright: true,
    });
  for (const tick of scale.ticks(place.height > 220 * unit ? 7 : 3)) {
    const at = y + (1 - scale.position(tick.value)) * place.height;
    segments.push(place.x + place.width, at, place.x + place.width + 5 * unit, at);
    marks.push(text(tick.text, at));
  }
  return [barBitmap(scale, place), { kind: "lines", segments, colour: RULE, width: unit }, ...marks];
}

function barBitmap({ table }: ColourScale, place: Rectangle): Mark {
  // Viewers fade the edges of a bitmap that they stretch, so it is wider than one pixel.
  const width = 32;
  const pixels = new Uint8ClampedArray(4 * width * TABLE_SIZE);
  for (let row = 0; row < TABLE_SIZE; row++) {
    const pixel = [...channels(table[TABLE_SIZE - 1 - row]), 255];
    for (let column = 0; column < width; column++) pixels.set(pixel, 4 * (row * width + column));
  }
  return { kind: "bitmap", place, bitmap: { width, height: TABLE_SIZE, pixels } };
}
