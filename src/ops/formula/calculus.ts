import { radiusAxisOf } from "../../mesh/mesh.ts";
import { Differentiator } from "./derivative.ts";
import type { Scalar } from "./scalars.ts";
import { type Algebra, axesUpTo, kindOf, type Term, tensorOf } from "./tensors.ts";

/** On an axisymmetric mesh, the third axis is the hoop direction. */
const HOOP = 2;

/** The differential operators. They have the hoop terms on an axisymmetric mesh, and are tangential on a surface. */
export class Calculus {
  private readonly radius: number;
  private readonly differentiator: Differentiator;

  constructor(private readonly algebra: Algebra) {
    this.radius = radiusAxisOf(algebra.ambient.coordinateSystem);
    this.differentiator = new Differentiator(algebra.scalars, this.radius, algebra.fail);
  }

  private partial(scalar: Scalar, axis: number): Scalar {
    const {
      scalars,
      ambient: { dimension, elementDimension },
    } = this.algebra;

    if (axis >= dimension) return scalars.zero;
    if (elementDimension === dimension) return this.differentiator.along(scalar, axis);
    return scalars.sum(
      axesUpTo(dimension).map((k) =>
        scalars.product(scalars.tangential(axis, k), this.differentiator.along(scalar, k)),
      ),
    );
  }

  /** Entry [i][j] is the derivative of component i along axis j. */
  private jacobian(vector: Scalar[]): Scalar[][] {
    const { algebra, radius, differentiator } = this;
    const size = radius < 0 ? Math.max(vector.length, algebra.ambient.dimension) : 3;
    const rows = tensorOf(size, (i, j) => this.partial(algebra.entry(vector, i), j));
    if (radius < 0) return rows;
    rows[HOOP][HOOP] = differentiator.overRadius(algebra.entry(vector, radius));
    rows[radius][HOOP] = algebra.scalars.call("neg", differentiator.overRadius(algebra.entry(vector, HOOP)));
    return rows;
  }

  grad(term: Term): Term {
    const { algebra } = this;
    if (!Array.isArray(term)) return axesUpTo(algebra.ambient.dimension).map((axis) => this.partial(term, axis));
    if (kindOf(term) === "tensor") algebra.fail("grad takes a scalar or a vector, not a tensor");
    return this.jacobian(term as Scalar[]);
  }

  symmetricGrad(term: Term): Term {
    const { algebra } = this;
    const { scalars } = algebra;
    const rows = this.jacobian(algebra.vector(term, "D"));
    const mean = (i: number, j: number): Scalar =>
      i === j ? rows[i][i] : scalars.product(scalars.number(0.5), scalars.sum([rows[i][j], rows[j][i]]));
    return tensorOf(rows.length, mean);
  }

  /** Of a tensor, row by row. */
  div(term: Term): Term {
    const { algebra, radius: r } = this;
    const { scalars } = algebra;
    if (!Array.isArray(term)) return algebra.fail("div takes a vector or a tensor, not a scalar");
    if (kindOf(term) === "vector") return algebra.trace(this.jacobian(term as Scalar[]));
    const entry = (i: number, j: number): Scalar => algebra.entry(term, i, j);
    const plane = (i: number): Scalar => scalars.sum(axesUpTo(term.length).map((j) => this.partial(entry(i, j), j)));
    if (r < 0) return axesUpTo(term.length).map(plane);
    const hoop = (i: number): Scalar => {
      if (i === r) return scalars.call("-", entry(r, r), entry(HOOP, HOOP));
      return i === HOOP ? scalars.sum([entry(HOOP, r), entry(r, HOOP)]) : entry(i, r);
    };
    return algebra.trimmed(axesUpTo(3).map((i) => scalars.sum([plane(i), this.differentiator.overRadius(hoop(i))])));
  }

  /** In 2D, a scalar stands for a vector along the third axis, in the argument and in the result. */
  curl(term: Term): Term {
    const { algebra } = this;
    const { scalars, ambient } = algebra;
    const isStream = !Array.isArray(term) && ambient.dimension === 2;
    const vector = isStream ? [scalars.zero, scalars.zero, term] : algebra.vector(term, "curl");
    if (ambient.dimension < 2) algebra.fail("curl needs a 2D or 3D mesh");
    const rows = this.jacobian(vector);
    const part = (i: number, j: number): Scalar =>
      scalars.call("-", algebra.entry(rows, j, i), algebra.entry(rows, i, j));
    if (isStream) return [part(1, 2), part(2, 0)];
    return ambient.dimension === 2 && vector.length < 3 ? part(0, 1) : [part(1, 2), part(2, 0), part(0, 1)];
  }
}
