import { formatReal } from "../../text/format-real.ts";
import { defaultView, type View } from "../render/camera.ts";
import { Figure } from "../render/figure.ts";
import type { Bitmap } from "../render/marks.ts";
import { paint } from "../render/paint.ts";
import type { Scene } from "../scene/scene.ts";
import { probe } from "./probe.ts";

function canvasOf({ width, height, pixels }: Bitmap): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(pixels, width, height), 0, 0);
  return canvas;
}

/** The canvas, and the pointer on it. It is drawn by the code of the figures, so it needs no graphics card. */
export class Stage {
  private view: View;
  private figure?: Figure;
  private isQueued = false;
  private settling?: number;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly readout: Element,
    private readonly sceneNow: () => Scene,
    private readonly size?: [number, number],
  ) {
    this.view = defaultView(sceneNow());
    canvas.addEventListener("pointerdown", ({ pointerId }) => canvas.setPointerCapture(pointerId));
    canvas.addEventListener("pointermove", (event) => (event.buttons ? this.drag(event) : this.read(event)));
    canvas.addEventListener("click", (event) => this.read(event));
    canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    canvas.addEventListener("dblclick", () => this.reset());
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    new ResizeObserver(() => this.redraw()).observe(canvas.parentElement ?? canvas);
    this.draw(2);
  }

  reset(): void {
    this.view = defaultView(this.sceneNow());
    this.redraw();
  }

  /** Coarsely at once, and finely when the user pauses. */
  redraw(): void {
    window.clearTimeout(this.settling);
    this.settling = window.setTimeout(() => this.draw(2), 200);
    if (this.isQueued) return;
    this.isQueued = true;
    requestAnimationFrame(() => {
      this.isQueued = false;
      this.draw(1);
    });
  }

  private draw(density: number): void {
    const { canvas, view } = this;
    const { clientWidth, clientHeight } = canvas.parentElement ?? canvas;
    const [width, height] = this.size ?? [Math.max(clientWidth, 200), Math.max(clientHeight, 200)];
    const context = canvas.getContext("2d");
    if (!context) return;
    this.figure = new Figure(this.sceneNow(), { width, height, interactive: { view, density } });
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    context.scale(devicePixelRatio, devicePixelRatio);
    paint(context, this.figure.marks, canvasOf);
  }

  private drag({ movementX, movementY, shiftKey, buttons }: PointerEvent): void {
    const { view } = this;
    if (this.figure?.scene.kind === "solid" && !shiftKey && buttons === 1) {
      view.azimuth -= 0.4 * movementX;
      view.elevation = Math.max(-90, Math.min(90, view.elevation + 0.4 * movementY));
    } else view.pan = [view.pan[0] + movementX, view.pan[1] + movementY];
    this.redraw();
  }

  /** The point under the pointer stays there. */
  private zoom(event: WheelEvent): void {
    event.preventDefault();
    const { view, figure } = this;
    if (!figure) return;
    const { x, y, width, height } = figure.camera.frame;
    const factor = Math.max(0.2, Math.min(1e6, view.zoom * Math.exp(-0.0015 * event.deltaY))) / view.zoom;
    const [dx, dy] = [event.offsetX - x - width / 2, event.offsetY - y - height / 2];
    view.pan = [dx + (view.pan[0] - dx) * factor, dy + (view.pan[1] - dy) * factor];
    view.zoom *= factor;
    this.redraw();
  }

  private read({ offsetX, offsetY }: MouseEvent): void {
    const found = this.figure && probe(this.figure, offsetX, offsetY);
    const place = `(${found?.point.map((x) => formatReal(x, 4)).join(", ")})`;
    this.readout.textContent = !found
      ? "\u00a0"
      : found.value === undefined
        ? place
        : `value ${formatReal(found.value, 5)} at ${place}`;
  }
}
