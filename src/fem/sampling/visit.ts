import { RheokitError } from "../../base/errors.ts";
import { crossRows, lengthOf, minus, pointAt } from "../../base/vectors.ts";
import { verticesOf } from "../../mesh/blocks.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Basis } from "../basis.ts";
import type { ElementMap } from "../geometry/element-map.ts";
import { ownNormalSigns } from "../geometry/orientation.ts";
import type { Locator } from "../location/locator.ts";

/**
 * An operation's walk through the elements of a mesh. While it hands `point` to a user's function, `field.at(point)`
 * finds the walk here, and so needs no search and takes the right side of a jump.
 */
export class Visit {
  static current: Visit | undefined;
  private static clock = 0;
  /** Changes with every point, so that a value need not be computed twice. */
  stamp = 0;
  /** On a domain or a section: the element that holds the point in each mesh that this one is a part of, innermost first. */
  readonly hosts: ElementMap[] = [];
  /** On a domain: its name, and the point in its own mesh. */
  member?: { domain: string; map: ElementMap };
  /** The unit normal there, if `hasNormal`. */
  readonly normal = new Float64Array(3);
  hasNormal = false;
  /** The measure for each unit of reference measure, where the map itself is only a flat stand-in. */
  density?: number;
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

  moveTo(map: ElementMap): void {
    const { point } = this;
    point[0] = map.point[0];
    point[1] = map.point[1];
    point[2] = map.point[2];
    this.map = map;
    this.stamp = ++Visit.clock;
    this.strayed = this.reached = this.metJumps = this.hasNormal = false;
    if (this.hosts.length > 0) this.hosts.length = 0;
    this.member = undefined;
  }

  /** The element of the whole mesh that holds the point. */
  get outermost(): ElementMap {
    return this.hosts.at(-1) ?? this.map;
  }

  /** The unit normal of the domain or section, or else of the mesh itself if that is a curve in the plane or a surface in space. */
  unitNormal(): Float64Array {
    if (!this.hasNormal) ownNormal(this.outermost, this.normal);
    this.hasNormal = true;
    return this.normal;
  }

  /** Finds the point in another mesh. At a jump or a crack, it is taken on the side where the element of `map` lies. */
  locate(locator: Locator, map: ElementMap): ElementMap | undefined {
    const { inwards } = this;
    const found = locator.find(this.point);
    if (found && !locator.holdsPoint) {
      const isAccepted = this.extrapolates || locator.explainsGap(this.chord());
      this[isAccepted ? "reached" : "strayed"] = true;
      return isAccepted ? found : undefined;
    }
    if (!found) this.strayed = true;
    if (!found || !locator.isOnSide) return found;
    this.metJumps = true;
    const { centre } = map;
    inwards.fill(0);
    for (let a = 0; a < map.shape.dimension; a++) {
      for (let c = 0; c < 3; c++) inwards[c] += (centre[a] - map.reference[a]) * map.tangents[3 * a + c];
    }
    normalise(inwards);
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

/** What makes a mesh a part of another: it tells a visit where the point lies in the whole. */
export interface Host {
  /** The whole. */
  readonly parent: Mesh;
  /** The part. */
  readonly mesh: Mesh;
  readonly hasNormal: boolean;
  /** A point between two elements has several views, counted from 0. Takes one, and returns how many there are. */
  enter(map: ElementMap, visit: Visit, view: number): number;
}

export const isHypersurface = ({ dimension, elementDimension }: Mesh): boolean => elementDimension === dimension - 1;

/** To the right of a curve, or by the right-hand rule on a surface. */
function ownNormal({ mesh, tangents, block, element }: ElementMap, normal: Float64Array): void {
  if (!isHypersurface(mesh))
    throw new RheokitError(`mesh ${mesh.name} has no normal: it is no curve in the plane or surface in space`);
  if (mesh.dimension === 3) crossRows(tangents, 0, 3, normal, 0);
  else normal.set(mesh.dimension === 2 ? [tangents[1], -tangents[0], 0] : [1, 0, 0]);
  normalise(normal, ownNormalSigns(mesh)[mesh.elements[block].first + element]);
}

/** A zero vector stays. */
export function normalise(vector: Float64Array, sign = 1): void {
  const length = sign * (Math.hypot(vector[0], vector[1], vector[2]) || 1);
  for (let c = 0; c < 3; c++) vector[c] /= length;
}
