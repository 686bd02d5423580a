import { Means } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { checkEntityCount } from "../base/limits.ts";
import { checkMemory } from "../base/memory.ts";
import { approximationName, type ValueType } from "../fem/approximation.ts";
import { referenceNodes } from "../fem/basis.ts";
import { fitsIn, withType } from "../fem/components.ts";
import type { Expression } from "../fem/expression.ts";
import { Field } from "../fem/field.ts";
import { canSampleMany, sampleMany } from "../fem/sampling/sample-many.ts";
import { Sampler, type SamplingOptions } from "../fem/sampling/sampler.ts";
import type { Space } from "../fem/space.ts";
import { newTable } from "../kernels/heap.ts";
import { usesAllNodes } from "../kernels/tables.ts";
import { latticeSize } from "../mesh/connectivity/numbering.ts";
import { fitsEngine } from "./engine/element-form.ts";
import { interpolateGraph } from "./engine/interpolation.ts";
import type { GraphProgram } from "./formula/program.ts";
import type { Graph } from "./formula/scalars.ts";
import { graphOfField } from "./formula/scalars.ts";

/**
 * The member of the space that equals the expression at the nodes. A vector or tensor expression makes a scalar space
 * a vector or tensor one. Where a field jumps at a shared node, the node takes the mean over its elements.
 */
export function interpolate(space: Space, expression: Expression, options: { extrapolate?: boolean } = {}): Field {
  return interpolateWith(space, expression, options);
}

/** @internal `nodesOf` may put the nodes elsewhere than at equal distances. */
export function interpolateWith(
  space: Space,
  expression: Expression,
  options: SamplingOptions,
  nodesOf = referenceNodes,
): Field {
  const sampler = new Sampler(expression, space.mesh, options);
  const wanted = space.approximation.type;
  const refuse = (type: ValueType): never => {
    const given = approximationName({ ...space.approximation, type });
    throw new RheokitError(`the expression belongs in ${given}, not in ${space.name}`);
  };
  if (wanted.kind !== "scalar" && wanted.kind !== sampler.type.kind) refuse(sampler.leastType);
  const width = sampler.value.length;
  const count = space.nodeCount;
  checkEntityCount(count, `nodes of degree ${space.degree}`);
  checkMemory(8 * width * count, `a field with ${count} nodes`);
  const means = new Means(count, width, newTable(Float64Array, count * width));
  const { table } = means;
  const isPlain = expression instanceof Field && !options.host && nodesOf === referenceNodes;
  const graph = options.host || nodesOf !== referenceNodes ? undefined : graphIn(expression, sampler);
  const isByEngine =
    graph &&
    fitsEngine(space.mesh, graph) &&
    space.mesh.elements.every(({ shape }) => latticeSize(shape, space.degree) <= MOST_ENGINE_NODES);
  const settled = isByEngine
    ? interpolateGraph(space, graph, means)
    : (isPlain && sampleInBulk(expression.lagrange, space, table)) || new Uint8Array(count);
  for (let node = 0; isByEngine && sampler.tensors && node < count; node++)
    if (settled[node]) sampler.tensors.see(table, node * width);
  if (settled.includes(0))
    space.forEachNode(nodesOf, settled, (node, map) => {
      const value = sampler.at(map);
      if (space.continuous) {
        means.add(node, value, 0);
        if (!sampler.mayJump) settled[node] = 1;
      } else for (let c = 0; c < width; c++) table[node * width + c] = value[c];
    });
  sampler.finish();
  const { leastType } = sampler;
  const type = wanted.kind === "scalar" ? leastType : wanted;
  if (!fitsIn(leastType, type) || leastType.dimension !== type.dimension) refuse(leastType);
  return Field.from(space.withType(type), withType(means.table, sampler.type, type));
}

/** The engine tabulates each basis at all the nodes of an element. */
const MOST_ENGINE_NODES = 1000;

function graphIn(expression: Expression, { program }: Sampler): Graph | undefined {
  return expression instanceof Field ? graphOfField(expression.lagrange) : (program as GraphProgram | undefined)?.graph;
}

/** For fewer nodes, searching for each takes less than a pass over all the elements. */
const LEAST_BULK_NODES = 64;

/** Fills in what it can of a transfer from another mesh, and returns 1 for each node that is done. */
function sampleInBulk(field: Field, target: Space, table: Float64Array): Uint8Array | undefined {
  const { mesh, nodeCount } = target;
  const isOther = !field.mesh.hasElementsOf(mesh) && field.mesh.dimension === mesh.dimension;
  if (!isOther || nodeCount < LEAST_BULK_NODES || !canSampleMany(field)) return undefined;
  // A vertex that no element has keeps the value 0.
  if (target.continuous && !usesAllNodes(target.numbering.ofElements, nodeCount)) return undefined;
  return sampleMany(field, target.nodes(), table);
}
