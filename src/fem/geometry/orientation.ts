import { remark } from "../../base/remarks.ts";
import { blockIndexOf } from "../../mesh/blocks.ts";
import { consistentSigns } from "../../mesh/connectivity/surface-signs.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { TRIANGLE } from "../../mesh/reference/shapes.ts";
import { ElementMap, elementMaps } from "./element-map.ts";

/** For each element of a curve or surface: the sign that makes its normal agree with those around it. */
export function normalSigns(mesh: Mesh, given: Int8Array = new Int8Array(mesh.elementCount).fill(1)): Int8Array {
  if (mesh.elementDimension === 0) return given;
  const maps = elementMaps(mesh);
  const sizeOf = (element: number): number => {
    const { shape, centre } = maps[blockIndexOf(mesh.elements, element)];
    return Math.abs(ElementMap.at(maps, element, centre).jacobian()) * (shape === TRIANGLE ? 0.5 : 1);
  };
  const { signs, turnedCount } = consistentSigns(mesh, given, sizeOf);
  if (turnedCount > 0)
    remark(
      `${mesh.name} has cells that face both ways: turned ${turnedCount} of ${mesh.elementCount} to agree with the others`,
    );
  return signs;
}

const known = new WeakMap<Mesh, Int8Array>();

/** The same for a mesh by itself, found once. */
export function ownNormalSigns(mesh: Mesh): Int8Array {
  const signs = known.get(mesh) ?? normalSigns(mesh);
  known.set(mesh, signs);
  return signs;
}
