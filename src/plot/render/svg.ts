import { escapeMarkup } from "../../text/markup.ts";
import { hex } from "../scene/colours/colours.ts";
import type { Label } from "../scene/label.ts";
import type { Rectangle } from "./camera.ts";
import type { Figure } from "./figure.ts";
import { type Bitmap, baseline, dropOf, FONT, type Mark, SCRIPT_SIZE, shownRuns, trace } from "./marks.ts";

const short = (x: number): number => Math.round(100 * x) / 100;
const placed = ({ x, y, width, height }: Rectangle): string =>
  `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;
const ANCHORS = { left: "start", center: "middle", right: "end" };

/** Not all programs know `baseline-shift`, so each run moves from where the last one ended. */
function spansOf(label: Label, size: number): string {
  const runs = shownRuns(label);
  if (typeof label === "string") return escapeMarkup(runs[0].text);
  return runs
    .map(({ text, level }, i) => {
      const drop = size * (dropOf(level) - dropOf(runs[i - 1]?.level ?? 0));
      return `<tspan dy="${short(drop)}"${level ? ` font-size="${short(SCRIPT_SIZE * size)}"` : ""}>${escapeMarkup(text)}</tspan>`;
    })
    .join("");
}

/** Text stays text, so that it can be edited. */
export function svgOf({ width, height, marks, dpi }: Figure, pngUrl: (bitmap: Bitmap) => string): string {
  const element = (mark: Mark): string => {
    switch (mark.kind) {
      case "bitmap":
        return `<image ${placed(mark.place)} preserveAspectRatio="none" xlink:href="${pngUrl(mark.bitmap)}"/>`;
      case "box":
        return `<rect ${placed(mark.place)} fill="${hex(mark.colour)}"/>`;
      case "text": {
        const position = `x="${short(mark.x)}" y="${short(baseline(mark.y, mark.size))}" text-anchor="${ANCHORS[mark.align]}"`;
        const turn = mark.isUpright ? ` transform="rotate(-90 ${short(mark.x)} ${short(mark.y)})"` : "";
        return `<text ${position}${turn} font-size="${short(mark.size)}" fill="${hex(mark.colour)}">${spansOf(mark.text, mark.size)}</text>`;
      }
      default: {
        const steps: string[] = [];
        trace(mark.segments, (x, y, isMove) => steps.push(`${isMove ? "M" : "L"}${short(x)} ${short(y)}`));
        const stroke = `stroke="${hex(mark.colour)}" stroke-width="${short(mark.width)}" stroke-opacity="${mark.opacity ?? 1}"`;
        const dashes = mark.dashes?.length ? ` stroke-dasharray="${mark.dashes.map(short).join(" ")}"` : "";
        return `<path fill="none" ${stroke}${dashes} d="${steps.join("")}"/>`;
      }
    }
  };
  const side = (pixels: number): string => (dpi ? `${short((72 * pixels) / dpi)}pt` : String(pixels));
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${side(width)}" height="${side(height)}" viewBox="0 0 ${width} ${height}" font-family="${FONT}, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">
${marks.map(element).join("\n")}
</svg>
`;
}
