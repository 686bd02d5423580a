import { reportProgress } from "../../base/progress.ts";
import { crossRows } from "../../base/vectors.ts";
import { forEachPiece, PIECE_ROWS, type Workspace } from "../../kernels/workspace.ts";
import { blockIndexOf } from "../../mesh/blocks.ts";
import { determinant } from "../../mesh/foreign/orientation.ts";
import { type Mesh, radiusAxisOf } from "../../mesh/mesh.ts";
import { centroid, isSimplex, type Shape } from "../../mesh/reference/shapes.ts";
import { Basis } from "../basis.ts";

/** The map from the reference shape to one element after another of a block. Points have three coordinates. */
export class ElementMap {
  readonly shape: Shape;
  /** Whether the Jacobian is the same all over an element. */
  readonly affine: boolean;
  /** Whether the density is. */
  readonly uniform: boolean;
  /** Of the reference shape. */
  readonly centre: readonly number[];
  /** Within the block. */
  element = -1;
  readonly reference = new Float64Array(3);
  readonly point = new Float64Array(3);
  /** Row a is the derivative of the point along reference axis a. */
  readonly tangents = new Float64Array(9);
  /** From the element's first vertex to the point. */
  private readonly step = new Float64Array(3);
  private readonly basis: Basis;
  private readonly numbers: Int32Array;
  /** The radius is `radiusOffset + radiusSlope * point[radiusAxis]`, if there is such an axis. */
  private readonly radiusAxis: number;
  private readonly radiusOffset: number;
  private readonly radiusSlope: number;

  constructor(
    readonly mesh: Mesh,
    readonly block: number,
  ) {
    this.shape = mesh.elements[block].shape;
    this.centre = centroid(this.shape);
    this.basis = new Basis(this.shape, mesh.order);
    this.numbers = mesh.numbering(mesh.order).ofElements[block];
    this.affine = mesh.order === 1 && isSimplex(this.shape);
    this.radiusAxis = mesh.sectionRadius ? 0 : radiusAxisOf(mesh.coordinateSystem);
    [this.radiusOffset, this.radiusSlope] = mesh.sectionRadius ?? [0, 1];
    this.uniform = this.affine && this.radiusAxis < 0;
  }

  /** The degree of the density, which a quadrature must add to that of its integrand. */
  get densityDegree(): number {
    const { shape, mesh } = this;
    const jacobian = isSimplex(shape) ? shape.dimension * (mesh.order - 1) : shape.dimension * mesh.order - 1;
    // On a bent curve or surface the density is a square root, which no rule integrates exactly.
    const margin = !this.affine && shape.dimension < mesh.dimension ? 6 : 0;
    return jacobian + margin + (this.radiusAxis < 0 ? 0 : mesh.order);
  }

  /** On an affine element this sets the tangents too. */
  select(element: number): void {
    this.element = element;
    if (!this.affine) return;
    const { numbers, tangents } = this;
    const { nodes, dimension } = this.mesh;
    const rank = this.shape.dimension;
    const start = element * (rank + 1);
    const origin = numbers[start] * dimension;
    for (let a = 0; a < rank; a++) {
      const end = numbers[start + a + 1] * dimension;
      for (let c = 0; c < dimension; c++) tangents[3 * a + c] = nodes[end + c] - nodes[origin + c];
    }
  }

  /** Goes to the reference point that starts at `references[at]`. */
  moveTo(references: ArrayLike<number>, at = 0): void {
    const { reference, point, step, tangents, numbers, basis } = this;
    const { nodes, dimension } = this.mesh;
    for (let a = 0; a < 3; a++) reference[a] = references[at + a];
    const start = this.element * basis.size;
    if (this.affine) {
      const origin = numbers[start] * dimension;
      for (let c = 0; c < dimension; c++) {
        step[c] = reference[0] * tangents[c] + reference[1] * tangents[3 + c] + reference[2] * tangents[6 + c];
        point[c] = nodes[origin + c] + step[c];
      }
      return;
    }
    const gradients = basis.differentiate(reference);
    // Relative to a vertex, so that a small element far from the origin keeps its digits.
    for (let c = 0; c < dimension; c++) {
      const origin = nodes[numbers[start] * dimension + c];
      step[c] = tangents[c] = tangents[3 + c] = tangents[6 + c] = 0;
      for (let i = 1; i < basis.size; i++) {
        const x = nodes[numbers[start + i] * dimension + c] - origin;
        step[c] += basis.values[i] * x;
        for (let a = 0; a < 3; a++) tangents[3 * a + c] += gradients[3 * i + a] * x;
      }
      point[c] = origin + step[c];
    }
  }

  /** The point less `origin`, to the precision of the element and not of its coordinates. */
  offsetFrom(origin: ArrayLike<number>, c: number): number {
    const { nodes, dimension } = this.mesh;
    if (c >= dimension) return -origin[c];
    return nodes[this.numbers[this.element * this.basis.size] * dimension + c] - origin[c] + this.step[c];
  }

  /** Signed only where the element fills the space. */
  jacobian(): number {
    const { tangents: t, shape } = this;
    if (shape.dimension === this.mesh.dimension) return determinant(t, shape.dimension);
    if (shape.dimension < 2) return shape.dimension === 0 ? 1 : Math.sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
    return Math.sqrt(
      (t[1] * t[5] - t[2] * t[4]) ** 2 + (t[2] * t[3] - t[0] * t[5]) ** 2 + (t[0] * t[4] - t[1] * t[3]) ** 2,
    );
  }

  /** What integrals are weighted by: the radius on an axisymmetric mesh, and otherwise 1. */
  weight(): number {
    return this.radiusAxis < 0 ? 1 : Math.abs(this.radiusOffset + this.radiusSlope * this.point[this.radiusAxis]);
  }

  /** Measure for each unit of reference measure, with the radius of an axisymmetric mesh. */
  density(): number {
    return Math.abs(this.jacobian()) * this.weight();
  }

  /** On a block where the density is uniform: calls `use` with that of each element, a piece at a time. It takes a copy of the nodes. */
  forEachPiece(
    space: Workspace,
    task: string,
    use: (first: number, count: number, densities: Float64Array) => void,
  ): void {
    const { nodes, dimension, elements } = this.mesh;
    const { count: total, vertices } = elements[this.block];
    const densities = space.room(Float64Array, Math.min(total, PIECE_ROWS));
    const x = this.shape.dimension === dimension && dimension > 1 ? space.input(nodes) : undefined;
    const read = space.reader(vertices, this.shape.vertexCount);
    forEachPiece(total, (first, count) => {
      reportProgress(task, first / total);
      if (x) space.loops.simplexDensities(x, dimension, read(first, count), count, densities);
      for (let i = 0; i < count && !x; i++) {
        this.select(first + i);
        densities[i] = this.density();
      }
      use(first, count, densities);
    });
  }

  /** Goes to the place of a reference point in an element that is counted over the whole mesh. */
  static at(maps: readonly ElementMap[], element: number, references: ArrayLike<number>, at = 0): ElementMap {
    const { elements } = maps[0].mesh;
    const map = maps[blockIndexOf(elements, element)];
    map.select(element - elements[map.block].first);
    map.moveTo(references, at);
    return map;
  }
}

export const elementMaps = (mesh: Mesh): ElementMap[] => mesh.elements.map((_, block) => new ElementMap(mesh, block));

const frame = new Float64Array(9);

/** Sets the first `count` rows of `duals` to vectors, in the span of the tangents, with dual a · tangent b = δab. */
export function dualVectors(tangents: Float64Array, count: number, duals: Float64Array): void {
  if (count < 2) {
    const squared = tangents[0] ** 2 + tangents[1] ** 2 + tangents[2] ** 2;
    for (let c = 0; c < 3; c++) duals[c] = tangents[c] / squared;
    return;
  }
  for (let i = 0; i < 9; i++) frame[i] = tangents[i];
  if (count === 2) crossRows(frame, 0, 3, frame, 6);
  crossRows(frame, 3, 6, duals, 0);
  crossRows(frame, 6, 0, duals, 3);
  crossRows(frame, 0, 3, duals, 6);
  const volume = frame[0] * duals[0] + frame[1] * duals[1] + frame[2] * duals[2];
  for (let i = 0; i < 9; i++) duals[i] /= volume;
}
