import { escapeMarkup } from "../../text/markup.ts";
import { hex } from "../scene/colours.ts";
import type { Rectangle } from "./camera.ts";
import type { Figure } from "./figure.ts";
import { type Bitmap, baseline, FONT, type Mark, trace } from "./marks.ts";

const short = (x: number): number => Math.round(100 * x) / 100;
const placed = ({ x, y, width, height }: Rectangle): string =>
  `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;
const ANCHORS = { left: "start", center: "middle", right: "end" };

/** Text stays text, so that it can be edited. */
export function svgOf({ width, height, marks }: Figure, pngUrl: (bitmap: Bitmap) => string): string {
  const element = (mark: Mark): string => {
    switch (mark.kind) {
      case "bitmap":
        return `<image ${placed(mark.place)} preserveAspectRatio="none" xlink:href="${pngUrl(mark.bitmap)}"/>`;
      case "box":
        return `<rect ${placed(mark.place)} fill="${hex(mark.colour)}"/>`;
      case "text": {
        const position = `x="${short(mark.x)}" y="${short(baseline(mark.y, mark.size))}" text-anchor="${ANCHORS[mark.align]}"`;
        return `<text ${position} font-size="${short(mark.size)}" fill="${hex(mark.colour)}">${escapeMarkup(mark.text)}</text>`;
      }
      default: {
        const steps: string[] = [];
        trace(mark.segments, (x, y, isMove) => steps.push(`${isMove ? "M" : "L"}${short(x)} ${short(y)}`));
        const stroke = `stroke="${hex(mark.colour)}" stroke-width="${short(mark.width)}" stroke-opacity="${mark.opacity ?? 1}"`;
        const dashes = mark.dash ? ` stroke-dasharray="${short(mark.dash)}"` : "";
        return `<path fill="none" ${stroke}${dashes} d="${steps.join("")}"/>`;
      }
    }
  };
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">
${marks.map(element).join("\n")}
</svg>
`;
}
