import { hex } from "../scene/colours/colours.ts";
import { type Bitmap, baseline, dropOf, FONT, type Mark, SCRIPT_SIZE, shownRuns, trace } from "./marks.ts";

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
      context.setLineDash([...(mark.dashes ?? [])]);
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
      else write(context, mark);
    }
  }
}

function write(
  context: CanvasRenderingContext2D,
  { text, x, y, size, align, isUpright }: Mark & { kind: "text" },
): void {
  const runs = shownRuns(text);
  const setFont = (level: number): void => {
    context.font = `${size * (level ? SCRIPT_SIZE : 1)}px "${FONT}", Verdana, sans-serif`;
  };
  const widths = runs.map((run) => {
    setFont(run.level);
    return context.measureText(run.text).width;
  });
  context.save();
  context.translate(x, y);
  if (isUpright) context.rotate(-Math.PI / 2);
  context.textAlign = "left";
  let at = -widths.reduce((a, b) => a + b, 0) * { left: 0, center: 0.5, right: 1 }[align];
  for (const [i, run] of runs.entries()) {
    setFont(run.level);
    context.fillText(run.text, at, baseline(size * dropOf(run.level), size));
    at += widths[i];
  }
  context.restore();
}
