import { intList, realList } from "../base/arrays.ts";
import { reportStep } from "../base/progress.ts";
import { rootBetween } from "../base/roots.ts";
import { pointAt } from "../base/vectors.ts";
import { referenceNodes } from "../fem/basis.ts";
import { crossRows, ElementMap } from "../fem/element-map.ts";
import { withWidth } from "../kernels/tables.ts";
import { elementsAcross, makeBlocks } from "../mesh/blocks.ts";
import { Mesh } from "../mesh/mesh.ts";
import { SIMPLICES } from "../mesh/shapes.ts";
import { MAX_SPLIT_VERTICES, simplexSplitter, subcells } from "../mesh/split.ts";
import { VertexSets } from "../mesh/vertex-sets.ts";

/** The function whose zeros are sought, anywhere in an element. */
export interface LevelFunction {
  /** As a polynomial on an affine element. */
  readonly degree: number;
  at(map: ElementMap): number;
  /** Any vector that points straight uphill. */
  uphill(map: ElementMap, out: Float64Array): void;
}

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

  /** For each corner of each cell: the two lattice nodes of the element that it lies between, the lower first. */
  readonly ends = intList();
  /** For each vertex: its share of the way from the one to the other. */
  readonly shares = realList();
  /** A vertex is known by the lattice edge that it lies on, or twice the node that it lies at. */
  private readonly crossings: VertexSets;
  /** For a cell that lies between two elements: the other one, and there the reference coordinates of its corners. */
  readonly twins = new Map<number, { element: number; references: number[] }>();
  /** The cell that each of `flatCells` is. */
  private readonly cellOfFlat = intList();
  private readonly flatCells: VertexSets;
  /** For each node: bit 0 if it is above the level, bit 1 if it is below, and both if it has no value. */
  private readonly signs: Uint8Array;
  private lattice: Float64Array = new Float64Array(0);
  private element = 0;
  /** Of the block in hand, unless the levels are linear between its nodes. */
  private map?: ElementMap;
  // The simplex in hand, sorted by level: its nodes in the mesh and in the element.
  private readonly nodes = new Int32Array(4);
  private readonly locals = new Int32Array(4);
  /** For each place where the contour crosses it: the vertex, and the two local nodes that it lies between. */
  private readonly crossed = new Int32Array(12);
  private readonly vectors = new Float64Array(15);
  private readonly normal = new Float64Array(3);

  /** `positions` and `levels` are by node. A level that should count as zero must be exactly zero. */
  constructor(
    readonly mesh: Mesh,
    readonly k: number,
    private readonly positions: Float64Array,
    private readonly levels: Float64Array,
    readonly level: LevelFunction,
  ) {
    this.size = mesh.elementDimension;
    const expected = 8 * levels.length ** (1 - 1 / Math.max(this.size, 1));
    this.crossings = new VertexSets(2, levels.length, expected);
    this.flatCells = new VertexSets(Math.max(this.size, 1), levels.length, expected);
    this.signs = new Uint8Array(levels.length);
    for (let n = 0; n < levels.length; n++)
      this.signs[n] = Number(!(levels[n] <= 0)) | (Number(!(levels[n] >= 0)) << 1);
    for (let b = 0; b < mesh.elements.length && this.size > 0; b++) this.march(b, k);
  }

  get count(): number {
    return this.elements.length;
  }

  /** The cells as a mesh in the original space. */
  toMesh(name: string): Mesh {
    const {
      size,
      mesh: { dimension, coordinateSystem },
    } = this;
    const elements = size <= 1 ? [] : makeBlocks([{ shape: SIMPLICES[size - 1], vertices: this.cells.view() }]);
    return new Mesh({
      name,
      dimension,
      coordinateSystem,
      nodes: withWidth(this.points.view(), 3, dimension),
      elements,
    });
  }

  private march(b: number, k: number): void {
    const { nodes, locals } = this;
    const { shape, count, first } = this.mesh.elements[b];
    const numbers = this.mesh.numbering(k).ofElements[b];
    const each = numbers.length / count;
    const small = subcells(shape, k);
    const split = simplexSplitter(shape);
    const [cell, corners] = [new Int32Array(8), new Int32Array(MAX_SPLIT_VERTICES)];
    this.lattice = referenceNodes(shape, k);
    const map = new ElementMap(this.mesh, b);
    this.map = map.affine && this.level.degree <= 1 ? undefined : map;
    for (const e of elementsAcross(numbers, count, this.signs)) {
      reportStep("cutting", e, count);
      this.element = first + e;
      this.map?.select(e);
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
      const flat = this.flatCells.number(nodes, below);
      if (flat < known) {
        this.addTwin(this.cellOfFlat.items[flat], below);
        return;
      }
      this.cellOfFlat.push(this.count);
    }
    let count = 0;
    for (let v = below; v < below + zero; v++) this.setCrossing(count++, v, v);
    for (let a = 0; a < below; a++) for (let b = below + zero; b <= size; b++) this.setCrossing(count++, a, b);
    // Four crossings make two triangles.
    for (let first = 0; first + size <= count; first++) this.addCell(first);
  }

  private setCrossing(i: number, from: number, to: number): void {
    this.crossed[3 * i] = this.vertexOn(from, to);
    this.crossed[3 * i + 1] = this.locals[from];
    this.crossed[3 * i + 2] = this.locals[to];
  }

  /** The corners of the cell are those of the simplex from `first` on. */
  private addTwin(cell: number, first: number): void {
    const { size, nodes, locals, lattice, element } = this;
    if (this.elements.items[cell] === element) return;
    const references = Array.from(this.cells.items.subarray(cell * size, (cell + 1) * size)).flatMap((vertex) => {
      const corner = nodes.findIndex(
        (node, v) => v >= first && v < first + size && this.crossings.pair(node, node) === vertex,
      );
      return pointAt(lattice, 3, locals[corner]);
    });
    this.twins.set(cell, { element, references });
  }

  private sortByLevel(): void {
    const { levels, nodes, locals } = this;
    for (let i = 1; i <= this.size; i++) {
      for (let j = i; j > 0 && levels[nodes[j]] < levels[nodes[j - 1]]; j--) {
        swapDown(nodes, j);
        swapDown(locals, j);
      }
    }
  }

  /** Of the crossings from `first` on. */
  private addCell(first: number): void {
    const { crossed, lattice, size } = this;
    const isReversed = size > 1 && this.facing(first) < 0;
    this.elements.push(this.element);
    for (let i = 0; i < size; i++) {
      const at = 3 * (first + (isReversed ? size - 1 - i : i));
      const from = 3 * crossed[at + 1];
      const to = 3 * crossed[at + 2];
      const t = this.shares.items[crossed[at]];
      this.cells.push(crossed[at]);
      this.ends.push(crossed[at + 1]);
      this.ends.push(crossed[at + 2]);
      const start = this.references.extend(3);
      for (let c = 0; c < 3; c++)
        this.references.items[start + c] = lattice[from + c] + t * (lattice[to + c] - lattice[from + c]);
    }
  }

  /** Between two corners of the simplex. Unless all is linear there, the zero is sought on the element itself. */
  private vertexOn(from: number, to: number): number {
    const { positions, points, levels, lattice, locals, map } = this;
    const [a, b] = [this.nodes[from], this.nodes[to]];
    const vertex = this.crossings.pair(a, b);
    if (vertex < this.shares.length) return vertex;
    if (map && a !== b) {
      const levelAt = (t: number): number => {
        const [start, end] = [3 * locals[from], 3 * locals[to]];
        for (let c = 0; c < 3; c++) map.reference[c] = lattice[start + c] + t * (lattice[end + c] - lattice[start + c]);
        map.moveTo(map.reference);
        return this.level.at(map);
      };
      this.shares.push(rootBetween(levelAt, levels[a], levels[b]));
      for (let c = 0; c < 3; c++) points.push(map.point[c]);
      return vertex;
    }
    const t = a === b ? 0 : levels[a] / (levels[a] - levels[b]);
    const d = this.mesh.dimension;
    this.shares.push(t);
    for (let c = 0; c < 3; c++)
      points.push(c < d ? positions[a * d + c] + t * (positions[b * d + c] - positions[a * d + c]) : 0);
    return vertex;
  }

  /** Positive if the cell faces uphill. For a segment, that is to its left as seen from above its triangle. */
  private facing(first: number): number {
    const { vectors, nodes, size, normal, crossed } = this;
    for (let v = 1; v < size; v++)
      this.difference(this.points.items, 3, crossed[3 * (first + v)], crossed[3 * first], 3 * v - 3);
    this.difference(this.positions, this.mesh.dimension, nodes[size], nodes[0], 3 * size - 3);
    if (size === 2) vectors.set(normal, 6);
    crossRows(vectors, 0, 3, vectors, 9);
    return vectors[6] * vectors[9] + vectors[7] * vectors[10] + vectors[8] * vectors[11];
  }

  private difference(table: Float64Array, width: number, to: number, from: number, at: number): void {
    for (let c = 0; c < 3; c++) this.vectors[at + c] = c < width ? table[to * width + c] - table[from * width + c] : 0;
  }
}

function swapDown(items: Int32Array, at: number): void {
  const item = items[at];
  items[at] = items[at - 1];
  items[at - 1] = item;
}

/** Subtracts the level in place, and makes zero what only rounding keeps from it, which would give slivers. */
export function snapToZero(values: Float64Array, level: number, noise: number): Float64Array {
  for (let i = 0; i < values.length; i++) {
    const x = values[i] - level;
    values[i] = Math.abs(x) <= noise ? 0 : Number.isFinite(x) ? x : NaN;
  }
  return values;
}

/** Of values or coordinates that were computed, as a share of their range. */
export const COMPUTING_NOISE = 1e-12;
