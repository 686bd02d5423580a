import { sequence } from "../base/arrays.ts";

const LEAF_SIZE = 8;

/**
 * A balanced tree over boxes, six numbers each: the least x, y, z, then the greatest. Node n has the children
 * 2n and 2n + 1, and each takes half of its items.
 */
export class BoxTree {
  private readonly items: Int32Array;
  private readonly nodeBoxes: Float64Array;

  constructor(private readonly boxes: Float64Array) {
    const count = boxes.length / 6;
    this.items = sequence(count);
    this.nodeBoxes = new Float64Array(12 * 2 ** Math.ceil(Math.log2(Math.max(count / LEAF_SIZE, 1))));
    // Kept in the order of `items`, so that sorting reads memory in sequence.
    const centres = new Float64Array(3 * count);
    for (let i = 0; i < count; i++) {
      for (let c = 0; c < 3; c++) centres[3 * i + c] = boxes[6 * i + c] + boxes[6 * i + 3 + c];
    }
    this.build(1, 0, count, centres);
  }

  private build(node: number, from: number, to: number, centres: Float64Array): void {
    const { nodeBoxes } = this;
    nodeBoxes.fill(Infinity, 6 * node, 6 * node + 3).fill(-Infinity, 6 * node + 3, 6 * node + 6);
    if (to - from <= LEAF_SIZE) {
      for (let i = from; i < to; i++) enclose(nodeBoxes, node, this.boxes, this.items[i]);
      return;
    }
    const middle = (from + to) >> 1;
    this.select(centres, widestAxis(centres, from, to), from, to - 1, middle);
    this.build(2 * node, from, middle, centres);
    this.build(2 * node + 1, middle, to, centres);
    enclose(nodeBoxes, node, nodeBoxes, 2 * node);
    enclose(nodeBoxes, node, nodeBoxes, 2 * node + 1);
  }

  /** Hoare's selection: afterwards no item before `middle` lies beyond one after it. */
  private select(centres: Float64Array, axis: number, first: number, last: number, middle: number): void {
    const { items } = this;
    for (let low = first, high = last; low < high; ) {
      const pivot = centres[3 * middle + axis];
      let i = low;
      let j = high;
      while (i <= j) {
        while (centres[3 * i + axis] < pivot) i++;
        while (centres[3 * j + axis] > pivot) j--;
        if (i > j) break;
        const item = items[i];
        items[i] = items[j];
        items[j] = item;
        for (let c = 0; c < 3; c++) {
          const x = centres[3 * i + c];
          centres[3 * i + c] = centres[3 * j + c];
          centres[3 * j + c] = x;
        }
        i++;
        j--;
      }
      if (j < middle) low = i;
      if (middle < i) high = j;
    }
  }

  /**
   * Visits the items whose box is within `reach` of the point, nearer branches first. `visit` returns the reach
   * for the rest of the search: a negative one ends it.
   */
  search(point: ArrayLike<number>, reach: number, visit: (item: number) => number): void {
    this.descend(1, 0, this.items.length, point, reach, visit);
  }

  private descend(
    node: number,
    from: number,
    to: number,
    point: ArrayLike<number>,
    start: number,
    visit: (item: number) => number,
  ): number {
    let reach = start;
    if (to - from <= LEAF_SIZE) {
      for (let i = from; i < to && reach >= 0; i++) {
        if (squaredDistance(this.boxes, this.items[i], point) <= reach * reach) reach = visit(this.items[i]);
      }
      return reach;
    }
    const middle = (from + to) >> 1;
    const left = squaredDistance(this.nodeBoxes, 2 * node, point);
    const right = squaredDistance(this.nodeBoxes, 2 * node + 1, point);
    for (let turn = 0; turn < 2 && reach >= 0; turn++) {
      const goLeft = left <= right === (turn === 0);
      if ((goLeft ? left : right) > reach * reach) break;
      reach = goLeft
        ? this.descend(2 * node, from, middle, point, reach, visit)
        : this.descend(2 * node + 1, middle, to, point, reach, visit);
    }
    return reach;
  }
}

function widestAxis(centres: Float64Array, from: number, to: number): number {
  // A sample is enough: a poor choice costs speed, never an answer.
  const step = Math.ceil((to - from) / 32);
  let best = 0;
  let widest = -1;
  for (let axis = 0; axis < 3; axis++) {
    let min = Infinity;
    let max = -Infinity;
    for (let i = from; i < to; i += step) {
      min = Math.min(min, centres[3 * i + axis]);
      max = Math.max(max, centres[3 * i + axis]);
    }
    if (max - min > widest) {
      best = axis;
      widest = max - min;
    }
  }
  return best;
}

function enclose(outer: Float64Array, i: number, inner: Float64Array, j: number): void {
  for (let c = 0; c < 3; c++) {
    if (inner[6 * j + c] < outer[6 * i + c]) outer[6 * i + c] = inner[6 * j + c];
    if (inner[6 * j + 3 + c] > outer[6 * i + 3 + c]) outer[6 * i + 3 + c] = inner[6 * j + 3 + c];
  }
}

function squaredDistance(boxes: Float64Array, i: number, point: ArrayLike<number>): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) {
    const below = boxes[6 * i + c] - point[c];
    const above = point[c] - boxes[6 * i + 3 + c];
    if (below > 0) sum += below * below;
    else if (above > 0) sum += above * above;
  }
  return sum;
}
