import { reportStep } from "../base/progress.ts";
import type { ElementMap } from "../fem/geometry/element-map.ts";
import { elementMaps } from "../fem/geometry/element-map.ts";
import { quadrature } from "../fem/quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** `visit` gets the weight of the point on the mesh, and on the reference shape. */
export function forEachQuadraturePoint(
  mesh: Mesh,
  degree: number,
  visit: (map: ElementMap, weight: number, bare: number) => void,
): void {
  for (const map of elementMaps(mesh)) {
    const { points, weights } = quadrature(map.shape, degree + map.densityDegree);
    const { count } = mesh.elements[map.block];
    for (let e = 0; e < count; e++) {
      reportStep("integrating", e, count);
      map.select(e);
      for (let q = 0; q < weights.length; q++) {
        map.moveTo(points, 3 * q);
        visit(map, weights[q] * map.density(), weights[q]);
      }
    }
  }
}
