import { type Scalar, type Scalars, usesOf } from "./scalars.ts";

/** Partial derivatives of scalars, by the chain rule. */
export class Differentiator {
  private readonly known = new Map<string, Scalar>();

  constructor(
    private readonly scalars: Scalars,
    /** Which coordinate is the radius, or -1. */
    private readonly radius: number,
    private readonly fail: (reason: string) => never,
    /** Stands for the derivative of a field or a coordinate, where that is not along an axis of the space. */
    private readonly slopeOfLeaf?: (leaf: Scalar) => Scalar,
  ) {}

  along(scalar: Scalar, axis: number): Scalar {
    const key = `${scalar.id} ${axis}`;
    const derivative = this.known.get(key) ?? this.derive(scalar, axis);
    this.known.set(key, derivative);
    return derivative;
  }

  /** A quotient by the radius. On the axis it takes its limit, where the derivatives reach that far. */
  overRadius(scalar: Scalar): Scalar {
    const { scalars, radius } = this;
    return scalars.call("/r", scalar, scalars.along("coordinate", radius), this.radialSlope(scalar));
  }

  /** nan where the derivatives do not reach that far. */
  private radialSlope(scalar: Scalar): Scalar {
    const canDerive = [...usesOf([scalar]).keys()].every((part) =>
      part.kind === "field" ? part.axes.length < 2 : part.kind !== "normal" && part.kind !== "tangential",
    );
    return canDerive ? this.along(scalar, this.radius) : this.scalars.number(NaN);
  }

  private derive(scalar: Scalar, axis: number): Scalar {
    const { scalars } = this;
    if (scalar.kind === "number") return scalars.zero;
    if (this.slopeOfLeaf && scalar.kind !== "call") return this.slopeOfLeaf(scalar);
    if (scalar.kind === "coordinate") return scalar.axis === axis ? scalars.one : scalars.zero;
    if (scalar.kind === "call") return this.deriveCall(scalar, axis);
    if (scalar.kind === "normal") this.fail("n has no derivative here");
    if (scalar.kind !== "field") this.fail("on a curve or surface, only first derivatives can be taken");
    if (scalar.axes.length === 2) this.fail("a field can be differentiated twice, and no more");
    return scalar.field.space.degree === 0
      ? scalars.zero
      : scalars.field(scalar.field, scalar.component, [...scalar.axes, axis]);
  }

  private deriveCall(whole: Scalar & { kind: "call" }, axis: number): Scalar {
    const { scalars: s } = this;
    const { name, args } = whole;
    const [a, b, c] = args;
    const d = (scalar: Scalar): Scalar => this.along(scalar, axis);
    const over = (top: Scalar, bottom: Scalar): Scalar => s.call("/", top, bottom);
    switch (name) {
      case "+":
      case "-":
        return s.call(name, d(a), d(b));
      case "*":
        return s.sum([s.product(d(a), b), s.product(a, d(b))]);
      case "/":
        return over(s.call("-", d(a), s.product(whole, d(b))), b);
      case "/r":
        if (axis !== this.radius) return this.overRadius(d(a));
        // By Taylor's formula, the slope of a / r on the axis is half the second derivative of a.
        return s.call("/r", s.call("-", d(a), whole), b, s.product(s.number(0.5), this.radialSlope(d(a))));
      case "%":
        return s.call("-", d(a), s.product(over(s.call("-", a, whole), b), d(b)));
      case "^":
      case "pow":
        return s.sum([
          s.product(d(a), b, s.call("^", a, s.call("-", b, s.one))),
          s.product(d(b), whole, s.call("log", a)),
        ]);
      case "?":
        return s.call("?", a, d(b), d(c));
      case "min":
      case "max":
        return s.call("?", s.call(name === "min" ? "<=" : ">=", a, b), d(a), d(b));
      case "hypot":
        return s.call("?", whole, over(s.sum([s.product(a, d(a)), s.product(b, d(b))]), whole), s.zero);
      case "atan2":
        return over(s.call("-", s.product(b, d(a)), s.product(a, d(b))), s.sum([s.call("sqr", a), s.call("sqr", b)]));
      default:
        // Comparisons and roundings are constant between their steps.
        return args.length === 1 ? s.product(this.slopeOf(name, a, whole), d(a)) : s.zero;
    }
  }

  /** The derivative of a function of one argument, whose value is `whole`. */
  private slopeOf(name: string, a: Scalar, whole: Scalar): Scalar {
    const { scalars: s } = this;
    const inverse = (scalar: Scalar, top = 1): Scalar => s.call("/", s.number(top), scalar);
    const onePlus = (sign: "+" | "-", scalar: Scalar): Scalar => s.call(sign, s.one, s.call("sqr", scalar));
    const slopes: Record<string, (() => Scalar) | undefined> = {
      neg: () => s.number(-1),
      same: () => s.one,
      sin: () => s.call("cos", a),
      cos: () => s.call("neg", s.call("sin", a)),
      tan: () => onePlus("+", whole),
      asin: () => inverse(s.call("sqrt", onePlus("-", a))),
      acos: () => inverse(s.call("sqrt", onePlus("-", a)), -1),
      atan: () => inverse(onePlus("+", a)),
      sinh: () => s.call("cosh", a),
      cosh: () => s.call("sinh", a),
      tanh: () => onePlus("-", whole),
      asinh: () => inverse(s.call("sqrt", onePlus("+", a))),
      acosh: () => inverse(s.call("sqrt", s.call("neg", onePlus("-", a)))),
      atanh: () => inverse(onePlus("-", a)),
      exp: () => whole,
      log: () => inverse(a),
      ln: () => inverse(a),
      log2: () => inverse(a, Math.LOG2E),
      log10: () => inverse(a, Math.LOG10E),
      sqrt: () => inverse(whole, 0.5),
      cbrt: () => inverse(s.call("sqr", whole), 1 / 3),
      sqr: () => s.product(s.number(2), a),
      abs: () => s.call("sign", a),
      fabs: () => s.call("sign", a),
    };
    return slopes[name]?.() ?? s.zero;
  }
}
