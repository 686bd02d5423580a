import { blockIndexOf } from "../../mesh/blocks.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { ClosestPoint } from "../location/closest-point.ts";
import { ElementSearch } from "../location/element-search.ts";
import { ElementMap, elementMaps } from "./element-map.ts";

/** A map is singular where its Jacobian is under this share of the product of its longest tangent. */
const SINGULAR = 1e-13;
/** How far toward the centre a point is moved from a collapsed edge. Rounding grows as its inverse. */
const NUDGE = 1e-7;

export function isSingular(map: ElementMap): boolean {
  const { tangents: t, shape } = map;
  let longest = 0;
  for (let a = 0; a < 3 * shape.dimension; a += 3)
    longest = Math.max(longest, t[a] * t[a] + t[a + 1] * t[a + 1] + t[a + 2] * t[a + 2]);
  return (
    shape.dimension > 0 &&
    Math.abs(map.jacobian()) <=
      SINGULAR ** 2 * Math.sqrt(longest) ** shape.dimension + SINGULAR * lengthProduct(t, shape.dimension)
  );
}

function lengthProduct(rows: Float64Array, count: number): number {
  let product = 1;
  for (let at = 0; at < 3 * count; at += 3) product *= Math.sqrt(rows[at] ** 2 + rows[at + 1] ** 2 + rows[at + 2] ** 2);
  return product;
}

/** Finds a place to take a derivative for a point where its own element is collapsed. */
export class SoundPlaces {
  private readonly maps: ElementMap[];
  private readonly search: ElementSearch;

  constructor(private readonly mesh: Mesh) {
    this.maps = elementMaps(mesh);
    this.search = new ElementSearch(mesh);
  }

  /** Just inside the same element, or if that has no volume at all, in one that touches the point. */
  near(map: ElementMap): ElementMap {
    const { mesh, maps, search } = this;
    const element = mesh.elements[map.block].first + map.element;
    let found = this.inside(element, map.reference);
    if (found) return found;
    const reach = 1e-9 * search.sizeOf(element);
    search.search(map.point, reach, (other) => {
      const { centre } = maps[blockIndexOf(mesh.elements, other)];
      const candidate = ElementMap.at(maps, other, centre);
      if (!isSingular(candidate) && new ClosestPoint(candidate).anywhere(map.point) <= reach)
        found = this.inside(other, [...candidate.reference]);
      return found ? -1 : reach;
    });
    return found ?? map;
  }

  private inside(element: number, reference: ArrayLike<number>): ElementMap | undefined {
    const { centre } = this.maps[blockIndexOf(this.mesh.elements, element)];
    if (isSingular(ElementMap.at(this.maps, element, centre))) return undefined;
    const map = ElementMap.at(
      this.maps,
      element,
      centre.map((x, c) => reference[c] + NUDGE * (x - reference[c])),
    );
    return isSingular(map) ? undefined : map;
  }
}
