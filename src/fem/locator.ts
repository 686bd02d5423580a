import { blockIndexOf } from "../mesh/blocks.ts";
import { BoxTree } from "../mesh/box-tree.ts";
import { diagonal, type Mesh } from "../mesh/mesh.ts";
import { ClosestPoint } from "./closest-point.ts";
import { type ElementMap, elementMaps } from "./element-map.ts";

/** Finds the element that holds a point, or else the nearest one. */
export class Locator {
  /** Of the last point from the mesh, in sizes of the element that was found. */
  gap = 0;
  private distance = 0;
  private readonly boxes: Float64Array;
  private readonly tree: BoxTree;
  private readonly finders: ClosestPoint[];
  private readonly extent: number;
  private readonly slack: number;
  private readonly target = new Float64Array(3);
  private found = -1;

  constructor(private readonly mesh: Mesh) {
    this.boxes = elementBoxes(mesh);
    this.tree = new BoxTree(this.boxes);
    this.finders = elementMaps(mesh).map((map) => new ClosestPoint(map));
    const bounds = mesh.bounds();
    this.extent = diagonal(bounds);
    this.slack = 1e-13 * Math.max(this.extent, ...bounds.min.map(Math.abs), ...bounds.max.map(Math.abs));
  }

  /**
   * The map of that element, left at the nearest point. Undefined if the point is far outside: further than
   * another mesh of the same curved boundary would put it.
   */
  find(point: ArrayLike<number>): ElementMap | undefined {
    const { target, tree, slack } = this;
    for (let c = 0; c < 3; c++) target[c] = c < point.length ? point[c] : 0;
    this.distance = Infinity;
    // Points often come in runs of neighbours.
    if (this.found < 0 || this.tryInside(this.found) >= 0) tree.search(target, slack, this.tryInside);
    if (this.distance > slack) {
      tree.search(target, this.extent / 2, this.tryNearest);
      if (this.distance === Infinity) return undefined;
      this.finderAt(this.found).anywhere(target);
    }
    const size = this.sizeOf(this.found);
    this.gap = this.distance <= slack ? 0 : this.distance / size;
    if (this.gap > 0.25 && this.distance > 0.02 * this.extent) return undefined;
    return this.finders[blockIndexOf(this.mesh.elements, this.found)].map;
  }

  /** Moves the map of the element just found to a point of it close by. */
  slide(point: Float64Array): void {
    this.finderAt(this.found).anywhere(point);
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
    return Math.min(this.distance, this.extent / 2);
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
