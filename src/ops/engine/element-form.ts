// The geometry of an element, and a formula on it, as a graph on that of element-basis.ts.

import { RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import type { Field } from "../../fem/field.ts";
import { ownNormalSigns } from "../../fem/geometry/orientation.ts";
import { isHypersurface } from "../../fem/sampling/visit.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { radiusAxisOf } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { Differentiator } from "../formula/derivative.ts";
import { ON_AXIS } from "../formula/program.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { fieldsIn, rewriter, type Scalars } from "../formula/scalars.ts";
import { axesUpTo } from "../formula/tensors.ts";
import { ElementBasis, failInside } from "./element-basis.ts";
import { AXES, CellInputs, GRADIENT } from "./inputs.ts";
import { VectorAlgebra } from "./vector-algebra.ts";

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
  readonly vectors: VectorAlgebra;
  private readonly basis: ElementBasis;
  private readonly shape: Shape;
  /** A scalar of a formula, in terms of the reference point and the inputs. */
  readonly lowered: (scalar: Scalar) => Scalar;

  constructor(
    private readonly mesh: Mesh,
    private readonly block: number,
    private readonly placement: Placement = { dimension: mesh.elementDimension },
    readonly inputs = new CellInputs(),
  ) {
    this.scalars = inputs.scalars;
    this.vectors = new VectorAlgebra(this.scalars);
    this.basis = new ElementBasis(mesh, block, inputs);
    this.lowered = rewriter(this.scalars, (scalar, lower) => this.lower(scalar, lower));
    this.shape = mesh.elements[block].shape;
  }

  coordinate(c: number, axes?: readonly number[]): Scalar {
    return c < this.mesh.dimension ? this.basis.applied(this.basis.geometry(), c, axes) : this.scalars.zero;
  }

  /** Row a is the derivative of the point along reference axis a. */
  readonly tangents = once(() =>
    axesUpTo(this.shape.dimension).map((a) => [0, 1, 2].map((c) => this.coordinate(c, [a]))),
  );

  /** Signed where the vectors fill the space. */
  volumeOf(vectors: readonly Scalar[][]): Scalar {
    const [a, b, c] = vectors;
    const fills = vectors.length === this.mesh.dimension;
    if (c) return this.vectors.inner(a, this.vectors.cross(b, c));
    if (b) return fills ? this.vectors.cross(a, b)[2] : this.vectors.lengthOf(this.vectors.cross(a, b));
    if (a) return fills ? a[0] : this.vectors.lengthOf(a);
    return this.scalars.one;
  }

  /** Vectors in the span of the tangents, with dual a · tangent b = δab, each times `scale`'s inverse. */
  private readonly duals = once((): { vectors: Scalar[][]; scale: Scalar } => {
    const { scalars: s } = this;
    const [a, b, given] = this.tangents();
    if (!b) return { vectors: a ? [a] : [], scale: a ? s.call("/", s.one, this.vectors.inner(a, a)) : s.zero };
    const c = given ?? (this.mesh.dimension === 2 ? [s.zero, s.zero, s.one] : this.vectors.cross(a, b));
    const vectors = [this.vectors.cross(b, c), this.vectors.cross(c, a), this.vectors.cross(a, b)];
    return {
      vectors: vectors.slice(0, this.shape.dimension),
      scale: s.call("/", s.one, this.vectors.inner(a, vectors[0])),
    };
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
      this.vectors.inner(
        slopes,
        vectors.map((vector) => vector[axis]),
      ),
      scale,
    );
  }

  private derivative(field: Field, c: number, [i, j]: readonly number[]): Scalar {
    const { scalars: s } = this;
    const [nodes, axes] = [this.basis.nodesOf(field), axesUpTo(this.shape.dimension)];
    const slopes = axes.map((a) => this.basis.applied(nodes, c, [a]));
    if (j === undefined) return this.inSpace(slopes, i);
    // Where the map is not affine, its own curvature adds to that of the function on the reference shape.
    const gradient = [0, 1, 2].map((axis) => this.inSpace(slopes, axis));
    const second = (pair: number[]): Scalar =>
      s.call(
        "-",
        this.basis.applied(nodes, c, pair),
        this.vectors.inner(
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
      const [sign] = this.basis
        .nodal(Float64Array.from(ownNormalSigns(mesh)), 1, 0, {
          firstRow: mesh.elements[block].first,
        })
        .column(0);
      vector = a ? this.vectors.cross(a, b).map((part) => s.product(sign, part)) : [s.one, s.zero, s.zero];
    }
    const length = this.vectors.lengthOf(vector);
    const inverse = s.call("?", length, s.call("/", s.one, length), s.number(0));
    return vector.map((part) => s.product(part, inverse));
  });

  /** Measure for each unit of a cell's reference measure, with the radius of an axisymmetric mesh. */
  density(): Scalar {
    const { scalars: s, mesh, placement, shape } = this;
    const tangents = this.tangents();
    const along = (axis: Scalar[]): Scalar[] =>
      [0, 1, 2].map((c) =>
        this.vectors.inner(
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
      return axes.length === 0
        ? this.basis.applied(this.basis.nodesOf(field), component)
        : this.derivative(field, component, axes);
    }
    if (scalar.kind !== "call") return undefined;
    if (scalar.name === "hypot") return this.vectors.hypot(legsOf(scalar).map(lower));
    if (scalar.name !== "/r") return undefined;
    const [top, radius, limit] = scalar.args.map(lower);
    const margin = s.product(s.number(ON_AXIS), s.call("abs", s.sum([this.coordinate(0), this.coordinate(1)])));
    return s.call("?", s.call("<", margin, s.call("abs", radius)), s.call("/", top, radius), limit);
  }

  /** The derivative of a formula's first root along a reference axis, by the chain rule. The formula has no derivative itself. */
  alongReference({ scalars: s, roots: [root] }: Graph, axis: number): Scalar {
    if (axis >= this.shape.dimension) return this.scalars.zero;
    const chain = new Differentiator(s, -1, failInside, (leaf) => s.input(leaves.push(leaf) - 1));
    const leaves: Scalar[] = [];
    const slope = chain.along(root, axis);
    return rewriter(this.scalars, (scalar) => {
      const leaf = scalar.kind === "input" ? leaves[scalar.index] : undefined;
      if (leaf?.kind === "field") return this.basis.applied(this.basis.nodesOf(leaf.field), leaf.component, [axis]);
      if (leaf?.kind === "coordinate") return this.coordinate(leaf.axis, [axis]);
      return scalar.kind === "call" ? undefined : this.lowered(scalar);
    })(slope);
  }
}

const legsOf = (scalar: Scalar): Scalar[] =>
  scalar.kind === "call" && scalar.name === "hypot" ? scalar.args.flatMap(legsOf) : [scalar];
