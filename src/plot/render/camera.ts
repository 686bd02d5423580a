import { dot, type Vector } from "../../base/vectors.ts";
import { newArray } from "../../kernels/heap.ts";
import { type Scene, type View, viewAxes } from "../scene/scene.ts";

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** The largest rectangle amid another whose height is that many times its width. */
function inProportion({ x, y, width, height }: Rectangle, aspect: number): Rectangle {
  const own = Math.min(width, height / aspect);
  return {
    x: x + (width - own) / 2,
    y: y + (height - own * aspect) / 2,
    width: Math.round(own),
    height: Math.round(own * aspect),
  };
}

/** A parallel projection onto pixels, with y downwards and depth towards the eye. */
export class Camera {
  readonly axes: number[][];
  /** Pixels for each unit along the three axes of the view. */
  readonly scales: number[];
  /** The part of the room that the picture takes. */
  readonly frame: Rectangle;
  /** What may be drawn on: the frame, or for a solid that is enlarged or moved the whole page. */
  readonly canvas: Rectangle;
  readonly centre: Vector;
  private readonly middle: number[];
  private readonly stretch: Vector;

  /** A picture that is enlarged or moved takes the whole room, whatever the proportions of the scene. */
  constructor(
    { kind, bounds, isTight, stretch = [1, 1, 1], aspect }: Scene,
    view: View,
    { room: given, page }: { room: Rectangle; page: Rectangle },
  ) {
    this.stretch = stretch;
    const room = aspect ? inProportion(given, aspect) : given;
    const fills = view.zoom !== 1 || view.centre !== undefined;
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
    this.centre = min.map((x, c) => view.centre?.[c] ?? (x + max[c]) / 2);
    const sides = min.map((x, c) => (max[c] - x) * stretch[c]);
    const spans = this.axes.map((axis) => dot(axis.map(Math.abs), sides));
    const size = Math.hypot(...sides) || 1;
    const margin = isTight && kind !== "solid" ? 0 : 1;
    let [across, up] = spans.map((span) => span + 0.05 * size * margin);
    if (kind === "graph") [across, up] = [(sides[0] || 1) * (1 + 0.04 * margin), (sides[1] || 1) * (1 + 0.08 * margin)];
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
    this.canvas = fills && kind === "solid" ? page : this.frame;
    this.middle = [this.frame.x + width / 2, this.frame.y + height / 2];
  }

  /** The same camera, moved around the vertical of the picture by that many degrees to the right. */
  turned(degrees: number): Camera {
    const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
    const [right, up, towards] = this.axes;
    const axes = [right.map((x, c) => cos * x - sin * towards[c]), up, towards.map((x, c) => cos * x + sin * right[c])];
    return Object.assign(Object.create(Camera.prototype), this, { axes });
  }

  project(points: ArrayLike<number>): Float64Array {
    const screen = newArray(Float64Array, points.length);
    const rows = this.axes.flatMap((axis, row) => [
      ...axis.map((x, c) => x * this.stretch[c] * this.scales[row] * (row === 1 ? -1 : 1)),
      this.middle[row] ?? 0,
    ]);
    transform(points, Float64Array.from(this.centre), Float64Array.from(rows), screen);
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
        ) /
          this.stretch[c],
    );
  }
}

/** Each of the three `rows` has a factor for each coordinate from the centre, and an offset. */
function transform(points: ArrayLike<number>, centre: Float64Array, rows: Float64Array, out: Float64Array): void {
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i] - centre[0];
    const y = points[i + 1] - centre[1];
    const z = points[i + 2] - centre[2];
    for (let row = 0, at = 0; row < 3; row++, at += 4)
      out[i + row] = rows[at + 3] + rows[at] * x + rows[at + 1] * y + rows[at + 2] * z;
  }
}
