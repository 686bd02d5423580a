import { grown, intList, realList, sequence } from "../base/arrays.ts";
import { sortByKeys } from "../base/radix-sort.ts";
import { pointAt } from "../base/vectors.ts";
import { type Bounds, boundsOf } from "./mesh.ts";

const LEAF_SIZE = 8;
/** About half the nodes of the branch in which a search is first tried. */
const NEIGHBOURHOOD = 24;

/** Widens a box by more than single precision can narrow it. */
const WIDENING = 2 ** -22;

/** Sets six numbers: the least x, y, z of an item, then the greatest. */
export type BoxOf = (item: number, box: Float64Array) => void;

/**
 * A tree over boxes. Items are sorted along Morton's curve through their centres, and a node is split where the
 * keys of its items first differ. The left child of node n is n + 1.
 */
export class BoxTree {
  private readonly items: Int32Array;
  /** For each node: its right child, or for a leaf its first item and how many it has, as -1 - (16 first + count). */
  private links: Float64Array;
  /** Six for each node, from `origin`, so that single precision is enough far from 0 too. */
  private boxes: Float32Array;
  private nodeCount = 0;
  /** A branch around the point of the last search. */
  private recent = 0;
  private readonly origin = new Float64Array(3);
  private readonly box = new Float64Array(6);
  private readonly whole = new Float64Array(6);
  private readonly target = new Float64Array(3);
  private readonly stack = { nodes: intList(64), distances: realList(64) };

  constructor(
    count: number,
    private readonly boxOf: BoxOf,
    bounds: Bounds,
  ) {
    this.items = sequence(count);
    // Pages that stay untouched cost no memory.
    this.links = new Float64Array(Math.ceil(count / 2) + 16);
    this.boxes = new Float32Array(6 * this.links.length);
    this.origin.set(bounds.min);
    const keys = new Int32Array(count);
    if (count > 0) this.sort(keys, 0, count, bounds);
    if (count > 0) this.build(keys, 0, count);
  }

  /** The cells of the curve have the proportions of the items, so that a thin layer is split along itself. */
  private sort(keys: Int32Array, from: number, to: number, { min, max }: Bounds): void {
    const { items, box, boxOf } = this;
    const typical = [0, 0, 0];
    for (let i = from; i < to; i += Math.ceil((to - from) / 64)) {
      boxOf(items[i], box);
      for (let c = 0; c < 3; c++) typical[c] += box[3 + c] - box[c];
    }
    const spans = typical.map((_, c) => (max[c] ?? 0) - (min[c] ?? 0));
    const weights = typical.map((size, c) => (spans[c] > 0 ? 1 / Math.max(size, 1e-6 * spans[c]) : 0));
    const isFlat = weights[2] === 0;
    const unit = (isFlat ? 32767 : 1023) / Math.max(...spans.map((span, c) => span * weights[c]));
    const [sx, sy, sz] = weights.map((weight) => (weight * unit) / 2 || 0);
    const [ox, oy, oz] = pointAt(min, min.length, 0).map((x) => 2 * x);
    for (let i = from; i < to; i++) {
      boxOf(items[i], box);
      const x = (box[0] + box[3] - ox) * sx;
      const y = (box[1] + box[4] - oy) * sy;
      keys[i] = isFlat
        ? (spreadByTwo(x) << 1) | spreadByTwo(y)
        : (spreadByThree(x) << 2) | (spreadByThree(y) << 1) | spreadByThree((box[2] + box[5] - oz) * sz);
    }
    sortByKeys(keys, items, from, to);
  }

  private build(keys: Int32Array, from: number, to: number): void {
    const node = this.nodeCount++;
    if (node === this.links.length)
      [this.links, this.boxes] = [grown(this.links, node + 1), grown(this.boxes, 12 * node)];
    if (to - from <= LEAF_SIZE) {
      this.links[node] = -1 - (16 * from + (to - from));
      this.enclose(node, from, to);
      return;
    }
    // Where a mesh is far finer than elsewhere, many items have one key, and get new ones among themselves.
    if (keys[from] === keys[to - 1]) this.sort(keys, from, to, this.centreBounds(from, to));
    const middle = splitOf(keys, from, to);
    this.build(keys, from, middle);
    const right = this.nodeCount;
    this.links[node] = right;
    this.build(keys, middle, to);
    const { boxes } = this;
    for (let c = 0; c < 3; c++) {
      boxes[6 * node + c] = Math.min(boxes[6 * node + 6 + c], boxes[6 * right + c]);
      boxes[6 * node + 3 + c] = Math.max(boxes[6 * node + 9 + c], boxes[6 * right + 3 + c]);
    }
  }

  private centreBounds(from: number, to: number): Bounds {
    const { box } = this;
    const centres = new Float64Array(3 * (to - from));
    for (let i = from; i < to; i++) {
      this.boxOf(this.items[i], box);
      for (let c = 0; c < 3; c++) centres[3 * (i - from) + c] = (box[c] + box[3 + c]) / 2;
    }
    return boundsOf(centres, 3);
  }

  private enclose(node: number, from: number, to: number): void {
    const { box, boxes, origin, whole } = this;
    for (let c = 0; c < 6; c++) whole[c] = c < 3 ? Infinity : -Infinity;
    for (let i = from; i < to; i++) {
      this.boxOf(this.items[i], box);
      for (let c = 0; c < 3; c++) {
        if (box[c] < whole[c]) whole[c] = box[c];
        if (box[3 + c] > whole[3 + c]) whole[3 + c] = box[3 + c];
      }
    }
    for (let c = 0; c < 6; c++) {
      const x = whole[c] - origin[c % 3];
      boxes[6 * node + c] = x + (c < 3 ? -WIDENING : WIDENING) * Math.abs(x);
    }
  }

  /**
   * Visits the items of the leaves whose box is within `reach` of the point, nearer branches first. `visit` returns
   * the reach for the rest of the search: a negative one ends it. An item may be visited twice.
   */
  search(point: ArrayLike<number>, start: number, visit: (item: number) => number): void {
    const { target, recent } = this;
    if (this.nodeCount === 0) return;
    for (let c = 0; c < 3; c++) target[c] = point[c] - this.origin[c];
    // Points often come in runs of neighbours.
    const isNear = recent > 0 && squaredDistance(this.boxes, recent, target) === 0;
    const reach = isNear ? this.searchFrom(recent, start, visit) : start;
    if (reach >= 0) this.searchFrom(0, reach, visit);
  }

  /** Returns the reach at the end. */
  private searchFrom(root: number, start: number, visit: (item: number) => number): number {
    const { links, items, target, boxes } = this;
    const { nodes, distances } = this.stack;
    let reach = start;
    nodes.length = distances.length = 0;
    for (let node = root; node >= 0; ) {
      const link = links[node];
      if (link < 0) {
        const first = Math.floor((-1 - link) / 16);
        for (let i = first, end = first + (-1 - link - 16 * first); i < end; i++) {
          reach = visit(items[i]);
          if (reach < 0) return reach;
        }
        node = -1;
      } else {
        const right = link | 0;
        if (right - node > NEIGHBOURHOOD) this.recent = node;
        const toLeft = squaredDistance(boxes, node + 1, target);
        const toRight = squaredDistance(boxes, right, target);
        if (Math.max(toLeft, toRight) <= reach * reach) {
          nodes.push(toLeft <= toRight ? right : node + 1);
          distances.push(Math.max(toLeft, toRight));
        }
        if (!(Math.min(toLeft, toRight) <= reach * reach)) node = -1;
        else node = toLeft <= toRight ? node + 1 : right;
      }
      while (node < 0 && nodes.length > 0) {
        nodes.length--;
        if (distances.items[--distances.length] <= reach * reach) node = nodes.items[nodes.length];
      }
    }
    return reach;
  }
}

function spreadByTwo(x: number): number {
  let bits = Math.max(0, Math.min(x, 32767)) | 0;
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

function spreadByThree(x: number): number {
  let bits = Math.max(0, Math.min(x, 1023)) | 0;
  bits = (bits | (bits << 16)) & 0x030000ff;
  bits = (bits | (bits << 8)) & 0x0300f00f;
  bits = (bits | (bits << 4)) & 0x030c30c3;
  return (bits | (bits << 2)) & 0x09249249;
}

/** Where the highest bit in which the sorted keys differ turns to 1. In the middle if they are all the same. */
function splitOf(keys: Int32Array, from: number, to: number): number {
  if (keys[from] === keys[to - 1]) return (from + to) >> 1;
  const bit = 1 << (31 - Math.clz32(keys[from] ^ keys[to - 1]));
  let [low, high] = [from, to - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keys[middle] & bit) high = middle;
    else low = middle + 1;
  }
  return low;
}

function squaredDistance(boxes: Float32Array, i: number, point: Float64Array): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) {
    const below = boxes[6 * i + c] - point[c];
    const above = point[c] - boxes[6 * i + 3 + c];
    if (below > 0) sum += below * below;
    else if (above > 0) sum += above * above;
  }
  return sum;
}
