import { reportStep } from "../base/progress.ts";
import { rootBetween } from "../base/roots.ts";
import { pointAt } from "../base/vectors.ts";
import { referenceNodes } from "../fem/basis.ts";
import { type ElementMap, elementMaps } from "../fem/element-map.ts";
import { mapRows, withWidth } from "../kernels/tables.ts";
import { blockIndexOf, makeBlocks } from "../mesh/blocks.ts";
import { Mesh } from "../mesh/mesh.ts";
import { SIMPLICES } from "../mesh/shapes.ts";
import { VertexSets } from "../mesh/vertex-sets.ts";
import { type Crossings, march } from "./marching.ts";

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
  readonly points: Float64Array;
  /** `size` vertices for each cell. */
  readonly cells: Int32Array;
  readonly size: number;
  /** The element that each cell lies in. */
  readonly elements: Int32Array;
  /** For each corner of each cell: the two lattice nodes of the element that it lies between, the lower first. */
  readonly ends: Int32Array;
  /** For each vertex: its share of the way from the one to the other. */
  readonly shares: Float64Array;
  /** For a cell that lies between two elements: the other one, and there the reference coordinates of its corners. */
  readonly twins = new Map<number, { element: number; references: number[] }>();
  /** For each block: the reference coordinates of the lattice. */
  private readonly lattices: Float64Array[];

  /** `positions` and `levels` are by node. A level that should count as zero must be exactly zero. */
  constructor(
    readonly mesh: Mesh,
    k: number,
    positions: Float64Array,
    levels: Float64Array,
    readonly level: LevelFunction,
  ) {
    this.size = mesh.elementDimension;
    this.lattices = mesh.elements.map(({ shape }) => referenceNodes(shape, k));
    const crossings = march(mesh, k, positions, levels);
    const count = this.mergeTwins(crossings);
    const { edges, cells, elements, ends } = crossings;
    this.cells = cells.subarray(0, count * this.size);
    this.elements = elements.subarray(0, count);
    this.ends = ends.subarray(0, 2 * count * this.size);
    this.shares = new Float64Array(edges.length / 2);
    this.points = new Float64Array(3 * this.shares.length);
    this.placeLinearly(edges, positions, levels);
    const maps = elementMaps(mesh);
    if (level.degree > 1 || !maps.every(({ affine }) => affine)) this.placeOnElements(maps, edges, levels);
  }

  get count(): number {
    return this.elements.length;
  }

  /** The cells as a mesh in the original space. */
  toMesh(name: string): Mesh {
    const { dimension, coordinateSystem } = this.mesh;
    const elements = this.size <= 1 ? [] : makeBlocks([{ shape: SIMPLICES[this.size - 1], vertices: this.cells }]);
    return new Mesh({ name, dimension, coordinateSystem, nodes: withWidth(this.points, 3, dimension), elements });
  }

  latticeOf(element: number): Float64Array {
    return this.lattices[blockIndexOf(this.mesh.elements, element)];
  }

  /** Sets the reference coordinates of a corner in the element of its cell, or of another point of the corner's edge. */
  setReference(corner: number, out: Float64Array, at = 0, share = this.shares[this.cells[corner]]): void {
    const lattice = this.latticeOf(this.elements[Math.floor(corner / this.size)]);
    const from = 3 * this.ends[2 * corner];
    const to = 3 * this.ends[2 * corner + 1];
    for (let c = 0; c < 3; c++) out[at + c] = lattice[from + c] + share * (lattice[to + c] - lattice[from + c]);
  }

  /** For each vertex: the first corner that has it. */
  firstCorners(): Int32Array {
    const { cells } = this;
    const corners = new Int32Array(this.shares.length);
    for (let corner = cells.length - 1; corner >= 0; corner--) corners[cells[corner]] = corner;
    return corners;
  }

  /** A whole side that lies in the contour is found by both its simplices. Keeps the first in place, and returns how many cells are left. */
  private mergeTwins({ edges, cells, elements, ends }: Crossings): number {
    const { size } = this;
    const isAtNode = (vertex: number): boolean => edges[2 * vertex] === edges[2 * vertex + 1];
    let atNodes = 0;
    for (let vertex = 0; 2 * vertex < edges.length; vertex++) if (isAtNode(vertex)) atNodes++;
    if (atNodes === 0) return elements.length;
    const sides = new VertexSets(size, edges.length / 2, 2 * atNodes);
    const cellOfSide: number[] = [];
    let kept = 0;
    for (let cell = 0; cell < elements.length; cell++) {
      const start = cell * size;
      let isSide = true;
      for (let corner = start; corner < start + size && isSide; corner++) isSide = isAtNode(cells[corner]);
      const side = isSide ? sides.number(cells, start) : -1;
      if (side >= 0 && side < cellOfSide.length) {
        const first = cellOfSide[side];
        if (elements[first] === elements[cell]) continue;
        const references = Array.from(cells.subarray(first * size, (first + 1) * size)).flatMap((vertex) =>
          pointAt(this.latticeOf(elements[cell]), 3, ends[2 * cells.indexOf(vertex, start)]),
        );
        this.twins.set(first, { element: elements[cell], references });
        continue;
      }
      if (isSide) cellOfSide.push(kept);
      for (let i = 0; i < size && kept < cell; i++) cells[kept * size + i] = cells[start + i];
      for (let i = 0; i < 2 * size && kept < cell; i++) ends[2 * kept * size + i] = ends[2 * start + i];
      elements[kept++] = elements[cell];
    }
    return kept;
  }

  private placeLinearly(edges: Int32Array, positions: Float64Array, levels: Float64Array): void {
    const { shares, points } = this;
    const d = this.mesh.dimension;
    for (let vertex = 0; vertex < shares.length; vertex++) {
      const a = edges[2 * vertex];
      const b = edges[2 * vertex + 1];
      const t = a === b ? 0 : levels[a] / (levels[a] - levels[b]);
      shares[vertex] = t;
      for (let c = 0; c < d; c++)
        points[3 * vertex + c] = positions[a * d + c] + t * (positions[b * d + c] - positions[a * d + c]);
    }
  }

  /** Unless all is linear along an edge, its zero is sought on the element itself. */
  private placeOnElements(maps: readonly ElementMap[], edges: Int32Array, levels: Float64Array): void {
    const { mesh, level } = this;
    const reference = new Float64Array(3);
    for (const [vertex, corner] of this.firstCorners().entries()) {
      reportStep("cutting", vertex, this.shares.length);
      const [a, b] = [edges[2 * vertex], edges[2 * vertex + 1]];
      const element = this.elements[Math.floor(corner / this.size)];
      const map = maps[blockIndexOf(mesh.elements, element)];
      if (a === b || (map.affine && level.degree <= 1)) continue;
      map.select(element - mesh.elements[map.block].first);
      const levelAt = (share: number): number => {
        this.setReference(corner, reference, 0, share);
        map.moveTo(reference);
        return level.at(map);
      };
      this.shares[vertex] = rootBetween(levelAt, levels[a], levels[b]);
      this.points.set(map.point, 3 * vertex);
    }
  }
}

/** The values less the level. Within `noise` of it they are zero. */
export function snapToZero(values: Float64Array, level: number, noise: number): Float64Array {
  return mapRows(values, 1, new Float64Array(values.length), 1, (space, rows, count, room) =>
    space.loops.snapLevels(rows, count, level, noise, room),
  );
}

/** Of values or coordinates that were computed, as a share of their range. */
export const COMPUTING_NOISE = 1e-12;
