import { lengthOf, minus, pointAt } from "../base/vectors.ts";
import { verticesOf } from "../mesh/blocks.ts";
import { centroid } from "../mesh/shapes.ts";
import { Basis } from "./basis.ts";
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
  /** Whether the point was outside the mesh of a field that was asked for its value. */
  strayed = false;
  /** Whether it was outside too, but took the nearest value. */
  reached = false;
  /** Whether a value may differ when the point is seen from another element. */
  metJumps = false;
  private readonly inwards = new Float64Array(3);

  /** With `extrapolates`, a point takes the nearest value at any distance. */
  constructor(private readonly extrapolates = false) {}

  /** Finds the point in another mesh. At a jump or a crack, it is taken on the side where the visited element lies. */
  locate(locator: Locator): ElementMap | undefined {
    const { map, inwards } = this;
    const found = locator.find(this.point);
    if (found && !locator.holdsPoint) {
      const isAccepted = this.extrapolates || locator.explainsGap(this.chord());
      this[isAccepted ? "reached" : "strayed"] = true;
      return isAccepted ? found : undefined;
    }
    if (!found) this.strayed = true;
    if (!found || !locator.isOnSide) return found;
    this.metJumps = true;
    const centre = centroid(map.shape);
    inwards.fill(0);
    for (let a = 0; a < map.shape.dimension; a++) {
      for (let c = 0; c < 3; c++) inwards[c] += (centre[a] - map.reference[a]) * map.tangents[3 * a + c];
    }
    const length = Math.hypot(inwards[0], inwards[1], inwards[2]) || 1;
    for (let c = 0; c < 3; c++) inwards[c] /= length;
    return locator.towards(inwards);
  }

  /** The length of the visited element's longest edge through the point: 0 at a vertex, which is on the true shape. */
  private chord(): number {
    const { mesh, block, element, shape, reference } = this.map;
    const weights = new Basis(shape, 1).evaluate(reference);
    const corners = Array.from(verticesOf(mesh.elements, mesh.elements[block].first + element))
      .filter((_, v) => weights[v] > 1e-9)
      .map((vertex) => pointAt(mesh.nodes, mesh.dimension, vertex));
    return Math.max(...corners.flatMap((a) => corners.map((b) => lengthOf(minus(a, b)))));
  }
}
