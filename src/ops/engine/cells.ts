// Whatever is integrated over is cells of one shape: elements, their sides, the cells of a contour, or parts of those.

import { once } from "../../base/lazy.ts";
import type { Quadrature } from "../../fem/quadrature.ts";
import { geometryDegree } from "../../fem/straightness.ts";
import { addTerm } from "../../kernels/loops/elements.ts";
import { totalOf } from "../../kernels/sum.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/shapes.ts";
import { isSimplex } from "../../mesh/shapes.ts";
import type { Degree } from "../formula/degrees.ts";
import { degreeOf, followsGeometry } from "../formula/degrees.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { fieldsIn } from "../formula/scalars.ts";
import type { Placement } from "./element-form.ts";
import { AXES, ElementForm, POINT_INPUTS } from "./element-form.ts";
import { Kernel } from "./kernel.ts";

/** A formula on some cells. A row has the value of each root. */
export interface CellFunction {
  readonly width: number;
  /** At a reference point for each of the cells. */
  at(cells: Int32Array, references: Float64Array): Float64Array;
  /** At the same points in each. */
  atEach(cells: Int32Array, points: Float64Array): Float64Array;
  /** For an integrand: the integral of each root over all the cells, and then that of each one's magnitude. */
  sums(cells: Int32Array, rule: Quadrature): Float64Array;
}

export interface Cells {
  readonly shape: Shape;
  readonly count: number;
  /** Of a formula, on a cell. With `isIntegrand`, of the formula times the density. */
  degreeOf(roots: readonly Scalar[], isIntegrand: boolean): Degree;
  /** The values of an integrand are times the density. */
  functionOf(graph: Graph, isIntegrand: boolean): CellFunction;
  /** Whether it goes point by point, and so takes far longer. */
  readonly isSlow?: boolean;
  /** Whether they are small parts of other cells, on which a polynomial has a far higher degree than it needs. */
  readonly isPart?: boolean;
}

/** Points at a time, where they are listed one by one. */
const MOST_POINTS = 1 << 11;

/** All of a function, from its values at scattered points. */
export function pointwise(width: number, at: CellFunction["at"]): CellFunction {
  const inParts = (
    cells: Int32Array,
    points: Float64Array,
    use: (values: Float64Array, first: number) => void,
  ): void => {
    const size = points.length / 3;
    const each = Math.ceil(MOST_POINTS / size);
    for (let first = 0; first < cells.length; first += each) {
      const count = Math.min(each, cells.length - first);
      const [repeated, references] = [new Int32Array(count * size), new Float64Array(count * points.length)];
      for (let i = 0; i < count; i++) {
        for (let q = 0; q < size; q++) repeated[i * size + q] = cells[first + i];
        for (let j = 0; j < points.length; j++) references[i * points.length + j] = points[j];
      }
      use(at(repeated, references), first);
    }
  };
  return {
    width,
    at,
    atEach(cells: Int32Array, points: Float64Array): Float64Array {
      const out = new Float64Array((cells.length * points.length * width) / 3);
      inParts(cells, points, (values, first) => out.set(values, (first * points.length * width) / 3));
      return out;
    },
    sums(cells: Int32Array, { points, weights }: Quadrature): Float64Array {
      const [totals, magnitudes] = [new Float64Array(2 * width), new Float64Array(width)];
      inParts(cells, points, (values) => {
        for (let i = 0; i < values.length; i++) {
          const term = weights[((i / width) | 0) % weights.length] * values[i];
          addTerm(totals, 2 * (i % width), term);
          magnitudes[i % width] += Math.abs(term);
        }
      });
      return Float64Array.from({ length: 2 * width }, (_, c) =>
        c < width ? totalOf(totals, 2 * c) : magnitudes[c - width],
      );
    },
  };
}

/** What a formula and the density are on the elements of a block, or on flat cells of that shape within them. */
export function degreeWithin(
  mesh: Mesh,
  block: number,
  cell: Shape,
  roots: readonly Scalar[],
  isIntegrand: boolean,
): Degree {
  const { shape } = mesh.elements[block];
  const order = geometryDegree(mesh);
  const isFlat = order === 1 && isSimplex(shape);
  const own = degreeOf(roots, order, isSimplex(shape));
  const isPolynomial =
    own.isPolynomial &&
    (isFlat || !followsGeometry(roots)) &&
    fieldsIn({ roots }).every((field) => field.mesh.hasElementsOf(mesh));
  // A simplex crosses all the factors of its element.
  const crossed = isSimplex(cell) && cell.dimension > 0 ? Math.max(shape.factors.length, 1) : 1;
  if (!isIntegrand) return { degree: crossed * (own.degree || Number(!isPolynomial)), isPolynomial };
  const jacobian = isSimplex(shape) ? shape.dimension * (order - 1) : shape.dimension * order - 1;
  const radius = mesh.sectionRadius || mesh.coordinateSystem !== "cartesian" ? order : 0;
  // On a bent curve or surface the density is a square root.
  return {
    degree: crossed * (own.degree + jacobian + radius),
    isPolynomial: isPolynomial && (isFlat || cell.dimension === mesh.dimension),
  };
}

/** The roots in terms of an element's inputs. A cell with no volume has no derivatives either, and adds nothing. */
export function loweredRoots(form: ElementForm, { roots }: Graph, isIntegrand: boolean): Scalar[] {
  const { scalars: s } = form;
  const lowered = roots.map(form.lowered);
  if (!isIntegrand) return lowered;
  const density = form.density();
  return lowered.map((root) => s.call("?", s.call("==", density, s.number(0)), s.number(0), s.product(root, density)));
}

/** The elements of a block, or those that are listed, counted within it. */
export function elementCells(mesh: Mesh, block: number, listed?: Int32Array): Cells {
  const { shape, count } = mesh.elements[block];
  const elementsOf = (cells: Int32Array): Int32Array => (listed ? cells.map((cell) => listed[cell]) : cells);
  return {
    shape,
    count: listed?.length ?? count,
    degreeOf: (roots, isIntegrand) => degreeWithin(mesh, block, shape, roots, isIntegrand),
    functionOf(graph: Graph, isIntegrand: boolean): CellFunction {
      const form = new ElementForm(mesh, block);
      const roots = loweredRoots(form, graph, isIntegrand);
      const [scattered, uniform, summed] = [{ isScattered: true }, {}, { isSummed: true }].map((options) =>
        once(() => new Kernel(form, roots, { ...options, isForIntegral: isIntegrand })),
      );
      return {
        width: roots.length,
        at: (cells, references) => scattered().at(elementsOf(cells), references),
        atEach: (cells, points) => uniform().atEach(elementsOf(cells), points),
        sums: (cells, rule) => summed().sums(elementsOf(cells), rule),
      };
    },
  };
}

/** Cells of a lower dimension within the elements of a block. */
export interface Embedded extends Placement {
  readonly shape: Shape;
  /** For each cell, within the block. */
  readonly elements: Int32Array;
  /** Half for each of the two views of a cell that lies between elements. */
  readonly shares?: Float64Array;
  readonly isCurved?: boolean;
  /** For each of these points of cells: a row of the inputs that it brings. */
  inputsAt(cells: Int32Array, references: Float64Array): Float64Array;
}

export function embeddedCells(mesh: Mesh, block: number, embedded: Embedded): Cells {
  const { shape, elements, shares, isCurved } = embedded;
  return {
    shape,
    count: elements.length,
    degreeOf(roots: readonly Scalar[], isIntegrand: boolean): Degree {
      const { degree, isPolynomial } = degreeWithin(mesh, block, shape, roots, isIntegrand);
      const varies = isCurved && (isIntegrand || degree > 0 || followsGeometry(roots));
      return varies ? { degree: degree + 2, isPolynomial: false } : { degree, isPolynomial };
    },
    functionOf(graph: Graph, isIntegrand: boolean): CellFunction {
      const form = new ElementForm(mesh, block, embedded);
      const kernel = new Kernel(form, loweredRoots(form, graph, isIntegrand), {
        isScattered: true,
        isForIntegral: isIntegrand,
      });
      return pointwise(kernel.width, (cells, references) => {
        const values = kernel.at(
          cells.map((cell) => elements[cell]),
          embedded.inputsAt(cells, references),
          POINT_INPUTS,
        );
        for (let i = 0; shares && isIntegrand && i < values.length; i++)
          values[i] *= shares[cells[(i / kernel.width) | 0]];
        return values;
      });
    },
  };
}

/** For cells that are flat in the reference shape. Each has a row of inputs in `frames`, with the place of its first vertex. */
export function flatInputs(frames: Float64Array, frameOf?: Int32Array): Embedded["inputsAt"] {
  return (cells, references) => {
    const inputs = new Float64Array(POINT_INPUTS * cells.length);
    for (let i = 0, at = 0; i < cells.length; i++, at += POINT_INPUTS) {
      const from = POINT_INPUTS * (frameOf ? frameOf[cells[i]] : cells[i]);
      for (let c = 0; c < 3; c++)
        inputs[at + c] =
          frames[from + c] +
          references[3 * i] * frames[from + AXES + c] +
          references[3 * i + 1] * frames[from + AXES + 3 + c];
      for (let c = AXES; c < POINT_INPUTS; c++) inputs[at + c] = frames[from + c];
    }
    return inputs;
  };
}
