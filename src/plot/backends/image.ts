import { createRequire } from "node:module";
import type { Canvas } from "@napi-rs/canvas";
import { applyPalette, GIFEncoder, quantize } from "gifenc/dist/gifenc.esm.js";
import type { Figure } from "../render/figure.ts";
import { type Bitmap, FONT } from "../render/marks.ts";
import { paint } from "../render/paint.ts";
import { svgOf } from "../render/svg.ts";
import type { BuiltInFormat } from "../scene/options.ts";

const load = createRequire(import.meta.url);
let library: typeof import("@napi-rs/canvas") | undefined;

/** A cluster may have no fonts, so one comes with the package. Scanning for the system's is slow, and done only on need. */
function canvasLibrary(needsSystemFonts = false): typeof import("@napi-rs/canvas") {
  if (library) return library;
  if (!needsSystemFonts) process.env.DISABLE_SYSTEM_FONTS_LOAD = "1";
  library = load("@napi-rs/canvas") as typeof import("@napi-rs/canvas");
  library.GlobalFonts.registerFromPath(load.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), FONT);
  return library;
}

function canvasOf({ width, height, pixels }: Bitmap): Canvas {
  const { createCanvas, ImageData } = canvasLibrary();
  const canvas = createCanvas(width, height);
  canvas.getContext("2d").putImageData(new ImageData(pixels, width, height), 0, 0);
  return canvas;
}

function libraryFor({ marks }: Figure): typeof import("@napi-rs/canvas") {
  // Ours has Latin, Greek, Cyrillic and mathematical signs.
  return canvasLibrary(marks.some((mark) => mark.kind === "text" && /[^ -\u052f\u2000-\u22ff]/.test(mark.text)));
}

function drawOn(context: unknown, { marks }: Figure): void {
  paint(context as CanvasRenderingContext2D, marks, (bitmap) => canvasOf(bitmap) as unknown as CanvasImageSource);
}

function painted(figure: Figure): Canvas {
  const canvas = libraryFor(figure).createCanvas(figure.width, figure.height);
  drawOn(canvas.getContext("2d"), figure);
  return canvas;
}

export function encodeImage(figure: Figure, format: BuiltInFormat): Uint8Array {
  if (format === "gif") return encodeAnimation([figure]);
  if (format === "svg") return Buffer.from(svgOf(figure, (bitmap) => canvasOf(bitmap).toDataURL("image/png")));
  if (format !== "pdf")
    return format === "png" ? painted(figure).toBuffer("image/png") : painted(figure).toBuffer("image/jpeg", 93);
  const document = new (libraryFor(figure).PDFDocument)({ creator: "rheokit" });
  drawOn(document.beginPage(figure.width, figure.height), figure);
  document.endPage();
  return document.close();
}

const FRAME_MILLISECONDS = 200;

/** A GIF that loops. */
export function encodeAnimation(figures: Iterable<Figure>): Uint8Array {
  const encoder = GIFEncoder();
  for (const figure of figures) {
    const { width, height } = figure;
    const { data } = painted(figure).getContext("2d").getImageData(0, 0, width, height);
    const palette = quantize(data, 256);
    encoder.writeFrame(applyPalette(data, palette), width, height, { palette, delay: FRAME_MILLISECONDS });
  }
  encoder.finish();
  return encoder.bytes();
}
