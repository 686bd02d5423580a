import { once } from "../base/lazy.ts";
import { reportStep } from "../base/progress.ts";
import { type ElementMap, elementMaps } from "../fem/element-map.ts";
import { quadrature } from "../fem/quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { centroid } from "../mesh/shapes.ts";

/** The least size of a large and of a middling element, as a share of the mesh's diagonal. */
const ELEMENT_SIZES = [1 / 16, 1 / 64];

/**
 * `visit` gets the weight of the point on the mesh, and on the reference shape. With several degrees, each is for
 * one of the `ELEMENT_SIZES`, which are shares of `extent`.
 */
export function forEachQuadraturePoint(
  mesh: Mesh,
  degrees: number | readonly number[],
  visit: (map: ElementMap, weight: number, bare: number) => void,
  extent = 0,
): void {
  for (const map of elementMaps(mesh)) {
    const rules = [degrees].flat().map((degree) => once(() => quadrature(map.shape, degree + map.densityDegree)));
    const centre = centroid(map.shape);
    const { count } = mesh.elements[map.block];
    for (let e = 0; e < count; e++) {
      reportStep("integrating", e, count);
      map.select(e);
      let rank = 0;
      if (rules.length > 1) {
        map.moveTo(centre);
        const size = Math.hypot(...map.tangents);
        while (rank < ELEMENT_SIZES.length && size < ELEMENT_SIZES[rank] * extent) rank++;
      }
      const { points, weights } = rules[rank]();
      for (let q = 0; q < weights.length; q++) {
        map.moveTo(points, 3 * q);
        visit(map, weights[q] * map.density(), weights[q]);
      }
    }
  }
}
