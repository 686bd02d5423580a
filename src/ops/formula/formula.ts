import jsep from "jsep";
import { didYouMean, quote, RheokitError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { componentIndex } from "../../fem/approximation.ts";
import type { PointFunction } from "../../fem/expression.ts";
import type { Field } from "../../fem/field.ts";
import { BINARY_FUNCTIONS, CONSTANTS, OPERATORS, UNARY_FUNCTIONS, UNARY_OPERATORS } from "./formula-functions.ts";

type Scalar = (point: readonly number[]) => number;
/** A vector is a list of scalars, and a tensor a list of its rows. */
type Term = Scalar | Term[];

// jsep binds a sign tighter than any operator, which would make -x^2 positive. So a power is read as part of its base.
jsep.removeBinaryOp("^");
jsep.removeBinaryOp("**");
jsep.hooks.add("gobble-token", function (this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  if (/[\d.]/.test(this.char)) env.node = this.gobbleNumericLiteral();
});
jsep.hooks.add("after-token", function (this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  this.gobbleSpaces();
  const length = this.char === "^" ? 1 : this.expr.startsWith("**", this.index) ? 2 : 0;
  if (!env.node || length === 0) return;
  this.index += length;
  const right = this.gobbleToken() || this.throwError("Expected an exponent");
  env.node = { type: "BinaryExpression", operator: "^", left: env.node, right };
});

/**
 * The function of a point that a formula in `x`, `y` and `z` stands for: `sin(3*x)*y`, `[y, -x]`. Each of `fields`
 * is a further variable, with components `u[0]` or `u[0][1]`. The text is parsed, and never run as JavaScript.
 */
export function formula(text: string, fields: Readonly<Record<string, Field>> = {}): PointFunction {
  const term = new Compiler(text, fields).compileText();
  if (!Array.isArray(term)) return term;
  const valueAt = (part: Term, point: readonly number[]): unknown =>
    Array.isArray(part) ? part.map((item) => valueAt(item, point)) : part(point);
  return (point) => valueAt(term, point) as number[];
}

class Compiler {
  constructor(
    private readonly text: string,
    private readonly fields: Readonly<Record<string, Field>>,
  ) {}

  private fail(reason: string): never {
    throw new RheokitError(`in the formula ${quote(this.text)}: ${reason}`);
  }

  compileText(): Term {
    let tree: jsep.Expression;
    try {
      tree = jsep(this.text);
    } catch (error) {
      this.fail(
        error instanceof RangeError ? TOO_DEEP : (error as Error).message.replace(/^./, (c) => c.toLowerCase()),
      );
    }
    return this.compile(tree as jsep.CoreExpression, 0);
  }

  private compile(node: jsep.CoreExpression, depth: number): Term {
    if (depth > limits.nesting) this.fail(TOO_DEEP);
    const part = (child: jsep.Expression | null): Term =>
      child ? this.compile(child as jsep.CoreExpression, depth + 1) : this.fail("a component is missing");
    switch (node.type) {
      case "Literal": {
        const { value } = node;
        return typeof value === "number" ? () => value : this.fail(`${quote(node.raw)} is not a number`);
      }
      case "Identifier":
        return this.variable(node.name);
      case "UnaryExpression":
        return mapTerm(part(node.argument), this.lookUp(UNARY_OPERATORS, node.operator, "operator"));
      case "BinaryExpression": {
        const [left, right] = [part(node.left), part(node.right)];
        if (node.operator === "*" && Array.isArray(left) && Array.isArray(right))
          this.fail("to multiply two vectors, write dot(a, b)");
        return this.combine(left, right, this.lookUp(OPERATORS, node.operator, "operator"));
      }
      case "ConditionalExpression": {
        const test = part(node.test);
        if (Array.isArray(test)) this.fail("a condition must be a number");
        return this.zip(part(node.consequent), part(node.alternate), (a, b) => (p) => (test(p) ? a(p) : b(p)));
      }
      case "ArrayExpression":
        return this.list(node.elements.map(part));
      case "MemberExpression": {
        const whole = part(node.object);
        const index = node.computed && node.property.type === "Literal" ? Number(node.property.value) : -1;
        return (
          (Array.isArray(whole) && whole[index]) || this.fail("a component is u[0] of a vector, or u[0][1] of a tensor")
        );
      }
      case "CallExpression":
        return this.call(String(node.callee.name ?? ""), node.arguments.map(part));
      default:
        return this.fail(
          this.text.trim() === "" ? "it is empty" : "an operator is missing; a vector is written [a, b]",
        );
    }
  }

  private list(items: Term[]): Term {
    const isVector = items.every((item) => !Array.isArray(item));
    const isTensor = items.every((row) => Array.isArray(row) && row.length === items.length && !Array.isArray(row[0]));
    if (items.length < 1 || items.length > 3 || !(isVector || isTensor)) {
      this.fail("a vector has 1 to 3 numbers, and a tensor as many rows as columns");
    }
    return items;
  }

  private variable(name: string): Term {
    const axis = ["x", "y", "z"].indexOf(name);
    if (axis >= 0) return (point) => point[axis];
    if (Object.hasOwn(this.fields, name)) return fieldTerm(this.fields[name].lagrange);
    if (name === "u") this.fail("u is the value of the input field, and there is none");
    const value = this.lookUp({ ...CONSTANTS, x: 0, y: 0, z: 0 }, name, "variable");
    return () => value;
  }

  private call(name: string, operands: Term[]): Term {
    const [a, b] = operands;
    const dot = (u: Term, v: Term): Scalar => {
      const products = flatten(this.combine(u, v, OPERATORS["*"]));
      return (point) => products.reduce((sum, product) => sum + product(point), 0);
    };
    const arity = this.lookUp(
      { ...arities(UNARY_FUNCTIONS, 1), ...arities(BINARY_FUNCTIONS, 2), norm: 1, dot: 2 },
      name,
      "function",
    );
    if (operands.length > 2 && (name === "min" || name === "max" || name === "hypot")) {
      return operands.reduce((left, right) => this.combine(left, right, BINARY_FUNCTIONS[name]));
    }
    if (operands.length !== arity) this.fail(`${name} takes ${arity === 1 ? "one argument" : "two arguments"}`);
    if (name === "norm") return (point) => Math.hypot(...flatten(a).map((part) => part(point)));
    if (name === "dot") return dot(a, b);
    return arity === 1 ? mapTerm(a, UNARY_FUNCTIONS[name]) : this.combine(a, b, BINARY_FUNCTIONS[name]);
  }

  private lookUp<T>(table: Readonly<Record<string, T>>, name: string, kind: string): T {
    if (Object.hasOwn(table, name)) return table[name];
    return this.fail(`there is no ${kind} ${quote(name)}${didYouMean(name, Object.keys(table))}`);
  }

  private combine(left: Term, right: Term, operation: (a: number, b: number) => number): Term {
    return this.zip(left, right, (a, b) => (point) => operation(a(point), b(point)));
  }

  /** Component by component. A scalar goes with every component. */
  private zip(left: Term, right: Term, join: (a: Scalar, b: Scalar) => Scalar): Term {
    if (!Array.isArray(left))
      return Array.isArray(right) ? right.map((b) => this.zip(left, b, join)) : join(left, right);
    if (Array.isArray(right) && flatten(right).length !== flatten(left).length)
      this.fail("the operands differ in size");
    return left.map((a, i) => this.zip(a, Array.isArray(right) ? right[i] : right, join));
  }
}

const TOO_DEEP = `it is nested deeper than the limit of ${limits.nesting}`;
const arities = (table: object, arity: number): Record<string, number> =>
  Object.fromEntries(Object.keys(table).map((name) => [name, arity]));
const flatten = (term: Term): Scalar[] => (Array.isArray(term) ? term.flatMap(flatten) : [term]);

function mapTerm(term: Term, operation: (a: number) => number): Term {
  return Array.isArray(term) ? term.map((item) => mapTerm(item, operation)) : (point) => operation(term(point));
}

function fieldTerm(field: Field): Term {
  const names = field.componentNames;
  const component = (c: number): Scalar => (c < 0 ? () => 0 : (point) => field.evaluate(point)[c]);
  if (field.kind === "scalar") return component(0);
  if (field.kind === "vector") return names.map((_, c) => component(c));
  const axes = [0, 1, 2].filter((i) => names.includes(`${i}${i}`));
  return axes.map((i) => axes.map((j) => component(componentIndex(field.approximation.type, `${i}${j}`))));
}
