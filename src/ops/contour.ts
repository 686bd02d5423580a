import { intList, realList } from "../base/arrays.ts";
import { reportStep } from "../base/progress.ts";
import { referenceNodes } from "../fem/basis.ts";
import { crossRows } from "../fem/element-map.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { MAX_SPLIT_VERTICES, simplexSplitter, subcells } from "../mesh/split.ts";
import { VertexSets } from "../mesh/vertex-sets.ts";

/**
 * The zero set of a function given at the lattice nodes of degree `k`, by marching simplices. Its cells have one
 * dimension less than the elements, share their vertices, and face the positive side.
 */
export class Contour {
  /** Three coordinates for each vertex. */
  readonly points = realList();
  /** `size` vertices for each cell. */
  readonly cells = intList();
  readonly size: number;
  /** The element that each cell lies in, and there the reference coordinates of each of its corners. */
  readonly elements = intList();
  readonly references = realList();

  /** A vertex is known by the lattice edge that it lies on, or twice the node that it lies at. */
  private readonly crossings: VertexSets;
  private readonly flatCells: VertexSets;
  private lattice: Float64Array = new Float64Array(0);
  private element = 0;
  // The simplex in hand, sorted by level: its nodes in the mesh and in the element.
  private readonly nodes = new Int32Array(4);
  private readonly locals = new Int32Array(4);
  private readonly vectors = new Float64Array(15);
  private readonly normal = new Float64Array(3);

  /** `positions` and `levels` are by node. A level that should count as zero must be exactly zero. */
  constructor(
    private readonly mesh: Mesh,
    k: number,
    private readonly positions: Float64Array,
    private readonly levels: Float64Array,
  ) {
    this.size = mesh.elementDimension;
    const expected = 8 * levels.length ** (1 - 1 / Math.max(this.size, 1));
    this.crossings = new VertexSets(2, levels.length, expected);
    this.flatCells = new VertexSets(Math.max(this.size, 1), levels.length, expected);
    for (let b = 0; b < mesh.elements.length && this.size > 0; b++) this.march(b, k);
  }

  get count(): number {
    return this.elements.length;
  }

  private march(b: number, k: number): void {
    const { levels, nodes, locals } = this;
    const { shape, count, first } = this.mesh.elements[b];
    const numbers = this.mesh.numbering(k).ofElements[b];
    const each = numbers.length / count;
    const small = subcells(shape, k);
    const split = simplexSplitter(shape);
    const [cell, corners] = [new Int32Array(8), new Int32Array(MAX_SPLIT_VERTICES)];
    this.lattice = referenceNodes(shape, k);
    for (let e = 0; e < count; e++) {
      reportStep("cutting", e, count);
      let [low, high] = [false, false];
      for (let n = e * each; n < (e + 1) * each; n++) {
        if (levels[numbers[n]] <= 0) low = true;
        if (levels[numbers[n]] >= 0) high = true;
      }
      if (!low || !high) continue;
      this.element = first + e;
      for (let start = 0; start < small.length; start += shape.vertexCount) {
        for (let v = 0; v < shape.vertexCount; v++) cell[v] = numbers[e * each + small[start + v]];
        for (let s = split(cell, 0, corners) - 1; s >= 0; s--) {
          for (let v = 0; v <= this.size; v++) {
            nodes[v] = cell[corners[s * (this.size + 1) + v]];
            locals[v] = small[start + corners[s * (this.size + 1) + v]];
          }
          this.cutSimplex();
        }
      }
    }
  }

  private cutSimplex(): void {
    const { levels, nodes, size } = this;
    let [below, above, zero] = [0, 0, 0];
    for (let v = 0; v <= size; v++) {
      if (levels[nodes[v]] < 0) below++;
      else if (levels[nodes[v]] > 0) above++;
      else if (levels[nodes[v]] === 0) zero++;
    }
    if (below + above + zero <= size || (zero !== size && (below === 0 || above === 0))) return;
    if (size === 2) {
      for (let v = 0; v < 2; v++) this.difference(this.positions, this.mesh.dimension, nodes[v + 1], nodes[0], 3 * v);
      crossRows(this.vectors, 0, 3, this.normal, 0);
    }
    this.sortByLevel();
    // A whole side lies in the contour: both of its simplices find it.
    if (zero === size) {
      const known = this.flatCells.count;
      if (this.flatCells.number(nodes, below) < known) return;
    }
    const edges: number[] = [];
    for (let v = below; v < below + zero; v++) edges.push(v, v);
    for (let a = 0; a < below; a++) for (let b = below + zero; b <= size; b++) edges.push(a, b);
    this.addCell(edges.slice(0, 2 * size));
    if (edges.length > 2 * size) this.addCell(edges.slice(2));
  }

  private sortByLevel(): void {
    const { levels, nodes, locals } = this;
    for (let i = 1; i <= this.size; i++) {
      for (let j = i; j > 0 && levels[nodes[j]] < levels[nodes[j - 1]]; j--) {
        [nodes[j], nodes[j - 1], locals[j], locals[j - 1]] = [nodes[j - 1], nodes[j], locals[j - 1], locals[j]];
      }
    }
  }

  /** `edges` has two corners of the simplex for each vertex of the cell. */
  private addCell(edges: number[]): void {
    const { nodes, locals, levels, lattice, size } = this;
    const corners = Array.from({ length: size }, (_, i) => {
      const [a, b] = [edges[2 * i], edges[2 * i + 1]];
      const t = a === b ? 0 : levels[nodes[a]] / (levels[nodes[a]] - levels[nodes[b]]);
      return { vertex: this.vertexOn(nodes[a], nodes[b], t), from: 3 * locals[a], to: 3 * locals[b], t };
    });
    if (size > 1 && this.facing(corners.map(({ vertex }) => vertex)) < 0) corners.reverse();
    this.elements.push(this.element);
    for (const { vertex, from, to, t } of corners) {
      this.cells.push(vertex);
      for (let c = 0; c < 3; c++) this.references.push(lattice[from + c] + t * (lattice[to + c] - lattice[from + c]));
    }
  }

  private vertexOn(a: number, b: number, t: number): number {
    const { positions, points } = this;
    const d = this.mesh.dimension;
    const vertex = this.crossings.pair(a, b);
    for (let c = 0; c < 3 && points.length < 3 * vertex + 3; c++) {
      points.push(c < d ? positions[a * d + c] + t * (positions[b * d + c] - positions[a * d + c]) : 0);
    }
    return vertex;
  }

  /** Positive if the cell faces uphill. For a segment, that is to its left as seen from above its triangle. */
  private facing(vertices: number[]): number {
    const { vectors, nodes, size, normal } = this;
    for (let v = 1; v < size; v++) this.difference(this.points.items, 3, vertices[v], vertices[0], 3 * v - 3);
    this.difference(this.positions, this.mesh.dimension, nodes[size], nodes[0], 3 * size - 3);
    if (size === 2) vectors.set(normal, 6);
    crossRows(vectors, 0, 3, vectors, 9);
    return vectors[6] * vectors[9] + vectors[7] * vectors[10] + vectors[8] * vectors[11];
  }

  private difference(table: Float64Array, width: number, to: number, from: number, at: number): void {
    for (let c = 0; c < 3; c++) this.vectors[at + c] = c < width ? table[to * width + c] - table[from * width + c] : 0;
  }
}

/** Subtracts the level in place, and makes zero what only rounding keeps from it, which would give slivers. */
export function snapToZero(values: Float64Array, level: number, scale: number): Float64Array {
  for (let i = 0; i < values.length; i++) {
    const x = values[i] - level;
    values[i] = Math.abs(x) <= 1e-12 * scale ? 0 : Number.isFinite(x) ? x : NaN;
  }
  return values;
}
