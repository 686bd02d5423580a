import { Means } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { approximationName, componentCount } from "../fem/approximation.ts";
import { type Expression, Sampler } from "../fem/expression.ts";
import { Field } from "../fem/field.ts";
import type { Space } from "../fem/space.ts";

/**
 * The member of the space that equals the expression at the nodes. A vector or tensor expression makes a scalar space
 * a vector or tensor one. Where a field jumps at a shared node, the node takes the mean over its elements.
 */
export function interpolate(space: Space, expression: Expression): Field {
  const sampler = new Sampler(expression, space.mesh);
  const { type } = space.approximation;
  if (
    type.kind !== "scalar" &&
    (type.kind !== sampler.type.kind || space.components !== componentCount(sampler.type))
  ) {
    const given = approximationName({ ...space.approximation, type: sampler.type });
    throw new RheokitError(`the expression belongs in ${given}, not in ${space.name}`);
  }
  const target = space.withType(sampler.type);
  const means = new Means(target.numbering.count, target.components);
  const settled = new Uint8Array(target.numbering.count);
  target.forEachNode(settled, (node, map) => {
    means.add(node, sampler.at(map), 0);
    if (!sampler.mayJump) settled[node] = 1;
  });
  sampler.finish();
  return Field.from(target, means.table);
}
