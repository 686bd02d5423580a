import type jsep from "jsep";
import { choices, didYouMean, quote } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { componentIndex, componentNames } from "../../fem/approximation.ts";
import type { Field } from "../../fem/field.ts";
import { Calculus } from "./calculus.ts";
import { BINARY_FUNCTIONS, CONSTANTS, OPERATORS, UNARY_FUNCTIONS, UNARY_OPERATORS } from "./functions.ts";
import { principalValues, vonMises } from "./invariants.ts";
import { type Syntax, TOO_DEEP } from "./parse.ts";
import { type Scalar, Scalars } from "./scalars.ts";
import { Algebra, type Ambient, axesUpTo, entriesOfTerm, kindOf, type Term, tensorOf } from "./tensors.ts";

/** What the names in a formula stand for. */
export interface Scope {
  /** As a message lists them. */
  readonly names: readonly string[];
  variable(name: string): Field | number | undefined;
  /** For `field("...")`. */
  field(name: string): Field | undefined;
}

/** These keep their meaning whatever the fields are called. */
export const FIXED_NAMES = ["x", "y", "z", "pi"];
/** These give way to a field of the same name. */
export const YIELDING_NAMES: Readonly<Record<string, string>> = {
  e: "the constant",
  n: "the normal",
  I: "the identity",
};

type Operator = (terms: Term[], algebra: Algebra, calculus: Calculus) => Term;

const DIFFERENTIAL_OPERATORS: Record<string, Operator> = {
  grad: ([a], _, calculus) => calculus.grad(a),
  div: ([a], _, calculus) => calculus.div(a),
  curl: ([a], _, calculus) => calculus.curl(a),
  D: ([a], _, calculus) => calculus.symmetricGrad(a),
};

const OF_ONE_TERM: Record<string, Operator> = {
  ...DIFFERENTIAL_OPERATORS,
  tr: ([a], algebra) => algebra.trace(algebra.tensor(a, "tr")),
  det: ([a], algebra) => algebra.determinant(algebra.tensor(a, "det")),
  transpose: ([a], algebra) => algebra.transpose(algebra.tensor(a, "transpose")),
  dev: ([a], algebra) => algebra.deviator(algebra.tensor(a, "dev")),
  mises: ([a], algebra) => vonMises(algebra, algebra.tensor(a, "mises")),
  principal: ([a], algebra) => principalValues(algebra, algebra.tensor(a, "principal")),
  // Unlike the root of a sum of squares, this neither overflows nor vanishes.
  norm: ([a], { scalars }) =>
    entriesOfTerm(a).reduce((length, part) => scalars.call("hypot", length, part), scalars.zero),
};

const OF_TWO_TERMS: Record<string, Operator> = {
  dot: ([a, b], algebra) =>
    Array.isArray(a) && Array.isArray(b) && kindOf(a) !== kindOf(b) ? algebra.times(a, b) : algebra.inner(a, b),
  ddot: ([a, b], algebra) => algebra.inner(algebra.tensor(a, "ddot"), algebra.tensor(b, "ddot")),
  cross: ([a, b], algebra) => algebra.cross(algebra.vector(a, "cross"), algebra.vector(b, "cross")),
};

export const hasDerivative = ({ functions }: Syntax): boolean =>
  Object.keys(DIFFERENTIAL_OPERATORS).some((name) => functions.has(name));

/** Turns the syntax of a formula into scalars, and finds its mistakes of kind. */
export class Compiler {
  readonly scalars = new Scalars();
  private readonly algebra: Algebra;
  private readonly calculus: Calculus;
  private readonly fail: (reason: string) => never;

  constructor(
    private readonly syntax: Syntax,
    private readonly scope: Scope,
    ambient: Ambient,
  ) {
    this.fail = syntax.fail;
    this.algebra = new Algebra(this.scalars, ambient, syntax.fail);
    this.calculus = new Calculus(this.algebra);
  }

  compile(given: jsep.Expression | null = this.syntax.tree, depth = 0): Term {
    const { algebra, scalars } = this;
    const node = (given ?? this.fail("a component is missing")) as jsep.CoreExpression;
    if (depth > limits.nesting) this.fail(TOO_DEEP);
    const part = (child: jsep.Expression | null): Term => this.compile(child, depth + 1);
    switch (node.type) {
      case "Literal":
        return typeof node.value === "number"
          ? scalars.number(node.value)
          : this.fail(`${quote(node.raw)} is not a number`);
      case "Identifier":
        return this.variable(node.name);
      case "UnaryExpression": {
        const name = this.lookUp(UNARY_OPERATORS, node.operator, "operator");
        return algebra.map(part(node.argument), (a) => scalars.call(name, a));
      }
      case "BinaryExpression":
        this.lookUp(OPERATORS, node.operator, "operator");
        if (node.operator === "*") return algebra.times(part(node.left), part(node.right));
        return algebra.zip(part(node.left), part(node.right), (a, b) => scalars.call(node.operator, a, b));
      case "ConditionalExpression": {
        const test = part(node.test);
        if (Array.isArray(test)) return this.fail("a condition must be a number");
        return algebra.zip(part(node.consequent), part(node.alternate), (a, b) => scalars.call("?", test, a, b));
      }
      case "ArrayExpression":
        return this.list(node.elements.map(part));
      case "MemberExpression": {
        const whole = algebra.whole(part(node.object));
        const index = node.computed && node.property.type === "Literal" ? Number(node.property.value) : -1;
        return (
          (Array.isArray(whole) && whole[index]) || this.fail("a component is u[0] of a vector, or u[0][1] of a tensor")
        );
      }
      case "CallExpression":
        return node.callee.name === "field"
          ? this.namedField(node.arguments)
          : this.call(String(node.callee.name ?? ""), node.arguments.map(part));
      default:
        return this.fail(
          this.syntax.text.trim() === "" ? "it is empty" : "an operator is missing; a vector is written [a, b]",
        );
    }
  }

  private list(items: Term[]): Term {
    const isVector = items.every((item) => !Array.isArray(item));
    const isTensor = items.every((row) => kindOf(row) === "vector" && entriesOfTerm(row).length === items.length);
    if (items.length < 1 || items.length > 3 || !(isVector || isTensor))
      this.fail("a vector has 1 to 3 numbers, and a tensor as many rows as columns");
    this.algebra.written.add(items);
    return items as Term;
  }

  private variable(name: string): Term {
    const { scalars, algebra, scope } = this;
    const axis = ["x", "y", "z"].indexOf(name);
    if (axis >= 0) return scalars.along("coordinate", axis);
    const value = scope.variable(name) ?? (Object.hasOwn(CONSTANTS, name) ? CONSTANTS[name] : undefined);
    if (value !== undefined) return typeof value === "number" ? scalars.number(value) : this.fieldTerm(value);
    if (name === "n") return axesUpTo(algebra.ambient.dimension).map((c) => scalars.along("normal", c));
    if (name === "I") return algebra.identity();
    if (name === "u") this.fail("u is the value of the input field, and there is none");
    const known = [...new Set([...scope.names, ...FIXED_NAMES, ...Object.keys(YIELDING_NAMES)])];
    return this.fail(
      `there is no variable ${quote(name)}${didYouMean(name, known) || `; ${choices("variables", known)}`}`,
    );
  }

  private namedField([argument, ...more]: jsep.Expression[]): Term {
    const name = argument?.type === "Literal" && more.length === 0 ? argument.value : undefined;
    if (typeof name !== "string") return this.fail('field takes one name in quotes, as in field("Velocity (m/s)")');
    return this.fieldTerm(
      this.scope.field(name) ?? this.fail(`there is no field ${quote(name)}; ${choices("names", this.scope.names)}`),
    );
  }

  private fieldTerm({ lagrange: field }: Field): Term {
    const { type } = field.approximation;
    const component = (name: string): Scalar => this.scalars.field(field, componentIndex(type, name));
    if (type.kind === "scalar") return component("0");
    const size = field.origin.declared?.dimension ?? 0;
    if (type.kind === "vector") return this.algebra.declare(componentNames(type).map(component), size);
    return this.algebra.declare(
      tensorOf(type.coordinateSystem === "cartesian" ? type.dimension : 3, (i, j) => component(`${i}${j}`)),
      size,
    );
  }

  private call(name: string, operands: Term[]): Term {
    const { algebra, scalars } = this;
    const ofOne = { ...UNARY_FUNCTIONS, ...OF_ONE_TERM };
    this.lookUp({ ...ofOne, ...BINARY_FUNCTIONS, ...OF_TWO_TERMS, field: undefined }, name, "function");
    const takesMany = operands.length > 2 && ["min", "max", "hypot"].includes(name);
    if (operands.length !== (name in ofOne ? 1 : 2) && !takesMany)
      this.fail(`${name} takes ${name in ofOne ? "one argument" : "two arguments"}`);
    const operator = OF_ONE_TERM[name] ?? OF_TWO_TERMS[name];
    if (operator) return operator(operands, algebra, this.calculus);
    if (name in ofOne) return algebra.map(operands[0], (a) => scalars.call(name, a));
    return operands.reduce((left, right) => algebra.zip(left, right, (a, b) => scalars.call(name, a, b)));
  }

  private lookUp<T>(table: Readonly<Record<string, T>>, name: string, kind: string): T {
    if (Object.hasOwn(table, name)) return table[name];
    const known = Object.keys(table);
    return this.fail(
      `there is no ${kind} ${quote(name)}${didYouMean(name, known) || `; the ${kind}s are: ${known.join(" ")}`}`,
    );
  }
}
