import { createRequire } from "node:module";
import { type Canvas, createCanvas, GlobalFonts, ImageData, PDFDocument } from "@napi-rs/canvas";
import type { Figure } from "./figure.ts";
import { type Bitmap, FONT } from "./marks.ts";
import type { BuiltInFormat } from "./options.ts";
import { paint } from "./paint.ts";
import { svgOf } from "./svg.ts";

// A cluster may have no fonts, and the canvas would then draw no text and say nothing.
GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), FONT);

function canvasOf({ width, height, pixels }: Bitmap): Canvas {
  const canvas = createCanvas(width, height);
  canvas.getContext("2d").putImageData(new ImageData(pixels, width, height), 0, 0);
  return canvas;
}

export function encodeImage(figure: Figure, format: BuiltInFormat): Uint8Array {
  const { width, height, marks } = figure;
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
