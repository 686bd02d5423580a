import { multiplicities } from "../../fem/approximation.ts";
import type { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { Scalars } from "../formula/scalars.ts";
import { ElementForm, fitsEngine } from "./element-form.ts";
import { Kernel } from "./kernel.ts";

/** The function whose zeros a contour follows: the height above a plane, or a field or its length less a level. */
export type LevelSource =
  | { readonly origin: readonly number[]; readonly normal: readonly number[] }
  | { readonly field: Field; readonly level: number };

/** Its value, and then its gradient. */
function levelGraph(source: LevelSource): Graph {
  const s = new Scalars();
  let level: Scalar;
  if ("field" in source) {
    const { field } = source;
    const weights = multiplicities(field.approximation.type);
    const squares = s.sum(weights.map((weight, c) => s.product(s.number(weight), s.call("sqr", s.field(field, c)))));
    level = s.call("-", field.kind === "scalar" ? s.field(field, 0) : s.call("sqrt", squares), s.number(source.level));
  } else
    level = s.sum(
      source.normal.map((x, axis) =>
        x === 0
          ? s.zero
          : s.product(s.number(x), s.call("-", s.along("coordinate", axis), s.number(source.origin[axis]))),
      ),
    );
  return { scalars: s, roots: [level] };
}

export const canFollow = (mesh: Mesh, source: LevelSource): boolean => fitsEngine(mesh, levelGraph(source));

/** The level, and then its three derivatives along the reference axes. */
export function levelIn(form: ElementForm, source: LevelSource): Scalar[] {
  const graph = levelGraph(source);
  return [form.lowered(graph.roots[0]), ...[0, 1, 2].map((axis) => form.alongReference(graph, axis))];
}

/** Gives those at scattered points of a block. Undefined if the engine cannot. */
export function levelKernel(mesh: Mesh, block: number, source: LevelSource): Kernel | undefined {
  if (!canFollow(mesh, source)) return undefined;
  const form = new ElementForm(mesh, block);
  return new Kernel(form, levelIn(form, source), { isScattered: true });
}
