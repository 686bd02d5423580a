import { centroid } from "../mesh/shapes.ts";
import type { ElementMap } from "./element-map.ts";
import type { Locator } from "./locator.ts";

/**
 * An operation's walk through the elements of a mesh. While it hands `point` to a user's function, `field.at(point)`
 * finds the walk here, and so needs no search and takes the right side of a jump.
 */
export class Visit {
  static current: Visit | undefined;
  readonly point: number[] = [0, 0, 0];
  map!: ElementMap;
  /** Whether the point was far outside the mesh of a field that was asked for its value. */
  strayed = false;
  /** Whether a discontinuous field was. */
  metJumps = false;
  private readonly probe = new Float64Array(3);

  /** Finds the point in another mesh. With `inwards`, on the side of it where the visited element lies. */
  locate(locator: Locator, inwards: boolean): ElementMap | undefined {
    const { map, probe } = this;
    probe.set(map.point);
    if (inwards) {
      const centre = centroid(map.shape);
      for (let a = 0; a < map.shape.dimension; a++) {
        for (let c = 0; c < 3; c++) probe[c] += 1e-6 * (centre[a] - map.reference[a]) * map.tangents[3 * a + c];
      }
    }
    const found = locator.find(probe);
    if (!found) this.strayed = true;
    else if (inwards) locator.slide(map.point);
    return found;
  }
}
