import { RheokitError } from "../../base/errors.ts";
import { fullType } from "../../fem/components.ts";
import type { Expression, Program } from "../../fem/expression.ts";
import { COMPILERS } from "../../fem/expression.ts";
import { dualVectors } from "../../fem/geometry/element-map.ts";
import { Visit } from "../../fem/sampling/visit.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import { Compiler, hasDerivative, type Scope } from "./compiler.ts";
import { degreeOf } from "./degrees.ts";
import { OPERATIONS } from "./functions.ts";
import type { Syntax } from "./parse.ts";
import type { Graph } from "./scalars.ts";
import { type Scalar, usesOf } from "./scalars.ts";
import { type Ambient, entriesOfTerm, kindOf } from "./tensors.ts";

type Point = readonly number[];
type Compute = (point: Point) => number;

/** Nearer to the axis than this share of the other coordinate, a quotient by the radius is all rounding error. */
export const ON_AXIS = 1e-13;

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
      case "input":
        throw new Error("an input has a value in the engine only");
      case "normal":
        return (point) => visitAt(point, "n").unitNormal()[scalar.axis];
      case "tangential":
        return tangentialEntry(scalar.axes);
      case "field": {
        const { field } = scalar;
        const order = scalar.axes.length;
        const at = scalar.axes.reduce((index, axis) => 3 * index + axis, scalar.component);
        return (point) => field.probe.at(point, order)[at];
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

/** A program whose scalars are at hand, for the engine. */
export interface GraphProgram extends Program {
  readonly graph: Graph;
}

/** Sets the value of each root at a point. */
export function fillerOf(roots: readonly Scalar[]): Program["fill"] {
  const closures = new Closures(usesOf(roots));
  const computes = roots.map((root) => closures.of(root));
  return (point, out) => {
    closures.turn++;
    for (let c = 0; c < computes.length; c++) out[c] = computes[c](point);
  };
}

/** The formula of an expression on a mesh, if it is one. */
export function programIn(expression: Expression, mesh: Mesh): GraphProgram | undefined {
  return typeof expression === "function" ? (COMPILERS.get(expression)?.(mesh) as GraphProgram | undefined) : undefined;
}

export function programOf(
  syntax: Syntax,
  scope: Scope,
  mesh: Ambient & Partial<Pick<Mesh, "order" | "elements">>,
): GraphProgram {
  const compiler = new Compiler(syntax, scope, mesh);
  const term = compiler.compile();
  const roots = entriesOfTerm(term);
  const uses = usesOf(roots);
  const { degree, isPolynomial } = degreeOf(
    roots,
    mesh.order ?? 1,
    mesh.elements?.every(({ shape }) => isSimplex(shape)) ?? true,
  );
  const size = Array.isArray(term) ? term.length : 1;
  const fields = [...compiler.scalars.fields];
  const hasNormal = [...uses.keys()].some(({ kind }) => kind === "normal");
  const isSymmetric = roots.every((root, i) => root === roots[(i % size) * size + Math.floor(i / size)]);
  // The components of a result must not depend on whether the data happens to be symmetric.
  const followsData =
    hasDerivative(syntax) || hasNormal || fields.some(({ approximation }) => approximation.type.unsymmetric);
  return {
    type: fullType(kindOf(term), size),
    mayBeSymmetric: isSymmetric || !followsData,
    degree,
    isPolynomial,
    graph: { scalars: compiler.scalars, roots },
    hasDerivative: hasDerivative(syntax),
    hasNormal,
    fields,
    fill: fillerOf(roots),
  };
}
