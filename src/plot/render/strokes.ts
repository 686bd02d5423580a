import { type RealList, realList } from "../../base/arrays.ts";
import type { ColourScale } from "../scene/colours/colour-scale.ts";
import { BLACK, type Colour } from "../scene/colours/colours.ts";
import type { Layer } from "../scene/scene.ts";
import type { Rectangle } from "./camera.ts";
import type { Raster } from "./raster.ts";

/** Further than any face, and nearer than the background. */
const BEHIND = -1e20;

/** Collects the visible parts of a layer's lines, arrows and dots: x and y of both ends of each, by colour. */
export class Strokes {
  readonly byColour = new Map<Colour, RealList>();

  /** `hider` is given where faces can hide lines. */
  constructor(
    private readonly frame: Rectangle,
    private readonly hider?: Raster,
  ) {}

  addLayer(
    { kind, cells, values, colour, backdrop }: Layer,
    screen: Float64Array,
    scale: ColourScale | undefined,
    unit: number,
  ): void {
    const size = kind === "dots" ? 1 : 2;
    const piece = new Float64Array(6);
    for (let i = 0; i < cells.length; i += size) {
      const [a, b] = [cells[i], cells[i + size - 1]];
      const length = Math.hypot(screen[3 * b] - screen[3 * a], screen[3 * b + 1] - screen[3 * a + 1]);
      // A line whose value varies changes colour every few pixels.
      const parts = values && values[a] !== values[b] ? Math.min(Math.ceil(length / 4), 256) || 1 : 1;
      for (let part = 0; part < parts; part++) {
        for (let c = 0; c < 6; c++)
          piece[c] =
            screen[3 * a + (c % 3)] + ((screen[3 * b + (c % 3)] - screen[3 * a + (c % 3)]) * (part + +(c > 2))) / parts;
        const own =
          values && scale ? scale.colourOf(values[a] + ((values[b] - values[a]) * (part + 0.5)) / parts) : colour;
        this.add(piece, own, backdrop ? BEHIND : kind === "lines" ? 0 : 6 * unit);
        if (kind === "arrows") this.addHead(piece, own, Math.min(0.4 * length, 8 * unit) / length, unit);
      }
    }
  }

  /** The parts of flat segments that are within the frame. */
  clip(segments: ArrayLike<number>): Float64Array {
    for (let at = 0; at < segments.length; at += 4)
      this.add(Float64Array.of(segments[at], segments[at + 1], 0, segments[at + 2], segments[at + 3], 0), BLACK, 0);
    return this.byColour.get(BLACK)?.view() ?? new Float64Array(0);
  }

  private addHead([x0, y0, , x, y, depth]: Float64Array, colour: Colour, share: number, unit: number): void {
    const [dx, dy] = [(x0 - x) * share, (y0 - y) * share];
    for (const side of [-0.4, 0.4])
      this.add(Float64Array.of(x, y, depth, x + dx + side * dy, y + dy - side * dx, depth), colour, 10 * unit);
  }

  /** `lift` brings the segment towards the eye, out of a surface that it lies on. */
  private add(ends: Float64Array, colour: Colour, lift: number): void {
    const { frame, hider } = this;
    const [x, y, depth] = [ends[0], ends[1], ends[2] + lift];
    const [dx, dy, rise] = [ends[3] - x, ends[4] - y, ends[5] - ends[2]];
    // The part within the frame. An axis along which the segment does not move gives infinities, which work too.
    const [left, right, top, bottom] = [
      (frame.x - x) / dx,
      (frame.x + frame.width - x) / dx,
      (frame.y - y) / dy,
      (frame.y + frame.height - y) / dy,
    ];
    const from = Math.max(0, Math.min(left, right), Math.min(top, bottom));
    const to = Math.min(1, Math.max(left, right), Math.max(top, bottom));
    if (!(from <= to)) return;
    const steps = hider ? Math.ceil((to - from) * Math.hypot(dx, dy)) || 1 : 1;
    for (let step = 0, start = -1; step <= steps; step++) {
      const t = from + ((to - from) * step) / steps;
      const middle = t + (to - from) / steps / 2;
      const isVisible = step < steps && (hider?.shows(x + middle * dx, y + middle * dy, depth + middle * rise) ?? true);
      if (isVisible && start < 0) start = t;
      if (isVisible || start < 0) continue;
      // A hidden line shows for a pixel where it meets a visible one.
      if ((t - start) * steps > 2.5 * (to - from) || steps <= 2)
        this.keep(colour, x + start * dx, y + start * dy, x + t * dx, y + t * dy);
      start = -1;
    }
  }

  private keep(colour: Colour, x0: number, y0: number, x1: number, y1: number): void {
    let list = this.byColour.get(colour);
    if (!list) {
      list = realList();
      this.byColour.set(colour, list);
    }
    list.push(x0);
    list.push(y0);
    list.push(x1);
    list.push(y1);
  }
}
