import { sequence } from "../../base/arrays.ts";
import { once } from "../../base/lazy.ts";
import { reportProgress } from "../../base/progress.ts";
import { rootsBetween } from "../../base/roots.ts";
import { referenceNodes } from "../../fem/basis.ts";
import { ElementMap } from "../../fem/geometry/element-map.ts";
import { isAffine } from "../../fem/geometry/straightness.ts";
import { newTable } from "../../kernels/heap.ts";
import { mapRows, withWidth } from "../../kernels/tables.ts";
import { forEachPiece, SMALL_BYTES, Workspace } from "../../kernels/workspace.ts";
import { blockIndexOf, makeBlocks } from "../../mesh/blocks.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import { ElementForm } from "../engine/element-form.ts";
import { Kernel } from "../engine/kernel.ts";
import type { LevelSource } from "../engine/level-kernel.ts";
import { levelKernel } from "../engine/level-kernel.ts";
import { Scalars } from "../formula/scalars.ts";
import { march } from "./marching.ts";
import { mergeTwins, type Twin } from "./twins.ts";

/** The function whose zeros are sought, anywhere in an element. */
export interface LevelFunction {
  readonly source: LevelSource;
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
  private readonly places: Float64Array;
  /** `size` vertices for each cell. */
  readonly cells: Int32Array;
  readonly size: number;
  /** The element that each cell lies in. */
  readonly elements: Int32Array;
  /** For each corner of each cell: the two lattice nodes of the element that it lies between, the lower first. */
  readonly ends: Int32Array;
  /** For each vertex: its share of the way from the one to the other. */
  private readonly ways: Float64Array;
  /** Moves the vertices from the straight edges of the lattice to the very surface. */
  private readonly settle: () => void;
  /** For each cell that lies between two elements. */
  readonly twins: ReadonlyMap<number, Twin>;
  /** Whether the cells are the very surface, and not only stand in for it. */
  readonly isFlat: boolean;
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
    const { count, twins } = mergeTwins({ mesh, k, positions, levels, crossings });
    this.twins = twins;
    const { cells, elements, ends } = crossings;
    this.cells = cells.subarray(0, count * this.size);
    const edges = count < elements.length ? withoutUnused(crossings.edges, this.cells) : crossings.edges;
    this.elements = elements.subarray(0, count);
    this.ends = ends.subarray(0, 2 * count * this.size);
    this.ways = newTable(Float64Array, edges.length / 2);
    this.places = newTable(Float64Array, 3 * this.ways.length);
    this.placeLinearly(edges, positions, levels);
    this.isFlat = level.degree <= 1 && isAffine(mesh);
    this.settle = once(() => this.isFlat || this.placeOnElements(edges, levels));
  }

  get points(): Float64Array {
    this.settle();
    return this.places;
  }

  get shares(): Float64Array {
    this.settle();
    return this.ways;
  }

  /** Until the others are asked for, these are on the straight edges of the lattice. */
  get linear(): { points: Float64Array; shares: Float64Array } {
    return { points: this.places, shares: this.ways };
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
    const corners = new Int32Array(this.ways.length);
    for (let corner = cells.length - 1; corner >= 0; corner--) corners[cells[corner]] = corner;
    return corners;
  }

  private placeLinearly(edges: Int32Array, positions: Float64Array, levels: Float64Array): void {
    const { shares, points } = this.linear;
    Workspace.borrow(shares.length, SMALL_BYTES, (space) => {
      const place = space.bound(
        "placeOnEdges",
        space.inputIfSmall(edges),
        levels,
        positions,
        this.mesh.dimension,
        shares,
        points,
      );
      forEachPiece(shares.length, place);
    });
  }

  /** Unless all is linear along an edge, its zero is sought on the element itself: on many edges at once. */
  private placeOnElements(edges: Int32Array, levels: Float64Array): void {
    const { mesh, level, ways: shares } = this;
    const corners = this.firstCorners();
    const elementAt = (vertex: number): number => this.elements[(corners[vertex] / this.size) | 0];
    for (const [b, { first, count }] of mesh.elements.entries()) {
      const [kernel, map] = [levelKernel(mesh, b, level.source), new ElementMap(mesh, b)];
      const form = new ElementForm(mesh, b);
      const places =
        kernel &&
        new Kernel(
          form,
          [0, 1, 2].map((axis) => form.lowered(new Scalars().along("coordinate", axis))),
          { isScattered: true },
        );
      const all = sequence(shares.length).filter(
        (v) => edges[2 * v] !== edges[2 * v + 1] && elementAt(v) >= first && elementAt(v) < first + count,
      );
      forEachPiece(all.length, (start, length) => {
        reportProgress("cutting", start / all.length);
        const vertices = all.subarray(start, start + length);
        const rowsAt = (
          own: Kernel | undefined,
          slowly: () => ArrayLike<number>,
          chosen: Int32Array,
          ts: Float64Array,
        ): ArrayLike<number> => {
          const [elements, references] = [
            chosen.map((i) => elementAt(vertices[i]) - first),
            new Float64Array(3 * chosen.length),
          ];
          for (let i = 0; i < chosen.length; i++)
            this.setReference(corners[vertices[chosen[i]]], references, 3 * i, ts[chosen[i]]);
          return (
            own?.at(elements, references) ??
            Array.from(elements).flatMap((element, i) => {
              map.select(element);
              map.moveTo(references, 3 * i);
              return Array.from(slowly());
            })
          );
        };
        const ends = [0, 1].map((end) => Float64Array.from(vertices, (vertex) => levels[edges[2 * vertex + end]]));
        const roots = rootsBetween(
          (chosen, ts) => rowsAt(kernel, () => [level.at(map), 0, 0, 0], chosen, ts),
          4,
          ends[0],
          ends[1],
        );
        const points = rowsAt(places, () => map.point, sequence(length), roots);
        for (const [i, vertex] of vertices.entries()) {
          shares[vertex] = roots[i];
          for (let c = 0; c < 3; c++) this.places[3 * vertex + c] = points[3 * i + c];
        }
      });
    }
  }
}

/** The edges of the vertices that the cells have, which are renumbered in place. */
function withoutUnused(edges: Int32Array, cells: Int32Array): Int32Array {
  const numbers = new Int32Array(edges.length / 2).fill(-1);
  for (const vertex of cells) numbers[vertex] = 0;
  let count = 0;
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    if (numbers[vertex] < 0) continue;
    edges.copyWithin(2 * count, 2 * vertex, 2 * vertex + 2);
    numbers[vertex] = count++;
  }
  for (let corner = 0; corner < cells.length; corner++) cells[corner] = numbers[cells[corner]];
  return edges.subarray(0, 2 * count);
}

/** Rounding explains a level only while that is under this share of the variation over each element at the node. */
const ROUNDING_SHARE = 0.05;

/** Sets the levels of whole sides to zero that are so but for the rounding of a file, which is far coarser than that of computing. */
export function snapRounded(mesh: Mesh, k: number, levels: Float64Array, doubt: number): Float64Array {
  const isNear = new Uint8Array(doubt > 0 ? levels.length : 0);
  for (let i = 0; i < isNear.length; i++) if (levels[i] !== 0 && Math.abs(levels[i]) <= doubt) isNear[i] = 1;
  if (!isNear.includes(1)) return levels;
  const spans = new Float64Array(levels.length);
  for (const [b, nodes] of mesh.numbering(k).ofElements.entries()) {
    const size = nodes.length / mesh.elements[b].count;
    for (let start = 0; start < nodes.length; start += size) {
      let [near, span] = [0, 0];
      for (let i = start; i < start + mesh.elements[b].shape.vertexCount; i++)
        if (Math.abs(levels[nodes[i]]) <= doubt) near++;
      if (near < mesh.elementDimension) continue;
      for (let i = start; i < start + size; i++) span = Math.max(span, Math.abs(levels[nodes[i]]));
      for (let i = start; i < start + size; i++) spans[nodes[i]] = Math.max(spans[nodes[i]], span);
    }
  }
  for (let i = 0; i < isNear.length; i++)
    if (isNear[i] && Math.abs(levels[i]) <= ROUNDING_SHARE * spans[i]) levels[i] = 0;
  return levels;
}

/** The values less the level. Within `noise` of it they are zero. */
export function snapToZero(
  values: Float64Array,
  level: number,
  noise: number,
  out: Float64Array = new Float64Array(values.length),
): Float64Array {
  return mapRows(values, 1, out, 1, (space, rows, count, room) =>
    space.loops.snapLevels(rows, count, level, noise, room),
  );
}

/** Of values or coordinates that were computed, as a share of their range. */
export const COMPUTING_NOISE = 1e-12;
