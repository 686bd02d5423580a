import { sameItems } from "../../base/arrays.ts";
import { formatReal } from "../../text/format-real.ts";
import { Camera } from "../render/camera.ts";
import { Figure } from "../render/figure.ts";
import { renderLayers } from "../render/layers.ts";
import type { Bitmap } from "../render/marks.ts";
import { paint } from "../render/paint.ts";
import { hex, WHITE } from "../scene/colours/colours.ts";
import { type Scene, type View, viewOf } from "../scene/scene.ts";
import { draftOf } from "./draft.ts";
import { listenToGestures, type Moves } from "./gestures.ts";
import { probe } from "./probe.ts";

/** The colour bar is painted again at each step of a drag. */
const canvases = new WeakMap<Bitmap, HTMLCanvasElement>();

function canvasOf(bitmap: Bitmap): HTMLCanvasElement {
  const { width, height, pixels } = bitmap;
  const known = canvases.get(bitmap);
  if (known) return known;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(pixels, width, height), 0, 0);
  canvases.set(bitmap, canvas);
  return canvas;
}

/** The hand rests after this long, and the full picture is drawn. */
const REST_MILLISECONDS = 200;
/** About how many pixels a solid that is being turned may fill. */
const DRAFT_PIXELS = 26_000;

/** The canvas. It is drawn by the code of the figures, so it needs no graphics card, and with less while it moves. */
export class Stage implements Moves {
  private view: View;
  private figure: Figure;
  /** Of a solid, its draft. Of a flat picture, its pixels as they were last drawn in full. */
  private standIn?: Scene | HTMLCanvasElement;
  private isQueued = false;
  private isStale = false;
  private settling?: number;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly sceneNow: () => Scene,
    private readonly listeners: {
      size?: [number, number];
      drawn(figure: Figure, view: View): void;
      /** `tip` is the value alone, and where the pointer is. */
      pointed(text: string, tip?: { text: string; x: number; y: number }): void;
    },
  ) {
    this.view = this.firstView();
    this.figure = this.draw(2);
    listenToGestures(canvas, this);
    new ResizeObserver(() => {
      if (!sameItems(this.size, [this.figure.width, this.figure.height])) this.redraw();
    }).observe(canvas.parentElement ?? canvas);
  }

  /** With a centre, the picture takes all the room. */
  private firstView(): View {
    const { view = viewOf({}) } = this.sceneNow();
    return { ...view, centre: view.centre ?? [] };
  }

  private get size(): [number, number] {
    const { clientWidth, clientHeight } = this.canvas.parentElement ?? this.canvas;
    return this.listeners.size ?? [Math.max(clientWidth, 200), Math.max(clientHeight, 200)];
  }

  private cameraFor(view: View): Camera {
    return new Camera(this.figure.scene, view, this.figure.layout);
  }

  reset(): void {
    this.view = this.firstView();
    this.redraw();
  }

  /** After the scene or the size has changed. */
  redraw(): void {
    this.isStale = true;
    this.queue();
  }

  drag(dx: number, dy: number, isPlain: boolean): void {
    const { view } = this;
    const camera = this.cameraFor(view);
    if (this.figure.scene.kind === "solid" && isPlain) {
      const turned = {
        ...view,
        azimuth: view.azimuth - 0.4 * dx,
        elevation: Math.max(-90, Math.min(90, view.elevation + 0.4 * dy)),
      };
      // A solid keeps its size as it turns, though the fit to the frame changes.
      this.view = { ...turned, zoom: (view.zoom * camera.scales[0]) / this.cameraFor(turned).scales[0] };
    } else {
      const { x, y, width, height } = camera.frame;
      this.view = { ...view, centre: camera.unproject(x + width / 2 - dx, y + height / 2 - dy) };
    }
    this.queue();
  }

  /** The point under the pointer stays there. */
  zoom(wanted: number, x: number, y: number): void {
    const { view } = this;
    const camera = this.cameraFor(view);
    const zoom = Math.max(0.2, Math.min(1e6, view.zoom * wanted));
    const fixed = camera.unproject(x, y);
    this.view = {
      ...view,
      zoom,
      centre: camera.centre.map((middle, c) => fixed[c] + ((middle - fixed[c]) * view.zoom) / zoom),
    };
    this.queue();
  }

  point(x: number, y: number): void {
    const found = this.settling === undefined ? probe(this.figure, x, y) : undefined;
    const place = `(${found?.point.map((each) => formatReal(each, 4)).join(", ")})`;
    if (found?.value === undefined) this.listeners.pointed(found ? place : "\u00a0");
    else {
      const text = `${found.name ?? "value"} ${formatReal(found.value, 5)}`;
      this.listeners.pointed(`${text} at ${place}`, { text, x, y });
    }
  }

  /** The picture in full, whatever is going on. */
  settle(): void {
    window.clearTimeout(this.settling);
    this.settling = undefined;
    this.figure = this.draw(2);
  }

  private queue(): void {
    this.listeners.pointed("\u00a0");
    window.clearTimeout(this.settling);
    this.settling = window.setTimeout(() => this.settle(), REST_MILLISECONDS);
    if (this.isQueued) return;
    this.isQueued = true;
    requestAnimationFrame(() => {
      this.isQueued = false;
      if (this.isStale) this.figure = this.draw(1);
      else if (this.settling !== undefined) this.sketch();
    });
  }

  private context(): CanvasRenderingContext2D {
    const context = this.canvas.getContext("2d", { alpha: false });
    if (!context) throw new Error("the browser gives no canvas");
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    return context;
  }

  private draw(density: number): Figure {
    const {
      canvas,
      view,
      size: [width, height],
    } = this;
    const scene = this.sceneNow();
    const figure = new Figure(scene, { width, height, interactive: { view, density } });
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    paint(this.context(), figure.marks, canvasOf);
    if (scene.kind !== "solid") {
      this.standIn = Object.assign(document.createElement("canvas"), { width: canvas.width, height: canvas.height });
      this.standIn.getContext("2d", { alpha: false })?.drawImage(canvas, 0, 0);
    } else if (scene !== this.figure?.scene || !this.standIn) this.standIn = density > 1 ? draftOf(scene) : undefined;
    this.isStale = false;
    this.listeners.drawn(figure, view);
    return figure;
  }

  /** Of a flat picture, only the inside of the frame is drawn again. */
  private sketch(): void {
    const { figure } = this;
    const context = this.context();
    const camera = this.cameraFor(this.view);
    const { x, y, width, height } = camera.canvas;
    const { unit } = figure.layout;
    this.standIn ??= draftOf(figure.scene);
    context.fillStyle = hex(WHITE);
    context.globalAlpha = 1;
    context.imageSmoothingEnabled = false;
    if (!(this.standIn instanceof HTMLCanvasElement)) {
      context.fillRect(0, 0, figure.width, figure.height);
      const density = Math.min(1, Math.sqrt(DRAFT_PIXELS / (width * height)) * (this.standIn.volume ? 0.4 : 1));
      paint(context, [...renderLayers(this.standIn, camera, { density, unit }).marks, ...figure.legends], canvasOf);
      return;
    }
    const [left, top, , right, bottom] = camera.project([
      ...figure.camera.unproject(x + 1, y + 1),
      ...figure.camera.unproject(x + width - 1, y + height - 1),
    ]);
    context.save();
    context.beginPath();
    context.rect(x + 1, y + 1, width - 2, height - 2);
    context.fill();
    context.clip();
    const source = [x + 1, y + 1, width - 2, height - 2].map((length) => length * devicePixelRatio);
    context.drawImage(this.standIn, source[0], source[1], source[2], source[3], left, top, right - left, bottom - top);
    context.restore();
  }
}
