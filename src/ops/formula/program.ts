import { RheokitError } from "../../base/errors.ts";
import { fullType } from "../../fem/components.ts";
import { dualVectors } from "../../fem/element-map.ts";
import type { Program } from "../../fem/expression.ts";
import { Visit } from "../../fem/visit.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/shapes.ts";
import { Compiler, hasDerivative, type Scope } from "./compiler.ts";
import { OPERATIONS } from "./functions.ts";
import type { Syntax } from "./parse.ts";
import { type Scalar, usesOf } from "./scalars.ts";
import { type Ambient, entriesOfTerm, kindOf } from "./tensors.ts";

type Point = readonly number[];
type Compute = (point: Point) => number;

/** Nearer to the axis than this share of the other coordinate, a quotient by the radius is all rounding error. */
const ON_AXIS = 1e-13;

function visitAt(point: Point, what: string): Visit {
  const visit = Visit.current;
  if (visit?.point !== point) throw new RheokitError(`${what} has a value only within an integral or an interpolation`);
  visit.metJumps = true;
  return visit;
}

/** Makes functions of the scalars. One that is used several times is computed once for each point. */
class Closures {
  /** Changes with every point. */
  turn = 0;
  private readonly known = new Map<Scalar, Compute>();

  constructor(private readonly uses: Map<Scalar, number>) {}

  of(scalar: Scalar): Compute {
    let compute = this.known.get(scalar);
    compute ??=
      scalar.kind === "call" && (this.uses.get(scalar) ?? 0) > 1
        ? this.remembered(this.make(scalar))
        : this.make(scalar);
    this.known.set(scalar, compute);
    return compute;
  }

  private remembered(compute: Compute): Compute {
    const last = Float64Array.of(-1, 0);
    return (point) => {
      if (last[0] !== this.turn) last[1] = compute(point);
      last[0] = this.turn;
      return last[1];
    };
  }

  private make(scalar: Scalar): Compute {
    switch (scalar.kind) {
      case "number":
        return () => scalar.value;
      case "coordinate":
        return (point) => point[scalar.axis];
      case "normal":
        return (point) => visitAt(point, "n").unitNormal()[scalar.axis];
      case "tangential":
        return tangentialEntry(scalar.axes);
      case "field": {
        const { probe } = scalar.field;
        const order = scalar.axes.length;
        const at = scalar.axes.reduce((index, axis) => 3 * index + axis, scalar.component);
        return (point) => probe.at(point, order)[at];
      }
      default:
        return operationOn(
          scalar.name,
          scalar.args.map((arg) => this.of(arg)),
        );
    }
  }
}

function operationOn(name: string, [a, b, c]: Compute[]): Compute {
  if (name === "+") return (point) => a(point) + b(point);
  if (name === "-") return (point) => a(point) - b(point);
  if (name === "*") return (point) => a(point) * b(point);
  if (name === "?") return (point) => (a(point) ? b(point) : c(point));
  if (name === "/r")
    return (point) => (Math.abs(b(point)) > ON_AXIS * Math.abs(point[0] + point[1]) ? a(point) / b(point) : c(point));
  const operation = OPERATIONS.get(name) ?? (() => NaN);
  return b ? (point) => operation(a(point), b(point)) : (point) => operation(a(point), 0);
}

function tangentialEntry([i, j]: readonly number[]): Compute {
  const duals = new Float64Array(9);
  return (point) => {
    const { tangents, shape } = visitAt(point, "a derivative on a surface").outermost;
    dualVectors(tangents, shape.dimension, duals);
    let sum = 0;
    for (let a = 0; a < shape.dimension; a++) sum += tangents[3 * a + i] * duals[3 * a + j];
    return sum;
  };
}

/** The degree of a scalar as a polynomial on the reference shape. */
class Degrees {
  isPolynomial = true;
  private readonly known = new Map<Scalar, number>();

  /** A derivative lowers the degree only on simplices: on other shapes it is that along each factor. */
  constructor(
    private readonly order: number,
    private readonly areSimplices: boolean,
  ) {}

  of(scalar: Scalar): number {
    const degree = this.known.get(scalar) ?? this.find(scalar);
    this.known.set(scalar, degree);
    return degree;
  }

  private find(scalar: Scalar): number {
    if (scalar.kind === "coordinate") return this.order;
    if (scalar.kind === "field")
      return Math.max(scalar.field.space.degree - (this.areSimplices ? scalar.axes.length : 0), 0);
    if (scalar.kind !== "call") return scalar.kind === "number" ? 0 : this.order - 1;
    const { name, args } = scalar;
    const degrees = args.map((arg) => this.of(arg));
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
    this.isPolynomial = false;
    return name === "/r" ? Math.max(a, 1) : most + 1;
  }
}

export function programOf(
  syntax: Syntax,
  scope: Scope,
  mesh: Ambient & Partial<Pick<Mesh, "order" | "elements">>,
): Program {
  const compiler = new Compiler(syntax, scope, mesh);
  const term = compiler.compile();
  const roots = entriesOfTerm(term);
  const uses = usesOf(roots);
  const closures = new Closures(uses);
  const computes = roots.map((root) => closures.of(root));
  const degrees = new Degrees(mesh.order ?? 1, mesh.elements?.every(({ shape }) => isSimplex(shape)) ?? true);
  const degree = Math.max(...roots.map((root) => degrees.of(root)));
  const size = Array.isArray(term) ? term.length : 1;
  const { fields } = compiler.scalars;
  const hasNormal = [...uses.keys()].some(({ kind }) => kind === "normal");
  const isSymmetric = roots.every((root, i) => root === roots[(i % size) * size + Math.floor(i / size)]);
  // The components of a result must not depend on whether the data happens to be symmetric.
  const followsData =
    hasDerivative(syntax) || hasNormal || fields.some(({ approximation }) => approximation.type.unsymmetric);
  return {
    type: fullType(kindOf(term), size),
    mayBeSymmetric: isSymmetric || !followsData,
    degree,
    isPolynomial: degrees.isPolynomial,
    hasDerivative: hasDerivative(syntax),
    hasNormal,
    fields,
    fill(point: Point, out: Float64Array): void {
      closures.turn++;
      for (let c = 0; c < computes.length; c++) out[c] = computes[c](point);
    },
  };
}
