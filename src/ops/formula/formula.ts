import { RheokitError } from "../../base/errors.ts";
import { componentCount } from "../../fem/approximation.ts";
import { COMPILERS, type PointFunction, type Program } from "../../fem/expression.ts";
import { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Scope } from "./compiler.ts";
import { Syntax } from "./parse.ts";
import type { GraphProgram } from "./program.ts";
import { programOf } from "./program.ts";
import { axesUpTo } from "./tensors.ts";

/** @internal */
export { FIXED_NAMES, hasDerivative, YIELDING_NAMES } from "./compiler.ts";
/** @internal */
export { Syntax } from "./parse.ts";

/**
 * The function of a point that a formula in `x`, `y` and `z` stands for: `sin(3*x)*y`, `[y, -x]`, `div(u)`. Each of
 * `variables` is a further one, with components `u[0]` or `u[0][1]`. The text is parsed, and never run as JavaScript.
 */
export function formula(text: string, variables: Readonly<Record<string, Field | number>> = {}): PointFunction {
  const syntax = new Syntax(String(text));
  const variable = (name: string): Field | number | undefined =>
    Object.hasOwn(variables, name) ? variables[name] : undefined;
  const stranger = Object.entries(variables).find(
    ([, value]) => typeof value !== "number" && !(value instanceof Field),
  );
  if (stranger) syntax.fail(`the variable ${stranger[0]} is no field and no number`);
  const field = (name: string): Field | undefined => [variable(name)].find((value) => value instanceof Field);
  const scope = { names: Object.keys(variables), variable, field };
  const mesh = Object.values(variables).find((value) => value instanceof Field)?.mesh;
  return functionOf(syntax, scope, mesh ? programOf(syntax, scope, mesh) : inAnyDimension(syntax, scope));
}

/** With no mesh in sight, a formula is wrong only if it is so in every dimension. */
function inAnyDimension(syntax: Syntax, scope: Scope, dimension = 3): Program {
  try {
    return programOf(syntax, scope, { dimension, elementDimension: dimension, coordinateSystem: "cartesian" });
  } catch (error) {
    if (dimension === 1 || !(error instanceof RheokitError)) throw error;
    return inAnyDimension(syntax, scope, dimension - 1);
  }
}

/** @internal The function, and what is known of it on that mesh. */
export function formulaOn(
  mesh: Mesh,
  syntax: Syntax,
  scope: Scope,
): { expression: PointFunction; program: GraphProgram } {
  const program = programOf(syntax, scope, mesh);
  return { expression: functionOf(syntax, scope, program, mesh), program };
}

function functionOf(syntax: Syntax, scope: Scope, program: Program, compiledOn?: Mesh): PointFunction {
  const { kind, dimension } = program.type;
  const out = new Float64Array(componentCount(program.type));
  const valueAt: PointFunction = (point) => {
    program.fill(point, out);
    if (kind !== "tensor") return kind === "scalar" ? out[0] : [...out];
    return axesUpTo(dimension).map((row) => [...out.subarray(row * dimension, (row + 1) * dimension)]);
  };
  COMPILERS.set(valueAt, (mesh) => (mesh === compiledOn ? program : programOf(syntax, scope, mesh)));
  return valueAt;
}
