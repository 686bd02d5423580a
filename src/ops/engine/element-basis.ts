// The first two stages of the engine, as a graph: gather the nodes, and apply the basis. In this graph a coordinate is one
// of the reference shape, and an input is a number that each element brings.

import { once, remembered } from "../../base/lazy.ts";
import { dot } from "../../base/vectors.ts";
import { barycentricRows } from "../../fem/basis.ts";
import type { Field } from "../../fem/field.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { lattice } from "../../mesh/reference/lattice.ts";
import { edgesAlong, type Shape } from "../../mesh/reference/shapes.ts";
import { Differentiator } from "../formula/derivative.ts";
import type { Scalar, Scalars } from "../formula/scalars.ts";
import type { CellInputs, Gathered } from "./inputs.ts";
import { VectorAlgebra } from "./vector-algebra.ts";

interface Nodal {
  readonly degree: number;
  column(c: number): Scalar[];
}

/** The engine's own graphs can always be differentiated. */
export function failInside(reason: string): never {
  throw new Error(reason);
}

export class ElementBasis {
  private readonly scalars: Scalars;
  private readonly vectors: VectorAlgebra;
  private readonly slopes: Differentiator;
  private readonly depth: number;
  private readonly shape: Shape;

  constructor(
    private readonly mesh: Mesh,
    private readonly block: number,
    private readonly inputs: CellInputs,
  ) {
    this.scalars = inputs.scalars;
    this.vectors = new VectorAlgebra(this.scalars);
    this.slopes = new Differentiator(this.scalars, -1, failInside);
    this.depth = inputs.parents.length;
    this.shape = mesh.elements[block].shape;
  }

  private readonly functions = remembered((degree: number): Scalar[] => {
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
  nodal(table: Float64Array, width: number, degree: number, place: Pick<Gathered, "rows" | "firstRow">): Nodal {
    const size = latticeSize(this.shape, degree);
    return { degree, column: this.inputs.columns({ table, width, size, depth: this.depth, ...place }) };
  }

  readonly geometry = once(() => {
    const { mesh, block } = this;
    const degree = geometryDegree(mesh);
    return this.nodal(mesh.nodes, mesh.dimension, degree, {
      rows: mesh.numbering(degree).ofElements[block],
      firstRow: 0,
    });
  });

  readonly nodesOf = remembered(({ space, values }: Field) => {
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
  applied({ degree, column }: Nodal, c: number, axes: readonly number[] = []): Scalar {
    const weights = this.functions(degree).map((each) =>
      axes.reduce((part, axis) => this.slopes.along(part, axis), each),
    );
    const values = column(c);
    // Between vertices, a slope is a mean of the rises along the edges of its axis.
    const edges = degree === 1 && axes.length === 1 ? edgesAlong(this.shape, axes[0]) : undefined;
    if (edges)
      return this.vectors.inner(
        edges.map(([, to]) => weights[to]),
        edges.map(([from, to]) => this.scalars.call("-", values[to], values[from])),
      );
    return this.vectors.inner(
      weights,
      axes.length === 0
        ? values
        : values.map((value, n) => (n === 0 ? this.scalars.zero : this.scalars.call("-", value, values[0]))),
    );
  }
}
