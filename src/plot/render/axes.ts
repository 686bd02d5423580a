import { dot } from "../../base/vectors.ts";
import { FAINT, INK, PALE, RULE } from "../scene/colours/colours.ts";
import { logTicks, roundTicks, type Tick } from "../scene/colours/ticks.ts";
import type { Label } from "../scene/label.ts";
import { withoutScripts } from "../scene/label.ts";
import type { Scene } from "../scene/scene.ts";
import type { Camera } from "./camera.ts";
import { border, boxOf, type Mark, overlaps, textWidth } from "./marks.ts";

export const LABEL_SIZE = 15;

type Text = Mark & { kind: "text" };

/** Beside a vertical axis, a name of more than a letter or two reads upwards. */
const isLong = (name: Label): boolean => [...withoutScripts(name)].length > 2;

function label(text: Label, x: number, y: number, align: Text["align"], unit: number): Text {
  return { kind: "text", text, x, y, align, size: LABEL_SIZE * unit, colour: INK };
}

/** A logarithmic axis has the logarithms as its coordinates. */
export function axisTicks(min: number, max: number, count: number, isLog = false): Tick[] {
  if (!isLog) return roundTicks(min, max, count);
  const [low, high] = [min, max].map((power) => 10 ** Math.max(-300, Math.min(power, 300)));
  return logTicks(low, high, count).map(({ value, text }) => ({ value: Math.log10(value), text }));
}

/** Ticks that have room for their labels along `length` pixels. */
function fittingTicks(
  min: number,
  max: number,
  length: number,
  room: (text: string) => number,
  isLog = false,
): { value: number; text: string }[] {
  for (let count = 8; ; count--) {
    const ticks = axisTicks(min, max, count, isLog);
    const gap = ticks.length < 2 ? Infinity : ((ticks[1].value - ticks[0].value) / (max - min)) * length;
    if (count === 1 || ticks.every(({ text }) => room(text) < gap)) return ticks;
  }
}

/** A frame with ticks below and to the left. */
export function flatAxes(scene: Scene, camera: Camera, unit: number): Mark[] {
  const { x, y, width, height } = camera.frame;
  const [low, high] = [camera.unproject(x, y + height), camera.unproject(x + width, y)];
  const size = LABEL_SIZE * unit;
  const [marks, ticks, grid] = [[] as Mark[], border(camera.frame), [] as number[]];
  for (const { value, text } of fittingTicks(low[0], high[0], width, (shown) => textWidth(shown, size) + 2 * size)) {
    const [at] = camera.project([value, 0, 0]);
    ticks.push(at, y + height, at, y + height + 5 * unit);
    grid.push(at, y, at, y + height);
    marks.push(label(text, at, y + height + 18 * unit, "center", unit));
  }
  marks.push(label(scene.axes[0], x + width / 2, y + height + 42 * unit, "center", unit));
  const isLog = scene.kind === "graph" && scene.scale?.isLog;
  let widest = 0;
  for (const { value, text } of scene.axes.length > 1
    ? fittingTicks(low[1], high[1], height, () => (isLog ? 1.4 : 2.5) * size, isLog)
    : []) {
    const [, at] = camera.project([0, value, 0]);
    ticks.push(x, at, x - 5 * unit, at);
    grid.push(x, at, x + width, at);
    marks.push(label(text, x - 9 * unit, at, "right", unit));
    widest = Math.max(widest, textWidth(text, size));
  }
  const name = scene.axes[1];
  if (name)
    marks.push({ ...label(name, x - widest - 25 * unit, y + height / 2, "center", unit), isUpright: isLong(name) });
  return [
    { kind: "lines", segments: scene.kind === "graph" ? grid : [], colour: PALE, width: unit },
    { kind: "lines", segments: ticks, colour: RULE, width: unit },
    ...marks,
  ];
}

/** The far walls of the bounding box, with ticks along three of its outer edges. */
export function solidAxes({ bounds, axes, heightFactor }: Scene, camera: Camera, unit: number): Mark[] {
  const ends = [bounds.min, bounds.max];
  const at = (sides: number[]): number[] => sides.map((side, c) => ends[side][c]);
  const middle = camera.project(bounds.min.map((x, c) => (x + bounds.max[c]) / 2));
  const far = camera.axes[2].map((towards) => (towards > 0 ? 0 : 1));
  const size = LABEL_SIZE * unit;
  const [marks, walls, ticks] = [[] as Text[], [] as number[], [] as number[]];
  for (let axis = 0; axis < 3; axis++) {
    const p = (axis + 1) % 3;
    const edges = [
      [0, 0],
      [0, 1],
      [1, 0],
    ].map(([nearP, nearQ]) => {
      const [from, to] = [0, 1].map((end) =>
        at([0, 1, 2].map((c) => (c === axis ? end : far[c] ^ (c === p ? nearP : nearQ)))),
      );
      const [x0, y0, , x1, y1] = camera.project([...from, ...to]);
      return { from, line: [x0, y0, x1, y1] };
    });
    walls.push(...edges.flatMap(({ line }) => line));
    // The lowest edge for x and y, and the leftmost for z.
    const { from, line } = edges
      .slice(1)
      .sort((a, b) => (axis === 2 ? a.line[0] - b.line[0] : b.line[1] + b.line[3] - a.line[1] - a.line[3]))[0];
    const length = Math.hypot(line[2] - line[0], line[3] - line[1]);
    if (!(length > 2 * size)) continue;
    const across = [(line[1] - line[3]) / length, (line[2] - line[0]) / length, 0];
    const side = dot(across, [line[0] - middle[0], line[1] - middle[1], 0]);
    const [ox, oy] = across.map((x) => (side < 0 || (side === 0 && across[1] < 0) ? -x : x));
    const factor = axis === 2 ? (heightFactor ?? 1) : 1;
    const [min, max] = ends.map((end) => end[axis] / factor).sort((a, b) => a - b);
    const reach = (text: string): number => (Math.abs(ox) * textWidth(text, size) + Math.abs(oy) * size) / 2;
    const room = (text: string): number => Math.abs(oy) * textWidth(text, size) + 2.2 * size;
    let widest = 0;
    ticks.push(...line);
    for (const { value, text } of fittingTicks(min, max, length, room)) {
      const [x, y] = camera.project(from.with(axis, value * factor));
      ticks.push(x, y, x + 6 * unit * ox, y + 6 * unit * oy);
      const own = label(text, x + (17 * unit + reach(text)) * ox, y + (17 * unit + reach(text)) * oy, "center", unit);
      // Where two axes meet, their last numbers would run together.
      if (!marks.some((other) => overlaps(boxOf(own), boxOf(other), size))) marks.push(own);
      widest = Math.max(widest, 2 * reach(text));
    }
    const isUpright = Math.abs(oy) < 0.3 && isLong(axes[axis]);
    const offset = widest + 29 * unit + (isUpright ? 0 : (Math.abs(ox) * textWidth(axes[axis], size)) / 2);
    marks.push({
      ...label(
        axes[axis],
        (line[0] + line[2]) / 2 + offset * ox,
        (line[1] + line[3]) / 2 + offset * oy,
        "center",
        unit,
      ),
      isUpright,
    });
  }
  return [
    { kind: "lines", segments: walls, colour: FAINT, width: unit },
    { kind: "lines", segments: ticks, colour: RULE, width: unit },
    ...marks,
  ];
}
