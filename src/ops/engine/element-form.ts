// The first stages of the engine, as a graph: gather the nodes, apply the basis, and find the geometry. In this graph a
// coordinate is one of the reference shape, and an input is a number that each element brings.

import { RheokitError } from "../../base/errors.ts";
import { once, remembered } from "../../base/lazy.ts";
import { dot } from "../../base/vectors.ts";
import { barycentricRows } from "../../fem/basis.ts";
import type { Field } from "../../fem/field.ts";
import { ownNormalSigns } from "../../fem/geometry/orientation.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import { isHypersurface } from "../../fem/sampling/visit.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { radiusAxisOf } from "../../mesh/mesh.ts";
import { lattice } from "../../mesh/reference/lattice.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { edgesAlong } from "../../mesh/reference/shapes.ts";
import { Differentiator } from "../formula/derivative.ts";
import { ON_AXIS } from "../formula/program.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { fieldsIn, rewriter, type Scalars } from "../formula/scalars.ts";
import { axesUpTo } from "../formula/tensors.ts";
import type { Gathered } from "./inputs.ts";
import { AXES, CellInputs, GRADIENT } from "./inputs.ts";

/** How the cells of a region lie within the elements, beyond the reference point. */
export interface Placement {
  /** Of the cells. Below that of the elements, each point brings the cell's axes in the reference shape. */
  readonly dimension: number;
  /** The normal is that vector, or each point brings a reference gradient along which it lies. */
  readonly normal?: readonly number[] | "gradient";
  /** Whether the axes are in space instead. */
  readonly hasTrueAxes?: boolean;
}

/** A basis with more functions than this makes too large a graph. */
const MOST_NODES = 125;

export function fitsEngine(mesh: Mesh, graph: Pick<Graph, "roots">): boolean {
  const fields = fieldsIn(graph);
  const degree = Math.max(mesh.order, ...fields.map(({ space }) => space.degree));
  return (
    fields.every((field) => field.mesh.hasElementsOf(mesh)) &&
    mesh.elements.every(({ shape }) => latticeSize(shape, degree) <= MOST_NODES)
  );
}

export class ElementForm {
  readonly scalars: Scalars;
  private readonly depth: number;
  private readonly shape: Shape;
  private readonly fail = (reason: string): never => {
    throw new Error(reason);
  };
  private readonly slopes: Differentiator;
  /** A scalar of a formula, in terms of the reference point and the inputs. */
  readonly lowered: (scalar: Scalar) => Scalar;

  constructor(
    private readonly mesh: Mesh,
    private readonly block: number,
    private readonly placement: Placement = { dimension: mesh.elementDimension },
    readonly inputs = new CellInputs(),
  ) {
    this.scalars = inputs.scalars;
    this.depth = inputs.parents.length;
    this.slopes = new Differentiator(this.scalars, -1, this.fail);
    this.lowered = rewriter(this.scalars, (scalar, lower) => this.lower(scalar, lower));
    this.shape = mesh.elements[block].shape;
  }

  /** The sum of the products of two lists. */
  inner(left: readonly Scalar[], right: readonly Scalar[]): Scalar {
    const { scalars } = this;
    const isZero = (scalar: Scalar): boolean => scalar.kind === "number" && scalar.value === 0;
    const pairs = left.map((a, i) => [a, right[i]]).filter((pair) => !pair.some(isZero));
    if (pairs.length > 1) return scalars.call("inner", ...pairs.flat());
    return pairs.length === 1 ? scalars.product(...pairs[0]) : scalars.zero;
  }

  private readonly basis = remembered((degree: number): Scalar[] => {
    const { scalars: s, shape } = this;
    if (degree === 0) return [s.one];
    const rows = barycentricRows(shape);
    const lambdas = rows.map((row) =>
      row
        .slice(0, 3)
        .reduce(
          (sum, sign, axis) => (sign === 0 ? sum : s.call(sign > 0 ? "+" : "-", sum, s.along("coordinate", axis))),
          row[3] ? s.one : s.zero,
        ),
    );
    const factor = (j: number, height: number): Scalar[] =>
      Array.from({ length: height }, (_, a) =>
        s.product(
          s.call("-", s.product(s.number(degree), lambdas[j]), a ? s.number(a) : s.zero),
          s.number(1 / (a + 1)),
        ),
      );
    return lattice(shape, degree).points.map((point) =>
      s.product(s.one, ...rows.map((row, j) => s.product(s.one, ...factor(j, dot(row, point) + row[3] * degree)))),
    );
  });

  /** The values at the nodes of a table, a column at a time. */
  private nodal(
    table: Float64Array,
    width: number,
    degree: number,
    place: Pick<Gathered, "rows" | "firstRow">,
  ): { degree: number; column(c: number): Scalar[] } {
    const size = latticeSize(this.shape, degree);
    return { degree, column: this.inputs.columns({ table, width, size, depth: this.depth, ...place }) };
  }

  private readonly geometry = once(() => {
    const { mesh, block } = this;
    const degree = geometryDegree(mesh);
    return this.nodal(mesh.nodes, mesh.dimension, degree, {
      rows: mesh.numbering(degree).ofElements[block],
      firstRow: 0,
    });
  });

  private readonly nodesOf = remembered(({ space, values }: Field) => {
    const { mesh, degree, continuous, components } = space;
    const firstRow = mesh.elements
      .slice(0, this.block)
      .reduce((sum, { shape, count }) => sum + count * latticeSize(shape, degree), 0);
    return this.nodal(values, components, degree, {
      rows: continuous ? space.numbering.ofElements[this.block] : undefined,
      firstRow,
    });
  });

  /** Along those reference axes. A derivative takes differences, so that a small element far from the origin keeps its digits. */
  private applied(
    { degree, column }: ReturnType<ElementForm["nodal"]>,
    c: number,
    axes: readonly number[] = [],
  ): Scalar {
    const weights = this.basis(degree).map((each) => axes.reduce((part, axis) => this.slopes.along(part, axis), each));
    const values = column(c);
    // Between vertices, a slope is a mean of the rises along the edges of its axis.
    const edges = degree === 1 && axes.length === 1 ? edgesAlong(this.shape, axes[0]) : undefined;
    if (edges)
      return this.inner(
        edges.map(([, to]) => weights[to]),
        edges.map(([from, to]) => this.scalars.call("-", values[to], values[from])),
      );
    return this.inner(
      weights,
      axes.length === 0
        ? values
        : values.map((value, n) => (n === 0 ? this.scalars.zero : this.scalars.call("-", value, values[0]))),
    );
  }

  coordinate(c: number, axes?: readonly number[]): Scalar {
    return c < this.mesh.dimension ? this.applied(this.geometry(), c, axes) : this.scalars.zero;
  }

  /** Row a is the derivative of the point along reference axis a. */
  readonly tangents = once(() =>
    axesUpTo(this.shape.dimension).map((a) => [0, 1, 2].map((c) => this.coordinate(c, [a]))),
  );

  cross(a: readonly Scalar[], b: readonly Scalar[]): Scalar[] {
    const { scalars: s } = this;
    return [1, 2, 0].map((i) => s.call("-", s.product(a[i], b[(i + 1) % 3]), s.product(a[(i + 1) % 3], b[i])));
  }

  lengthOf(vector: readonly Scalar[]): Scalar {
    const { scalars: s } = this;
    const parts = vector.filter((part) => part !== s.zero);
    return parts.length === 1 ? s.call("abs", parts[0]) : s.call("sqrt", this.inner(parts, parts));
  }

  /** Signed where the vectors fill the space. */
  volumeOf(vectors: readonly Scalar[][]): Scalar {
    const [a, b, c] = vectors;
    const fills = vectors.length === this.mesh.dimension;
    if (c) return this.inner(a, this.cross(b, c));
    if (b) return fills ? this.cross(a, b)[2] : this.lengthOf(this.cross(a, b));
    if (a) return fills ? a[0] : this.lengthOf(a);
    return this.scalars.one;
  }

  /** Vectors in the span of the tangents, with dual a · tangent b = δab, each times `scale`'s inverse. */
  private readonly duals = once((): { vectors: Scalar[][]; scale: Scalar } => {
    const { scalars: s } = this;
    const [a, b, given] = this.tangents();
    if (!b) return { vectors: a ? [a] : [], scale: a ? s.call("/", s.one, this.inner(a, a)) : s.zero };
    const c = given ?? (this.mesh.dimension === 2 ? [s.zero, s.zero, s.one] : this.cross(a, b));
    const vectors = [this.cross(b, c), this.cross(c, a), this.cross(a, b)];
    return { vectors: vectors.slice(0, this.shape.dimension), scale: s.call("/", s.one, this.inner(a, vectors[0])) };
  });

  /** Row a gives the change of reference coordinate a for a step in space. */
  inverseJacobian(): Scalar[][] {
    const { vectors, scale } = this.duals();
    return vectors.map((vector) => vector.map((part) => this.scalars.product(part, scale)));
  }

  /** A component of the vector that has these derivatives along the reference axes. */
  private inSpace(slopes: readonly Scalar[], axis: number): Scalar {
    const { vectors, scale } = this.duals();
    return this.scalars.product(
      this.inner(
        slopes,
        vectors.map((vector) => vector[axis]),
      ),
      scale,
    );
  }

  private derivative(field: Field, c: number, [i, j]: readonly number[]): Scalar {
    const { scalars: s } = this;
    const [nodes, axes] = [this.nodesOf(field), axesUpTo(this.shape.dimension)];
    const slopes = axes.map((a) => this.applied(nodes, c, [a]));
    if (j === undefined) return this.inSpace(slopes, i);
    // Where the map is not affine, its own curvature adds to that of the function on the reference shape.
    const gradient = [0, 1, 2].map((axis) => this.inSpace(slopes, axis));
    const second = (pair: number[]): Scalar =>
      s.call(
        "-",
        this.applied(nodes, c, pair),
        this.inner(
          gradient,
          [0, 1, 2].map((k) => this.coordinate(k, pair)),
        ),
      );
    return this.inSpace(
      axes.map((a) =>
        this.inSpace(
          axes.map((b) => second([a, b].sort())),
          j,
        ),
      ),
      i,
    );
  }

  private brought(first: number): Scalar[] {
    return axesUpTo(this.shape.dimension).map((a) => this.scalars.input(first + a));
  }

  private readonly normal = once((): Scalar[] => {
    const {
      scalars: s,
      mesh,
      block,
      placement: { normal },
    } = this;
    if (typeof normal === "object") return normal.map((x) => s.number(x));
    let vector = [0, 1, 2].map((axis) => this.inSpace(this.brought(GRADIENT), axis));
    if (!normal) {
      if (!isHypersurface(mesh))
        throw new RheokitError(`mesh ${mesh.name} has no normal: it is no curve in the plane or surface in space`);
      const [a, b = [s.zero, s.zero, s.one]] = this.tangents();
      const [sign] = this.nodal(Float64Array.from(ownNormalSigns(mesh)), 1, 0, {
        firstRow: mesh.elements[block].first,
      }).column(0);
      vector = a ? this.cross(a, b).map((part) => s.product(sign, part)) : [s.one, s.zero, s.zero];
    }
    const length = this.lengthOf(vector);
    const inverse = s.call("?", length, s.call("/", s.one, length), s.number(0));
    return vector.map((part) => s.product(part, inverse));
  });

  /** Measure for each unit of a cell's reference measure, with the radius of an axisymmetric mesh. */
  density(): Scalar {
    const { scalars: s, mesh, placement, shape } = this;
    const tangents = this.tangents();
    const along = (axis: Scalar[]): Scalar[] =>
      [0, 1, 2].map((c) =>
        this.inner(
          axis,
          tangents.map((tangent) => tangent[c]),
        ),
      );
    const spans =
      placement.dimension === shape.dimension
        ? tangents
        : axesUpTo(placement.dimension).map((j) =>
            placement.hasTrueAxes
              ? axesUpTo(3).map((c) => s.input(AXES + 3 * j + c))
              : along(this.brought(AXES + 3 * j)),
          );
    const axis = mesh.sectionRadius ? 0 : radiusAxisOf(mesh.coordinateSystem);
    const [offset, slope] = mesh.sectionRadius ?? [0, 1];
    const radius = axis < 0 ? s.one : s.sum([s.number(offset), s.product(s.number(slope), this.coordinate(axis))]);
    return s.call("abs", s.product(this.volumeOf(spans), radius));
  }

  private lower(scalar: Scalar, lower: (part: Scalar) => Scalar): Scalar | undefined {
    const { scalars: s } = this;
    if (scalar.kind === "coordinate")
      return scalar.axis < this.mesh.dimension ? this.coordinate(scalar.axis) : s.number(0);
    if (scalar.kind === "normal") return this.normal()[scalar.axis];
    if (scalar.kind === "tangential")
      return this.inSpace(
        this.tangents().map((tangent) => tangent[scalar.axes[0]]),
        scalar.axes[1],
      );
    if (scalar.kind === "field") {
      const { field, component, axes } = scalar;
      return axes.length === 0 ? this.applied(this.nodesOf(field), component) : this.derivative(field, component, axes);
    }
    if (scalar.kind !== "call") return undefined;
    if (scalar.name === "hypot") return this.hypot(legsOf(scalar).map(lower));
    if (scalar.name !== "/r") return undefined;
    const [top, radius, limit] = scalar.args.map(lower);
    const margin = s.product(s.number(ON_AXIS), s.call("abs", s.sum([this.coordinate(0), this.coordinate(1)])));
    return s.call("?", s.call("<", margin, s.call("abs", radius)), s.call("/", top, radius), limit);
  }

  /** The derivative of a formula's first root along a reference axis, by the chain rule. The formula has no derivative itself. */
  alongReference({ scalars: s, roots: [root] }: Graph, axis: number): Scalar {
    if (axis >= this.shape.dimension) return this.scalars.zero;
    const chain = new Differentiator(s, -1, this.fail, (leaf) => s.input(leaves.push(leaf) - 1));
    const leaves: Scalar[] = [];
    const slope = chain.along(root, axis);
    return rewriter(this.scalars, (scalar) => {
      const leaf = scalar.kind === "input" ? leaves[scalar.index] : undefined;
      if (leaf?.kind === "field") return this.applied(this.nodesOf(leaf.field), leaf.component, [axis]);
      if (leaf?.kind === "coordinate") return this.coordinate(leaf.axis, [axis]);
      return scalar.kind === "call" ? undefined : this.lowered(scalar);
    })(slope);
  }

  /** A power of two brings the squares into range where they would overflow or vanish. */
  private hypot(legs: readonly Scalar[]): Scalar {
    const { scalars: s } = this;
    const squares = this.inner(legs, legs);
    const shrunk = s.call("?", s.call("<", s.number(1e290), squares), s.number(2 ** -600), s.one);
    const scale = s.call("?", s.call("<", squares, s.number(1e-290)), s.number(2 ** 600), shrunk);
    return s.call("/", this.lengthOf(legs.map((leg) => s.product(scale, leg))), scale);
  }
}

const legsOf = (scalar: Scalar): Scalar[] =>
  scalar.kind === "call" && scalar.name === "hypot" ? scalar.args.flatMap(legsOf) : [scalar];
