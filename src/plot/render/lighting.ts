import { onLargePages } from "../../base/pages.ts";
import { newArray } from "../../kernels/heap.ts";
import type { Layer } from "../scene/scene.ts";
import { unitNormal } from "../scene/skin/patches.ts";

const SMOOTH = Math.cos((25 * Math.PI) / 180);
/** A corner of a triangle has the mean normal around its point, or across a crease the triangle's own. */
interface Normals {
  readonly own: Float64Array;
  readonly means: Float64Array;
  readonly creased: Uint8Array;
}

const known = new WeakMap<Layer, Normals>();

function normalsOf({ points, cells }: Layer): Normals {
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
  for (let at = 0; at < means.length; at += 3) {
    const length = Math.sqrt(means[at] * means[at] + means[at + 1] * means[at + 1] + means[at + 2] * means[at + 2]);
    for (let c = at; c < at + 3 && length > 0; c++) means[c] /= length;
  }
  const creased = new Uint8Array(points.length / 3);
  for (let t = 0; t < cells.length; t += 3)
    for (let v = t; v < t + 3; v++) if (!(Math.abs(agreement(t, 3 * cells[v])) > SMOOTH)) creased[cells[v]] = 1;
  return { own, means, creased };
}

/** The brightness of each corner, lit from above the eye's left. Colours that stand for values are shaded less. */
export function lightsOf(layer: Layer, [right, up, towards]: number[][]): Float32Array {
  const normals = known.get(layer) ?? normalsOf(layer);
  known.set(layer, normals);
  const light = Float64Array.from(towards, (along, c) => 0.86 * along + 0.42 * up[c] - 0.29 * right[c]);
  return shaded(layer.cells, normals, light, layer.backdrop ? 0.94 : layer.values ? 0.68 : 0.66);
}

function shaded(
  cells: Int32Array,
  { own, means, creased }: Normals,
  light: Float64Array,
  ambient: number,
): Float32Array {
  const lights = onLargePages(new Float32Array(cells.length));
  for (let v = 0; v < cells.length; v++) {
    const normals = creased[cells[v]] ? own : means;
    const at = creased[cells[v]] ? v - (v % 3) : 3 * cells[v];
    lights[v] =
      ambient +
      (1 - ambient) * 1.15 * Math.abs(light[0] * normals[at] + light[1] * normals[at + 1] + light[2] * normals[at + 2]);
  }
  return lights;
}
