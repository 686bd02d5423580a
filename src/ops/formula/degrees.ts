import { remembered } from "../../base/lazy.ts";
import type { Scalar } from "./scalars.ts";
import { usesOf } from "./scalars.ts";

export interface Degree {
  /** On the reference shape. If it is no polynomial there, that of one which is near to it. */
  readonly degree: number;
  readonly isPolynomial: boolean;
}

/** `order` is that of the geometry. A derivative lowers the degree only on simplices: on other shapes it is that along each factor. */
export function degreeOf(roots: readonly Scalar[], order: number, areSimplices: boolean): Degree {
  let isPolynomial = true;
  const find: (scalar: Scalar) => number = remembered((scalar: Scalar) => {
    if (scalar.kind === "coordinate") return order;
    if (scalar.kind === "field")
      return Math.max(scalar.field.space.degree - (areSimplices ? scalar.axes.length : 0), 0);
    if (scalar.kind !== "call") return scalar.kind === "number" ? 0 : order - 1;
    const { name, args } = scalar;
    const degrees = args.map(find);
    const [a, b] = degrees;
    const most = Math.max(...degrees);
    if (
      most === 0 ||
      ["+", "-", "neg", "same"].includes(name) ||
      (name === "?" && a === 0) ||
      (name === "/" && b === 0)
    )
      return most;
    if (name === "*") return a + b;
    if (name === "sqr") return 2 * a;
    const power = (name === "^" || name === "pow") && args[1].kind === "number" ? args[1].value : -1;
    if (Number.isInteger(power) && power >= 0) return a * power;
    isPolynomial = false;
    return name === "/r" ? Math.max(a, 1) : most + 1;
  });
  return { degree: Math.max(0, ...roots.map(find)), isPolynomial };
}

/** Whether any of them has a derivative or a normal, which are polynomials on affine elements only. */
export function followsGeometry(roots: readonly Scalar[]): boolean {
  return [...usesOf(roots).keys()].some(
    (scalar) =>
      scalar.kind === "normal" || scalar.kind === "tangential" || (scalar.kind === "field" && scalar.axes.length > 0),
  );
}
