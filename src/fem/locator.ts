import { blockIndexOf } from "../mesh/blocks.ts";
import { BoxTree } from "../mesh/box-tree.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { ClosestPoint } from "./closest-point.ts";
import { CurvedGap } from "./curved-gap.ts";
import { type ElementMap, elementMaps } from "./element-map.ts";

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
  private readonly boxes: Float64Array;
  private readonly tree: BoxTree;
  private readonly finders: ClosestPoint[];
  private readonly largestCoordinate: number;
  /** The rounding error of a coordinate. */
  private readonly slack: number;
  private readonly target = new Float64Array(3);
  private curvedGap?: CurvedGap;
  private found = -1;

  constructor(private readonly mesh: Mesh) {
    this.boxes = elementBoxes(mesh);
    this.tree = new BoxTree(this.boxes);
    this.finders = elementMaps(mesh).map((map) => new ClosestPoint(map));
    const { min, max } = mesh.bounds();
    this.largestCoordinate = Math.max(...min.map(Math.abs), ...max.map(Math.abs));
    this.slack = 1e-14 * this.largestCoordinate;
  }

  /** The map of that element, left at the nearest point. Undefined if there is none within `reach`. */
  find(point: ArrayLike<number>, reach = Infinity): ElementMap | undefined {
    const { target, tree, slack } = this;
    for (let c = 0; c < 3; c++) target[c] = c < point.length ? point[c] : 0;
    if (!Number.isFinite(target[0] + target[1] + target[2])) return undefined;
    this.distance = Infinity;
    // Points often come in runs of neighbours.
    if (this.found < 0 || this.tryInside(this.found) >= 0) tree.search(target, slack, this.tryInside);
    if (this.distance > 0) {
      tree.search(target, reach + slack, this.tryNearest);
      if (this.distance === Infinity || this.distance > reach + slack) return undefined;
      this.finderAt(this.found).anywhere(target);
    }
    const finder = this.finders[blockIndexOf(this.mesh.elements, this.found)];
    this.isOnSide = finder.depth() < ON_SIDE;
    return finder.map;
  }

  /** Of the elements that meet at the last point, the one that lies in a direction of unit length from it. */
  towards(direction: Float64Array): ElementMap {
    const { target, mesh } = this;
    const reach = this.slack + ON_SIDE * this.sizeOf(this.found);
    const tolerance = reach / this.sizeOf(this.found);
    let best = -Infinity;
    this.tree.search(target, reach, (element) => {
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
    const lengths = map.shape.axes.map((_, a) => Math.hypot(...map.tangents.subarray(3 * a, 3 * a + 3)));
    return this.distance <= ROUNDING_SHARE * Math.min(...lengths);
  }

  /** Whether a curved boundary explains the gap to the last point, which is in a straight element of size `chord`. */
  explainsGap(chord: number): boolean {
    if (this.distance > Math.max(this.sizeOf(this.found), chord)) return false;
    this.curvedGap ??= new CurvedGap(this.mesh);
    const { map } = this.finders[blockIndexOf(this.mesh.elements, this.found)];
    return this.distance <= this.curvedGap.allowance(map, this.target, chord);
  }

  private finderAt(element: number): ClosestPoint {
    const b = blockIndexOf(this.mesh.elements, element);
    this.finders[b].map.select(element - this.mesh.elements[b].first);
    return this.finders[b];
  }

  private sizeOf(element: number): number {
    let squared = 0;
    for (let c = 6 * element; c < 6 * element + 3; c++) squared += (this.boxes[c + 3] - this.boxes[c]) ** 2;
    return Math.sqrt(squared);
  }

  private readonly tryInside = (element: number): number => {
    if (!(this.finderAt(element).within(this.target) <= this.slack)) return this.slack;
    this.found = element;
    this.distance = 0;
    return -1;
  };

  private readonly tryNearest = (element: number): number => {
    const distance = this.finderAt(element).anywhere(this.target);
    if (distance < this.distance) {
      this.found = element;
      this.distance = distance;
    }
    return this.distance;
  };
}

function elementBoxes(mesh: Mesh): Float64Array {
  const { nodes, dimension, order } = mesh;
  const boxes = new Float64Array(6 * mesh.elementCount);
  for (const [b, { count, first }] of mesh.elements.entries()) {
    const numbers = mesh.numbering(order).ofElements[b];
    const size = numbers.length / count;
    for (let e = 0; e < count; e++) {
      const at = 6 * (first + e);
      let widest = 0;
      for (let c = 0; c < dimension; c++) {
        let min = Infinity;
        let max = -Infinity;
        for (let n = e * size; n < (e + 1) * size; n++) {
          const x = nodes[numbers[n] * dimension + c];
          if (x < min) min = x;
          if (x > max) max = x;
        }
        boxes[at + c] = min;
        boxes[at + 3 + c] = max;
        widest = Math.max(widest, max - min);
      }
      // A curved element bulges beyond its nodes.
      for (let c = 0; order > 1 && c < 6; c++) boxes[at + c] += (c < 3 ? -widest : widest) / 4;
    }
  }
  return boxes;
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
