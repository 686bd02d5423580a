import { intList, realList } from "../../base/arrays.ts";
import { pointAt } from "../../base/vectors.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import type { PictureOptions } from "./options.ts";
import { CELL_SIZES, type Layer, type Scene } from "./scene.ts";

/** The bounds of a mesh or a scene, with x and y as the window has them. */
export function windowed({ min, max }: Bounds, window?: readonly number[]): Bounds {
  if (!window) return { min, max };
  return { min: [window[0], window[2], ...min.slice(2)], max: [window[1], window[3], ...max.slice(2)] };
}

/** The part of a layer that is over the window. */
export function clipped(layer: Layer, window: readonly number[]): Layer {
  const { kind, points, cells, values } = layer;
  const size = CELL_SIZES[kind];
  /** How far a point is inside side s of the window. */
  const depth = (coordinates: ArrayLike<number>, at: number, s: number): number =>
    (s % 2 === 0 ? 1 : -1) * (coordinates[at + (s >> 1)] - window[s]);
  const outsideBits = (point: number): number => {
    let bits = 0;
    for (let s = 0; s < 4; s++) if (!(depth(points, 3 * point, s) >= 0)) bits |= 1 << s;
    return bits;
  };
  const [own, ownValues, ownCells] = [realList(), realList(), intList()];
  const add = (corner: readonly number[]): number => {
    for (let c = 0; c < 3; c++) own.push(corner[c]);
    ownValues.push(corner[3]);
    return ownValues.length - 1;
  };
  const cornerAt = (point: number): number[] => [...pointAt(points, 3, point), values?.[point] ?? 0];
  const kept = new Int32Array(points.length / 3).fill(-1);
  for (let start = 0; start < cells.length; start += size) {
    let [all, any] = [15, 0];
    for (let v = start; v < start + size; v++) {
      all &= outsideBits(cells[v]);
      any |= outsideBits(cells[v]);
    }
    if (all !== 0) continue;
    if (any === 0 || kind === "arrows") {
      for (let v = start; v < start + size; v++) {
        if (kept[cells[v]] < 0) kept[cells[v]] = add(cornerAt(cells[v]));
        ownCells.push(kept[cells[v]]);
      }
      continue;
    }
    let corners = Array.from(cells.subarray(start, start + size), cornerAt);
    for (let s = 0; s < 4; s++) corners = cutAt(corners, (corner) => depth(corner, 0, s), size === 3);
    const numbers = corners.map(add);
    for (let v = size - 1; v < numbers.length; v++)
      for (const n of size === 3 ? [0, v - 1, v] : [0, v]) ownCells.push(numbers[n]);
  }
  return { ...layer, points: own.view(), cells: ownCells.view(), values: values && ownValues.view() };
}

/** Sutherland and Hodgman's step: the part of a polygon or a segment where `depth` is not negative. */
function cutAt(corners: number[][], depth: (corner: number[]) => number, isClosed: boolean): number[][] {
  return corners.flatMap((a, v) => {
    const b = isClosed ? corners[(v + 1) % corners.length] : (corners[v + 1] ?? a);
    const t = depth(a) / (depth(a) - depth(b));
    return [...(depth(a) >= 0 ? [a] : []), ...(depth(a) * depth(b) < 0 ? [a.map((x, c) => x + t * (b[c] - x))] : [])];
  });
}

/** A scene as seen through the window of the options, if it is one that has a window. */
export function throughWindow(scene: Scene, { window }: PictureOptions, dimension: number): Scene {
  if (!window || dimension === 3) return scene;
  const isLog = scene.kind === "graph" && scene.scale?.isLog;
  const sides = window.map((x, s) => (isLog && s > 1 ? Math.log10(x) : x));
  const labels = scene.labels?.map(({ text, places }) => ({
    text,
    places: places.filter(([x, y]) => x > sides[0] && x < sides[1] && y > sides[2] && y < sides[3]),
  }));
  return {
    ...scene,
    bounds: windowed(scene.bounds, sides),
    isTight: true,
    spots: scene.spots?.filter(({ point: [x, y] }) => x >= sides[0] && x <= sides[1] && y >= sides[2] && y <= sides[3]),
    labels,
    layers: scene.layers.map((layer) => clipped(layer, sides)),
  };
}
