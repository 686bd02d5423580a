import { createRequire } from "node:module";
import type { Canvas } from "@napi-rs/canvas";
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

export function encodeImage(figure: Figure, format: BuiltInFormat): Uint8Array {
  const { width, height, marks } = figure;
  // Ours has Latin, Greek, Cyrillic and mathematical signs.
  const isForeign = marks.some((mark) => mark.kind === "text" && /[^ -\u052f\u2000-\u22ff]/.test(mark.text));
  const { createCanvas, PDFDocument } = canvasLibrary(isForeign);
  const drawOn = (context: unknown): void =>
    paint(context as CanvasRenderingContext2D, marks, (bitmap) => canvasOf(bitmap) as unknown as CanvasImageSource);
  if (format === "svg") return Buffer.from(svgOf(figure, (bitmap) => canvasOf(bitmap).toDataURL("image/png")));
  if (format === "pdf") {
    const document = new PDFDocument({ creator: "rheokit" });
    drawOn(document.beginPage(width, height));
    document.endPage();
    return document.close();
  }
  const canvas = createCanvas(width, height);
  drawOn(canvas.getContext("2d"));
  return format === "png" ? canvas.toBuffer("image/png") : canvas.toBuffer("image/jpeg", 93);
}
