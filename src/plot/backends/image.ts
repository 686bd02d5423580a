import { createRequire } from "node:module";
import type { Canvas } from "@napi-rs/canvas";
import { applyPalette, GIFEncoder, quantize } from "gifenc/dist/gifenc.esm.js";
import { sameItems } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import type { Figure } from "../render/figure.ts";
import { type Bitmap, FONT, shownRuns } from "../render/marks.ts";
import { paint } from "../render/paint.ts";
import { svgOf } from "../render/svg.ts";
import type { BuiltInFormat } from "../scene/options.ts";
import { jpegWithDpi, pngWithDpi } from "./resolution.ts";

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

const textOf = ({ marks }: Figure): string =>
  marks.flatMap((mark) => (mark.kind === "text" ? shownRuns(mark.text).map(({ text }) => text) : [])).join("");

function libraryFor(figure: Figure): typeof import("@napi-rs/canvas") {
  // Ours has Latin, Greek, Cyrillic and mathematical signs.
  return canvasLibrary(/[^ -\u052f\u2000-\u22ff]/.test(textOf(figure)));
}

/** A character that no font has is drawn just as one that Unicode does not have. */
function noteMissingCharacters(figure: Figure, note?: Note): void {
  const unusual = new Set(textOf(figure).replace(/[ -\u017f\s\p{Cf}]/gu, ""));
  if (unusual.size === 0 || !note) return;
  const context = libraryFor(figure).createCanvas(32, 32).getContext("2d");
  context.font = `20px "${FONT}", Verdana, sans-serif`;
  const shapeOf = (character: string): Uint8ClampedArray => {
    context.clearRect(0, 0, 32, 32);
    context.fillText(character, 4, 24);
    return context.getImageData(0, 0, 32, 32).data;
  };
  const unknown = shapeOf("\u{10fffd}");
  const missing = [...unusual].filter((character) => sameItems(shapeOf(character), unknown));
  if (missing.length > 0)
    note(
      `the font lacks ${missing.join(" ")}, for which the picture has a box; svg and html use the fonts of the reader`,
    );
}

function drawOn(context: unknown, { marks }: Figure): void {
  paint(context as CanvasRenderingContext2D, marks, (bitmap) => canvasOf(bitmap) as unknown as CanvasImageSource);
}

function painted(figure: Figure): Canvas {
  const canvas = libraryFor(figure).createCanvas(figure.width, figure.height);
  drawOn(canvas.getContext("2d"), figure);
  return canvas;
}

export function encodeImage(figure: Figure, format: BuiltInFormat, note?: Note): Uint8Array {
  const { width, height, dpi } = figure;
  if (format === "gif") return encodeAnimation([figure], note);
  if (format === "svg") return Buffer.from(svgOf(figure, (bitmap) => canvasOf(bitmap).toDataURL("image/png")));
  noteMissingCharacters(figure, note);
  if (format !== "pdf") {
    const image = format === "png" ? painted(figure).toBuffer("image/png") : painted(figure).toBuffer("image/jpeg", 93);
    return dpi ? (format === "png" ? pngWithDpi : jpegWithDpi)(image, dpi) : image;
  }
  const document = new (libraryFor(figure).PDFDocument)({ creator: "rheokit" });
  const pointsInPixel = 72 / (dpi ?? 72);
  const context = document.beginPage(width * pointsInPixel, height * pointsInPixel);
  context.scale(pointsInPixel, pointsInPixel);
  drawOn(context, figure);
  document.endPage();
  return document.close();
}

const FRAME_MILLISECONDS = 200;

/** A GIF that loops. */
export function encodeAnimation(figures: Iterable<Figure>, note?: Note): Uint8Array {
  const encoder = GIFEncoder();
  for (const figure of figures) {
    noteMissingCharacters(figure, note);
    const { width, height } = figure;
    const { data } = painted(figure).getContext("2d").getImageData(0, 0, width, height);
    const palette = quantize(data, 256);
    encoder.writeFrame(applyPalette(data, palette), width, height, { palette, delay: FRAME_MILLISECONDS });
  }
  encoder.finish();
  return encoder.bytes();
}
