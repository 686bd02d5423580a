import type { ColourScale } from "../scene/colours/colour-scale.ts";
import type { Colour } from "../scene/colours/colours.ts";
import type { Layer } from "../scene/scene.ts";
import type { Rectangle } from "./camera.ts";

/** The depth of the background. A backdrop lies halfway there. */
const FAR = -1e30;

/**
 * Fills triangles with a depth buffer, and colours each pixel by the value there. A pixel belongs to exactly one of
 * two neighbours, so there are no seams. It works in pixels `density` times finer than those of the figure.
 */
export class Raster {
  readonly width: number;
  readonly height: number;
  /** RGBA. */
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
  private readonly words: Int32Array;
  readonly depths: Float32Array;
  /** The value that each pixel shows, if that is asked for. */
  private readonly values?: Float64Array;
  // The triangle in hand, from top to bottom: x, y, depth, value and light of each corner.
  private readonly corners = new Float64Array(15);

  constructor(
    readonly frame: Rectangle,
    readonly density: number,
    keepsValues: boolean,
  ) {
    this.width = Math.ceil(frame.width * density);
    this.height = Math.ceil(frame.height * density);
    this.words = new Int32Array(this.width * this.height);
    this.pixels = new Uint8ClampedArray(this.words.buffer as ArrayBuffer);
    this.depths = new Float32Array(this.words.length).fill(FAR);
    this.values = keepsValues ? new Float64Array(this.words.length) : undefined;
  }

  /** `screen` has the projected points, and `lights` the brightness of each corner of each triangle. */
  fill(layer: Layer, screen: Float64Array, scale: ColourScale | undefined, lights?: Float32Array): void {
    const { cells, values } = layer;
    const { corners, density, frame } = this;
    for (let t = 0; t < cells.length; t += 3) {
      const a = 3 * cells[t];
      const b = 3 * cells[t + 1];
      const c = 3 * cells[t + 2];
      const turn =
        (screen[b] - screen[a]) * (screen[c + 1] - screen[a + 1]) -
        (screen[c] - screen[a]) * (screen[b + 1] - screen[a + 1]);
      if (!(layer.backdrop ? turn > 0 : Math.abs(turn) > 0)) continue;
      const ya = screen[a + 1];
      const yb = screen[b + 1];
      const yc = screen[c + 1];
      for (let v = 0; v < 3; v++) {
        const point = cells[t + v];
        const rank = v === 0 ? +(ya > yb) + +(ya > yc) : v === 1 ? +(yb >= ya) + +(yb > yc) : +(yc >= ya) + +(yc >= yb);
        corners[5 * rank] = (screen[3 * point] - frame.x) * density - 0.5;
        corners[5 * rank + 1] = (screen[3 * point + 1] - frame.y) * density - 0.5;
        corners[5 * rank + 2] = layer.backdrop ? FAR / 2 : screen[3 * point + 2];
        corners[5 * rank + 3] = values ? values[point] : NaN;
        corners[5 * rank + 4] = lights ? lights[t + v] : 1;
      }
      this.fillTriangle(layer.colour, values && scale);
    }
  }

  private fillTriangle(plain: Colour, scale?: ColourScale): void {
    const { corners: p, width, words, depths, values } = this;
    const { 0: x0, 1: y0, 5: x1, 6: y1, 10: x2, 11: y2 } = p;
    const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
    for (let y = Math.max(0, Math.ceil(y0)); y < y2 && y < this.height; y++) {
      const long = x0 + ((x2 - x0) * (y - y0)) / (y2 - y0);
      const short = y < y1 ? x0 + ((x1 - x0) * (y - y0)) / (y1 - y0) : x1 + ((x2 - x1) * (y - y1)) / (y2 - y1);
      const end = Math.min(width, Math.max(long, short));
      for (let x = Math.max(0, Math.ceil(Math.min(long, short))); x < end; x++) {
        const s = ((x - x0) * (y2 - y0) - (x2 - x0) * (y - y0)) / area;
        const t = ((x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)) / area;
        const depth = Math.fround(p[2] + s * (p[7] - p[2]) + t * (p[12] - p[2]));
        const at = y * width + x;
        if (depth < depths[at]) continue;
        depths[at] = depth;
        const value = p[3] + s * (p[8] - p[3]) + t * (p[13] - p[3]);
        if (values) values[at] = value;
        words[at] = lit(scale ? scale.colourOf(value) : plain, p[4] + s * (p[9] - p[4]) + t * (p[14] - p[4]));
      }
    }
  }

  /** Whether no face hides a point of the figure. A line on a slanted face is nearer than one of the pixels around it. */
  shows(x: number, y: number, depth: number): boolean {
    const { width, height, depths } = this;
    const [column, row] = [
      Math.floor((x - this.frame.x) * this.density),
      Math.floor((y - this.frame.y) * this.density),
    ];
    if (column < 1 || row < 1 || column >= width - 1 || row >= height - 1) return true;
    const at = row * width + column;
    return depth + 0.5 >= Math.min(depths[at], depths[at - 1], depths[at + 1], depths[at - width], depths[at + width]);
  }

  /** For lines that are too many to be paths: blends one in, at most a pixel wide. */
  blendLine(from: ArrayLike<number>, at: number, colour: Colour, opacity: number): void {
    const { density, frame, width, height } = this;
    const [x, y] = [(from[at] - frame.x) * density, (from[at + 1] - frame.y) * density];
    const [dx, dy] = [(from[at + 2] - from[at]) * density, (from[at + 3] - from[at + 1]) * density];
    const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)));
    for (let step = 0.5; step < steps; step++) {
      const row = Math.max(0, Math.min(height - 1, Math.floor(y + (dy * step) / steps)));
      this.blend(row * width + Math.max(0, Math.min(width - 1, Math.floor(x + (dx * step) / steps))), colour, opacity);
    }
  }

  /** Lays a translucent colour over a pixel. */
  blend(at: number, colour: Colour, opacity: number): void {
    const { pixels } = this;
    const alpha = opacity + (pixels[4 * at + 3] / 255) * (1 - opacity);
    for (let c = 0; c < 3; c++)
      pixels[4 * at + c] += ((((colour >> (16 - 8 * c)) & 255) - pixels[4 * at + c]) * opacity) / alpha;
    pixels[4 * at + 3] = 255 * alpha;
  }

  /** Makes this, the right eye's picture, an anaglyph with the left eye's: red is the brightness that the left one sees. */
  mergeLeftEye({ pixels: left }: Raster): void {
    const { pixels } = this;
    const onWhite = (from: Uint8ClampedArray, at: number, c: number): number =>
      255 - ((255 - from[at + c]) * from[at + 3]) / 255;
    const brightness = (from: Uint8ClampedArray, at: number): number =>
      0.3 * onWhite(from, at, 0) + 0.59 * onWhite(from, at, 1) + 0.11 * onWhite(from, at, 2);
    for (let at = 0; at < pixels.length; at += 4) {
      if (pixels[at + 3] === 0 && left[at + 3] === 0) continue;
      // Both eyes must see about the same brightness, so the colours are half faded.
      const gray = brightness(pixels, at);
      pixels[at] = brightness(left, at);
      for (let c = 1; c < 3; c++) pixels[at + c] = (onWhite(pixels, at, c) + gray) / 2;
      pixels[at + 3] = 255;
    }
  }

  /** What is drawn at a point of the figure, if anything but a backdrop is. */
  probe(x: number, y: number): { value?: number; depth: number } | undefined {
    const [column, row] = [
      Math.floor((x - this.frame.x) * this.density),
      Math.floor((y - this.frame.y) * this.density),
    ];
    const at = row * this.width + column;
    if (column < 0 || column >= this.width || !(this.depths[at] > FAR / 4)) return undefined;
    return { value: this.values?.[at], depth: this.depths[at] };
  }
}

/** As an opaque RGBA pixel. */
function lit(colour: Colour, light: number): number {
  const share = Math.round(256 * Math.min(light, 1));
  return (
    0xff000000 |
    ((((colour & 255) * share) >> 8) << 16) |
    (((((colour >> 8) & 255) * share) >> 8) << 8) |
    (((colour >> 16) * share) >> 8)
  );
}
