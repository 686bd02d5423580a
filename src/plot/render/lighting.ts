import { onLargePages } from "../../base/pages.ts";
import { newArray } from "../../kernels/heap.ts";
import type { Layer } from "../scene/scene.ts";
import { unitNormal } from "../scene/skin/patches.ts";

const SMOOTH = Math.cos((25 * Math.PI) / 180);
const known = new WeakMap<Layer, Float32Array>();

/** A normal for each corner of each triangle: the mean around the point, or across a crease the triangle's own. */
function cornerNormals({ points, cells }: Layer): Float32Array {
  const [own, means] = [newArray(Float64Array, cells.length), newArray(Float64Array, points.length)];
  const agreement = (t: number, at: number): number =>
    own[t] * means[at] + own[t + 1] * means[at + 1] + own[t + 2] * means[at + 2];
  for (let t = 0; t < cells.length; t += 3) {
    unitNormal(points, cells[t], cells[t + 1], cells[t + 2], own, t);
    for (let v = t; v < t + 3; v++) {
      const sign = agreement(t, 3 * cells[v]) < -0.5 ? -1 : 1;
      for (let c = 0; c < 3; c++) means[3 * cells[v] + c] += sign * own[t + c];
    }
  }
  const creased = new Uint8Array(points.length / 3);
  const lengthAt = (at: number): number => Math.sqrt(means[at] ** 2 + means[at + 1] ** 2 + means[at + 2] ** 2);
  for (let v = 0; v < cells.length; v++) {
    if (!(Math.abs(agreement(v - (v % 3), 3 * cells[v])) > SMOOTH * lengthAt(3 * cells[v]))) creased[cells[v]] = 1;
  }
  const normals = onLargePages(new Float32Array(3 * cells.length));
  for (let v = 0; v < cells.length; v++) {
    const length = lengthAt(3 * cells[v]);
    for (let c = 0; c < 3; c++)
      normals[3 * v + c] = creased[cells[v]] ? own[v - (v % 3) + c] : means[3 * cells[v] + c] / length;
  }
  return normals;
}

/** The brightness of each corner, lit from above the eye's left. Colours that stand for values are shaded less. */
export function lightsOf(layer: Layer, [right, up, towards]: number[][]): Float32Array {
  const normals = known.get(layer) ?? cornerNormals(layer);
  known.set(layer, normals);
  const [x, y, z] = towards.map((along, c) => 0.86 * along + 0.42 * up[c] - 0.29 * right[c]);
  const ambient = layer.backdrop ? 0.94 : layer.values ? 0.68 : 0.66;
  const lights = new Float32Array(layer.cells.length);
  for (let v = 0; v < lights.length; v++) {
    lights[v] =
      ambient + (1 - ambient) * 1.15 * Math.abs(x * normals[3 * v] + y * normals[3 * v + 1] + z * normals[3 * v + 2]);
  }
  return lights;
}
