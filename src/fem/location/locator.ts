import { dot, lengthOf, pointAt, unitVector } from "../../base/vectors.ts";
import { isInTetrahedron, isInTriangle } from "../../kernels/loops/in-simplex.ts";
import { INSIDE_TOLERANCE } from "../../kernels/loops/transfer.ts";
import { blockIndexOf } from "../../mesh/blocks.ts";
import { hasPlainSimplices, type Mesh } from "../../mesh/mesh.ts";
import { type ElementMap, elementMaps } from "../geometry/element-map.ts";
import { ClosestPoint } from "./closest-point.ts";
import { CurvedGap } from "./curved-gap.ts";
import { ElementSearch } from "./element-search.ts";

/** Within this of a side, in reference coordinates, a point counts as on it. */
const ON_SIDE = 1e-6;
/** Six printed digits move a coordinate by up to this share of it. */
const PRINTING_ERROR = 5e-6;
/** Rounding explains a gap only while it is this small a share of the element's shortest edge. */
const ROUNDING_SHARE = 1e-2;

/** Finds the element that holds a point, or else the nearest one. */
export class Locator {
  /** Of the last point from the mesh. */
  distance = 0;
  /** Whether the last point was on a side of its element or beyond, so that another element may claim it too. */
  isOnSide = false;
  readonly tree: ElementSearch;
  private readonly finders: ClosestPoint[];
  private readonly largestCoordinate: number;
  /** The rounding error of a coordinate. */
  private readonly slack: number;
  private readonly target = new Float64Array(3);
  private curvedGap?: CurvedGap;
  /** The vertices of the elements, if all are straight triangles or tetrahedra that fill the space. */
  private readonly simplices?: Int32Array;
  private readonly reference = new Float64Array(3);
  private found = -1;
  /** Of the search for the nearest element. */
  private reach = 0;

  constructor(private readonly mesh: Mesh) {
    this.tree = new ElementSearch(mesh);
    this.simplices = hasPlainSimplices(mesh) ? mesh.elements[0].vertices : undefined;
    this.finders = elementMaps(mesh).map((map) => new ClosestPoint(map));
    const { min, max } = mesh.bounds();
    this.largestCoordinate = Math.max(...min.map(Math.abs), ...max.map(Math.abs));
    this.slack = 1e-14 * this.largestCoordinate;
  }

  /** The map of that element, left at the nearest point. Undefined if there is none within `reach`, which for "near" is as far as any gap is explained. */
  find(point: ArrayLike<number>, given: number | "near" = Infinity): ElementMap | undefined {
    const { target, tree, slack } = this;
    for (let c = 0; c < 3; c++) target[c] = c < point.length ? point[c] : 0;
    if (!Number.isFinite(target[0] + target[1] + target[2])) return undefined;
    this.distance = Infinity;
    // Points often come in runs of neighbours.
    const isOffPlane = this.mesh.dimension < 3 && Math.abs(target[2]) > slack;
    if (!isOffPlane && (this.found < 0 || this.tryInside(this.found) >= 0)) tree.search(target, slack, this.tryInside);
    if (this.distance > 0) {
      const reach =
        given === "near" ? Math.max(tree.largestSize(), 2 * PRINTING_ERROR * this.largestCoordinate) : given;
      this.reach = reach + slack;
      tree.search(target, this.reach, this.tryNearest);
      if (this.distance === Infinity || this.distance > reach + slack) return undefined;
      this.finderAt(this.found).anywhere(target);
    }
    const finder = this.finders[blockIndexOf(this.mesh.elements, this.found)];
    this.isOnSide = finder.depth() < ON_SIDE && !this.isInOuterSide();
    return finder.map;
  }

  /** The element that holds a point of three coordinates, or -1. It is far quicker than `find` for a point outside. */
  elementAt(point: ArrayLike<number>): number {
    this.target.set(point);
    this.distance = Infinity;
    this.tree.search(this.target, this.slack, this.tryInside);
    return this.distance === 0 ? this.found : -1;
  }

  /** No second element meets the inside of a side that lies on the box around the mesh. */
  private isInOuterSide(): boolean {
    const { reference, target, mesh } = this;
    if (!this.simplices || this.distance > 0) return false;
    const { min, max } = mesh.bounds();
    let [rest, touched, isOnBox] = [1, 0, false];
    for (let c = 0; c < mesh.dimension; c++) {
      rest -= reference[c];
      if (reference[c] < ON_SIDE) touched++;
      isOnBox ||= target[c] === min[c] || target[c] === max[c];
    }
    return isOnBox && touched + Number(rest < ON_SIDE) === 1;
  }

  /** Of the elements that meet at the last point, the one that lies in a direction of unit length from it. */
  towards(direction: Float64Array): ElementMap {
    const { target, mesh } = this;
    const reach = this.slack + ON_SIDE * this.tree.sizeOf(this.found);
    const tolerance = reach / this.tree.sizeOf(this.found);
    let best = -Infinity;
    this.tree.search(target, reach, (element) => {
      if (!this.mayHold(element, reach, 4 * tolerance)) return reach;
      const finder = this.finderAt(element);
      if (!(finder.within(target, tolerance) <= reach)) return reach;
      const inwardness = finder.inwardness(direction, tolerance);
      if (inwardness > best) [best, this.found] = [inwardness, element];
      return best > 0 && mesh.elementDimension === mesh.dimension ? -1 : reach;
    });
    const finder = this.finderAt(this.found);
    if (best > -Infinity) finder.within(target, tolerance);
    else finder.anywhere(target);
    return finder.map;
  }

  /** Whether the last point is in the mesh, but for the rounding of coordinates. */
  get holdsPoint(): boolean {
    if (this.distance <= this.slack) return true;
    if (this.distance > 2 * PRINTING_ERROR * this.largestCoordinate) return false;
    const { map } = this.finders[blockIndexOf(this.mesh.elements, this.found)];
    const arms = map.shape.axes.map((_, a) => pointAt(map.tangents, 3, a));
    const gap = unitVector([0, 1, 2].map((c) => map.offsetFrom(this.target, c)));
    // A thin element may have long edges only. What counts then is how far it reaches along the gap.
    const isInSpan =
      map.shape.dimension === this.mesh.dimension && gap.slice(this.mesh.dimension).every((x) => Math.abs(x) < 0.5);
    const depth = isInSpan ? Math.max(...arms.map((arm) => Math.abs(dot(arm, gap)))) : Infinity;
    return this.distance <= ROUNDING_SHARE * Math.min(depth, ...arms.map(lengthOf));
  }

  /** Whether a curved boundary explains the gap to the last point, which is in a straight element of size `chord`. */
  explainsGap(chord: number): boolean {
    if (this.distance > Math.max(this.tree.sizeOf(this.found), chord)) return false;
    this.curvedGap ??= new CurvedGap(this.mesh);
    const { map } = this.finders[blockIndexOf(this.mesh.elements, this.found)];
    return this.distance <= this.curvedGap.allowance(map, this.target, chord);
  }

  private finderAt(element: number): ClosestPoint {
    const b = blockIndexOf(this.mesh.elements, element);
    this.finders[b].map.select(element - this.mesh.elements[b].first);
    return this.finders[b];
  }

  /** A quick test, which for a simplex is the whole one and sets `reference`. */
  private mayHold(element: number, reach: number, tolerance: number): boolean {
    const { simplices, mesh, target, reference } = this;
    if (!simplices) return this.tree.isWithin(element, target, reach);
    return (mesh.dimension === 2 ? isInTriangle : isInTetrahedron)(
      mesh.nodes,
      simplices,
      element,
      target,
      tolerance,
      reference,
    );
  }

  private readonly tryInside = (element: number): number => {
    if (!this.mayHold(element, this.slack, INSIDE_TOLERANCE)) return this.slack;
    if (this.simplices) this.finderAt(element).map.moveTo(this.reference);
    else if (!(this.finderAt(element).within(this.target) <= this.slack)) return this.slack;
    this.found = element;
    this.distance = 0;
    return -1;
  };

  private readonly tryNearest = (element: number): number => {
    if (!this.tree.isWithin(element, this.target, Math.min(this.distance, this.reach)))
      return Math.min(this.distance, this.reach);
    const distance = this.finderAt(element).anywhere(this.target);
    if (distance < this.distance) {
      this.found = element;
      this.distance = distance;
    }
    return Math.min(this.distance, this.reach);
  };
}

const locators = new WeakMap<Mesh, Locator>();

export function locatorOf(mesh: Mesh): Locator {
  let locator = locators.get(mesh);
  if (!locator) {
    locator = new Locator(mesh);
    locators.set(mesh, locator);
  }
  return locator;
}
