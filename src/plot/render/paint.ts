import { hex } from "../scene/colours.ts";
import { type Bitmap, baseline, FONT, type Mark, trace } from "./marks.ts";

/** Draws on a browser's canvas, or on one that acts like it. */
export function paint(
  context: CanvasRenderingContext2D,
  marks: readonly Mark[],
  imageOf: (bitmap: Bitmap) => CanvasImageSource,
): void {
  context.lineCap = "round";
  context.lineJoin = "round";
  for (const mark of marks) {
    context.globalAlpha = mark.kind === "lines" ? (mark.opacity ?? 1) : 1;
    if (mark.kind === "bitmap")
      context.drawImage(imageOf(mark.bitmap), mark.place.x, mark.place.y, mark.place.width, mark.place.height);
    else if (mark.kind === "lines") {
      context.strokeStyle = hex(mark.colour);
      context.lineWidth = mark.width;
      context.setLineDash(mark.dash ? [mark.dash, mark.dash] : []);
      context.beginPath();
      let steps = 0;
      trace(mark.segments, (x, y, isMove) => {
        // The time to stroke a path grows faster than its length.
        if (++steps % 2000 === 0 && !isMove) {
          context.lineTo(x, y);
          context.stroke();
          context.beginPath();
          context.moveTo(x, y);
        } else if (isMove) context.moveTo(x, y);
        else context.lineTo(x, y);
      });
      context.stroke();
    } else {
      context.fillStyle = hex(mark.colour);
      if (mark.kind === "box") context.fillRect(mark.place.x, mark.place.y, mark.place.width, mark.place.height);
      else {
        context.font = `${mark.size}px "${FONT}", Verdana, sans-serif`;
        context.textAlign = mark.align;
        context.fillText(mark.text, mark.x, baseline(mark.y, mark.size));
      }
    }
  }
}
