// Whatever is integrated over is cells of one shape: elements, their sides, the cells of a contour, or parts of those.

import { sequence } from "../../base/arrays.ts";
import { once } from "../../base/lazy.ts";
import { reportProgress } from "../../base/progress.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import type { Quadrature } from "../../fem/quadrature.ts";
import { addTerm } from "../../kernels/loops/elements.ts";
import { totalOf } from "../../kernels/sum.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import type { Degree } from "../formula/degrees.ts";
import { degreeOf, followsGeometry } from "../formula/degrees.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { fieldsIn } from "../formula/scalars.ts";
import type { Run } from "./batches.ts";
import type { Placement } from "./element-form.ts";
import { ElementForm } from "./element-form.ts";
import type { CellFrame, CellInputs } from "./inputs.ts";
import { Kernel } from "./kernel.ts";

/** A formula on some cells. A row has the value of each root. */
export interface CellFunction {
  readonly width: number;
  /** At a reference point for each of the cells. */
  at(cells: Int32Array, references: Float64Array): Float64Array;
  /** At the same points in each. The result may be the start of `room`. */
  atEach(cells: Int32Array, points: Float64Array, room?: Float64Array): Float64Array;
  /** For an integrand, and each run of all cells or of those listed: the integral of each root, and then of each one's magnitude. */
  sums(runs: readonly Run[], rule: Quadrature, listed?: Int32Array): Float64Array[];
}

/** A formula in terms of the reference point of a cell, and of what the cell brings. */
export interface Lowered {
  readonly inputs: CellInputs;
  readonly roots: readonly Scalar[];
}

export interface Cells {
  readonly shape: Shape;
  readonly count: number;
  /** Of a formula, on a cell. With `isIntegrand`, of the formula times the density. */
  degreeOf(roots: readonly Scalar[], isIntegrand: boolean): Degree;
  /** The values of an integrand are times the density. Those that are `isRough` may be off in their last bit, and are quicker. */
  functionOf(graph: Graph, isIntegrand: boolean, isRough?: boolean): CellFunction;
  /** The same for a tape. Cells without it go point by point, which takes far longer. */
  lower?(graph: Graph, isIntegrand: boolean): Lowered;
  /** Whether they are small parts of other cells, on which a polynomial has a far higher degree than it needs. */
  readonly isPart?: boolean;
  /** The error that is sought, if it is looser than the usual one. */
  readonly tolerance?: number;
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
  const sumsOver = (cells: Int32Array, { points, weights }: Quadrature): Float64Array => {
    const [totals, magnitudes] = [new Float64Array(2 * width), new Float64Array(width)];
    inParts(cells, points, (values) => {
      for (let i = 0; i < values.length; i++) {
        const term = weights[((i / width) | 0) % weights.length] * values[i];
        addTerm(totals, 2 * (i % width), term);
        magnitudes[i % width] += Math.abs(term);
      }
    });
    return new Float64Array(2 * width).map((_, c) => (c < width ? totalOf(totals, 2 * c) : magnitudes[c - width]));
  };
  return {
    width,
    at,
    atEach(cells: Int32Array, points: Float64Array): Float64Array {
      const out = new Float64Array((cells.length * points.length * width) / 3);
      inParts(cells, points, (values, first) => out.set(values, (first * points.length * width) / 3));
      return out;
    },
    sums: (runs, rule, listed) =>
      runs.map(({ first, count, stride }, i) => {
        reportProgress("integrating", i / runs.length);
        const places = sequence(count).map((at) => first + at * stride);
        return sumsOver(listed ? places.map((place) => listed[place]) : places, rule);
      }),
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
function loweredRoots(form: ElementForm, { roots }: Graph, isIntegrand: boolean): Scalar[] {
  const { scalars: s } = form;
  const lowered = roots.map(form.lowered);
  if (!isIntegrand) return lowered;
  const density = form.density();
  return lowered.map((root) => s.call("?", s.call("==", density, s.number(0)), s.number(0), s.product(root, density)));
}

function taped(lowered: Lowered, isRough: boolean): CellFunction {
  const [scattered, uniform, summed] = [{ isScattered: true }, {}, { isSummed: true }].map((options) =>
    once(() => new Kernel(lowered, lowered.roots, { ...options, isRough })),
  );
  return {
    width: lowered.roots.length,
    at: (cells, references) => scattered().at(cells, references),
    atEach: (cells, points, room) => uniform().atEach(cells, points, room),
    sums: (runs, rule, listed) => summed().sums(runs, rule, listed),
  };
}

export const withTape = (cells: Omit<Cells, "functionOf"> & Required<Pick<Cells, "lower">>): Cells => ({
  ...cells,
  functionOf: (graph, isIntegrand, isRough = isIntegrand) => taped(cells.lower(graph, isIntegrand), isRough),
});

/** The elements of a block, or those that are listed, counted within it. */
export function elementCells(mesh: Mesh, block: number, listed?: Int32Array): Cells {
  const { shape, count } = mesh.elements[block];
  return withTape({
    shape,
    count: listed?.length ?? count,
    degreeOf: (roots, isIntegrand) => degreeWithin(mesh, block, shape, roots, isIntegrand),
    lower(graph: Graph, isIntegrand: boolean): Lowered {
      const form = new ElementForm(mesh, block);
      if (listed) form.inputs.parents.push(listed);
      return { inputs: form.inputs, roots: loweredRoots(form, graph, isIntegrand) };
    },
  });
}

/** Cells of a lower dimension within the elements of a block. */
export interface Embedded extends Placement {
  readonly shape: Shape;
  readonly count: number;
  readonly tolerance?: number;
  /** Half for each of the two views of a cell that lies between elements. */
  readonly shares?: Float64Array;
  readonly isCurved?: boolean;
  /** Adds the cells to the inputs of their elements' form. */
  frameIn(form: ElementForm): CellFrame;
}

export function embeddedCells(mesh: Mesh, block: number, embedded: Embedded): Cells {
  const { shape, count, shares, isCurved, tolerance } = embedded;
  return withTape({
    shape,
    count,
    tolerance,
    degreeOf(roots: readonly Scalar[], isIntegrand: boolean): Degree {
      const { degree, isPolynomial } = degreeWithin(mesh, block, shape, roots, isIntegrand);
      const varies = isCurved && (isIntegrand || degree > 0 || followsGeometry(roots));
      return varies ? { degree: degree + 2, isPolynomial: false } : { degree, isPolynomial };
    },
    lower(graph: Graph, isIntegrand: boolean): Lowered {
      const form = new ElementForm(mesh, block, embedded);
      const { inputs, scalars: s } = form;
      const frame = embedded.frameIn(form);
      const place = inputs.placing(frame);
      const share = isIntegrand ? s.product(frame.sign ?? s.one, shares ? inputs.ofCells(shares, 1)(0) : s.one) : s.one;
      return { inputs, roots: loweredRoots(form, graph, isIntegrand).map((root) => s.product(share, place(root))) };
    },
  });
}
