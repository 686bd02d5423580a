import { dot } from "../../base/vectors.ts";
import type { Scene } from "../scene/scene.ts";

export interface View {
  /** In degrees: around the z axis from the x axis, and above the xy plane. */
  azimuth: number;
  elevation: number;
  zoom: number;
  /** In pixels. */
  pan: [number, number];
}

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** To the right, up, and towards the eye. */
export function viewAxes({ azimuth, elevation }: View): number[][] {
  const [a, e] = [(azimuth * Math.PI) / 180, (elevation * Math.PI) / 180];
  return [
    [-Math.sin(a), Math.cos(a), 0],
    [-Math.sin(e) * Math.cos(a), -Math.sin(e) * Math.sin(a), Math.cos(e)],
    [Math.cos(e) * Math.cos(a), Math.cos(e) * Math.sin(a), Math.sin(e)],
  ];
}

/** From a corner, and from one that faces the plane of a cut. */
export function defaultView({ facing }: Pick<Scene, "facing">): View {
  const views = [25, -25].flatMap((elevation) =>
    [-55, -35, 35, 125, -125, -145].map((azimuth): View => ({ azimuth, elevation, zoom: 1, pan: [0, 0] })),
  );
  return views.find((view) => !facing || dot(viewAxes(view)[2], facing) > 0.4) ?? views[0];
}

/** A parallel projection onto pixels, with y downwards and depth towards the eye. */
export class Camera {
  readonly axes: number[][];
  /** Pixels for each unit along the three axes of the view. */
  readonly scales: number[];
  /** The part of the room that the picture takes. */
  readonly frame: Rectangle;
  private readonly centre: number[];
  private readonly middle: number[];

  /** `fills` keeps the frame as large as the room, whatever the proportions of the scene. */
  constructor({ kind, bounds }: Scene, view: View, room: Rectangle, fills: boolean) {
    this.axes =
      kind === "solid"
        ? viewAxes(view)
        : [
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, 1],
          ];
    const isEmpty = !bounds.min.every((x, c) => x <= bounds.max[c] && Number.isFinite(bounds.max[c] - x));
    const { min, max } = isEmpty ? { min: [0, 0, 0], max: [1, 1, 0] } : bounds;
    this.centre = min.map((x, c) => (x + max[c]) / 2);
    const sides = min.map((x, c) => max[c] - x);
    const spans = this.axes.map((axis) => dot(axis.map(Math.abs), sides));
    const size = Math.hypot(...sides) || 1;
    // A solid that is being turned keeps its size.
    let [across, up] = kind === "solid" && fills ? [size, size] : spans.map((span) => span + 0.05 * size);
    if (kind === "graph") [across, up] = [(sides[0] || 1) * 1.04, (sides[1] || 1) * 1.08];
    const fit = [room.width / across, room.height / up];
    const least = Math.min(...fit);
    const scales = kind === "graph" ? [...fit, 1] : [least, least, least];
    this.scales = scales.map((scale) => scale * view.zoom);
    const [width, height] = fills
      ? [room.width, room.height]
      : [Math.round(across * scales[0]), Math.round(up * scales[1])].map((side) => Math.max(side, 1));
    this.frame = {
      x: Math.round(room.x + (room.width - width) / 2),
      y: Math.round(room.y + (room.height - height) / 2),
      width,
      height,
    };
    this.middle = [this.frame.x + width / 2 + view.pan[0], this.frame.y + height / 2 + view.pan[1]];
  }

  project(points: ArrayLike<number>): Float64Array {
    const screen = new Float64Array(points.length);
    const [cx, cy, cz] = this.centre;
    for (let row = 0; row < 3; row++) {
      const [a, b, c] = this.axes[row].map((x) => x * this.scales[row] * (row === 1 ? -1 : 1));
      const offset = this.middle[row] ?? 0;
      for (let i = 0; i < points.length; i += 3)
        screen[i + row] = offset + a * (points[i] - cx) + b * (points[i + 1] - cy) + c * (points[i + 2] - cz);
    }
    return screen;
  }

  unproject(x: number, y: number, depth = 0): number[] {
    const along = [
      (x - this.middle[0]) / this.scales[0],
      (this.middle[1] - y) / this.scales[1],
      depth / this.scales[2],
    ];
    return this.centre.map(
      (start, c) =>
        start +
        dot(
          along,
          this.axes.map((axis) => axis[c]),
        ),
    );
  }
}
