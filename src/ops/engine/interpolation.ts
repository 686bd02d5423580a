import type { Means } from "../../base/arrays.ts";
import { sequence } from "../../base/arrays.ts";
import { remembered } from "../../base/lazy.ts";
import { reportProgress } from "../../base/progress.ts";
import { referenceNodes } from "../../fem/basis.ts";
import { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import { allFinite, usesAllNodes } from "../../kernels/tables.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { followsGeometry } from "../formula/degrees.ts";
import type { Graph } from "../formula/scalars.ts";
import { fieldsIn, rewriter, Scalars, usesOf } from "../formula/scalars.ts";
import { ElementForm } from "./element-form.ts";
import { Kernel } from "./kernel.ts";

/** Nodes at a time. */
const MOST_ROWS = 1 << 14;

/** A mesh of the nodes themselves, on which a formula needs no element. Undefined unless all its fields have those nodes. */
function atNodesAlone(space: Space, { roots }: Graph): { mesh: Mesh; graph: Graph } | undefined {
  const uses = [...usesOf(roots).keys()];
  const hasNodes = (field: Field): boolean => field.space.basis === space.basis;
  if (followsGeometry(roots) || !fieldsIn({ roots }).every(hasNodes)) return undefined;
  // A vertex that no element has keeps the value 0.
  if (space.continuous && !usesAllNodes(space.numbering.ofElements, space.nodeCount)) return undefined;
  const needsPlaces = uses.some(
    (scalar) => scalar.kind === "coordinate" || (scalar.kind === "call" && scalar.name === "/r"),
  );
  if (needsPlaces && !space.continuous) return undefined;
  const nodes = needsPlaces ? space.nodes() : new Float64Array(0);
  const mesh = new Mesh({
    name: space.mesh.name,
    dimension: space.mesh.dimension,
    nodes,
    vertexCount: space.nodeCount,
    elements: [],
  });
  const onPoints = remembered((field: Field) =>
    Field.from(new Space(mesh, { ...field.approximation, basis: "P0" }), field.values),
  );
  const scalars = new Scalars();
  const copy = rewriter(scalars, (scalar) =>
    scalar.kind === "field" ? scalars.field(onPoints(scalar.field), scalar.component) : undefined,
  );
  return { mesh, graph: { scalars, roots: roots.map(copy) } };
}

/**
 * Fills a row for each node of a space, with the mean where the formula jumps. Returns 1 for each node that is done. The
 * others got a value that is not finite, which may be the fault of a collapsed element or of a nan at another node.
 */
export function interpolateGraph(space: Space, given: Graph, means: Means): Uint8Array {
  const { table } = means;
  const width = given.roots.length;
  const settled = new Uint8Array(space.nodeCount).fill(1);
  const alone = atNodesAlone(space, given);
  const { mesh, graph } = alone ?? { mesh: space.mesh, graph: given };
  const isShared = space.continuous && !alone;
  let row = 0;
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const points = referenceNodes(shape, alone ? 0 : space.degree);
    const size = points.length / 3;
    const form = new ElementForm(mesh, b);
    const kernel = new Kernel(form, graph.roots.map(form.lowered));
    // Where no node is shared, the values go straight to their rows.
    const each = isShared ? Math.ceil(MOST_ROWS / size) : count;
    const room = new Float64Array(isShared ? Math.min(each, count) * size * width : 0);
    for (let first = 0; first < count; first += each) {
      reportProgress("interpolating", first / count);
      const taken = Math.min(each, count - first);
      const [elements, length] = [first === 0 ? taken : sequence(taken, first), taken * size];
      const values = kernel.atEach(elements, points, isShared ? room : table.subarray(row * width));
      const nodes = isShared ? space.numbering.ofElements[b].subarray(first * size) : undefined;
      for (let i = 0; nodes && i < length; i++) means.add(nodes[i], values, i * width);
      const isSettled = alone || allFinite(values);
      for (let i = 0; !isSettled && i < length * width; i++)
        if (values[i] - values[i] !== 0) settled[nodes ? nodes[(i / width) | 0] : row + ((i / width) | 0)] = 0;
      row += length;
    }
  }
  for (let node = settled.indexOf(0); node >= 0; node = settled.indexOf(0, node + 1)) means.forget(node);
  return settled;
}
