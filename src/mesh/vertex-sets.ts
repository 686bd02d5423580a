import { grown } from "../base/arrays.ts";

/**
 * Numbers sets of vertices (edges, faces, elements) in order of first appearance, and keeps each as first
 * given. It is a chained hash table whose slot grows with the smallest vertex, so neighbours share cache lines.
 */
export class VertexSets {
  count = 0;
  /** When false, an unknown set gets -1 in place of a new number. */
  open = true;
  private vertices: Int32Array;
  // Both hold an index plus one, so that 0 ends a chain.
  private readonly heads: Int32Array;
  private next: Int32Array;
  private readonly mask: number;
  private readonly stride: number;

  constructor(
    readonly size: number,
    vertexCount: number,
    expected: number,
  ) {
    const slots = 2 ** Math.ceil(Math.log2(Math.min(Math.max(expected, 16), 2 ** 28)));
    this.heads = new Int32Array(slots);
    this.mask = slots - 1;
    this.stride = Math.floor(slots / (vertexCount + 1)) | 1;
    this.next = new Int32Array(Math.ceil(expected));
    this.vertices = new Int32Array(size * this.next.length);
  }

  /** The sets, `size` vertices each. */
  view(): Int32Array {
    return this.vertices.subarray(0, this.count * this.size);
  }

  private slot(min: number, max: number, sum: number): number {
    return (Math.imul(min, this.stride - this.size - 2) + 2 * max + sum) & this.mask;
  }

  private append(slot: number): number {
    const index = this.count++;
    if (index === this.next.length) {
      this.next = grown(this.next, index + 1);
      this.vertices = grown(this.vertices, this.next.length * this.size);
    }
    this.next[index] = this.heads[slot];
    this.heads[slot] = index + 1;
    return index;
  }

  pair(a: number, b: number): number {
    const { vertices, next } = this;
    const slot = (Math.imul(Math.min(a, b), this.stride - 1) + Math.max(a, b)) & this.mask;
    for (let i = this.heads[slot] - 1; i >= 0; i = next[i] - 1) {
      const x = vertices[2 * i];
      const y = vertices[2 * i + 1];
      if ((x === b && y === a) || (x === a && y === b)) return i;
    }
    if (!this.open) return -1;
    const index = this.append(slot);
    this.vertices[2 * index] = a;
    this.vertices[2 * index + 1] = b;
    return index;
  }

  triple(a: number, b: number, c: number): number {
    const { vertices, next } = this;
    const sum = a + b + c;
    const slot = this.slot(Math.min(a, b, c), Math.max(a, b, c), sum);
    for (let i = this.heads[slot] - 1; i >= 0; i = next[i] - 1) {
      const x = vertices[3 * i];
      const y = vertices[3 * i + 1];
      const z = vertices[3 * i + 2];
      if (x + y + z === sum && (x === a || y === a || z === a) && (x === b || y === b || z === b)) return i;
    }
    if (!this.open) return -1;
    const index = this.append(slot);
    this.vertices[3 * index] = a;
    this.vertices[3 * index + 1] = b;
    this.vertices[3 * index + 2] = c;
    return index;
  }

  /** The number of the set that starts at `items[start]`. */
  number(items: Int32Array, start: number): number {
    const { size, vertices } = this;
    if (size === 2) return this.pair(items[start], items[start + 1]);
    if (size === 3) return this.triple(items[start], items[start + 1], items[start + 2]);
    let min = items[start];
    let max = min;
    let sum = min;
    for (let v = start + 1; v < start + size; v++) {
      min = Math.min(min, items[v]);
      max = Math.max(max, items[v]);
      sum = (sum + items[v]) | 0;
    }
    const slot = this.slot(min, max, sum);
    for (let i = this.heads[slot] - 1; i >= 0; i = this.next[i] - 1) {
      if (holdsAll(vertices, i * size, items, start, size)) return i;
    }
    if (!this.open) return -1;
    const index = this.append(slot);
    for (let v = 0; v < size; v++) this.vertices[index * size + v] = items[start + v];
    return index;
  }
}

function holdsAll(stored: Int32Array, at: number, items: Int32Array, start: number, size: number): boolean {
  for (let v = start; v < start + size; v++) {
    let w = at;
    while (w < at + size && stored[w] !== items[v]) w++;
    if (w === at + size) return false;
  }
  return true;
}
