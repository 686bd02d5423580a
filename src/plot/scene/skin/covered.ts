import { locatorOf } from "../../../fem/location/locator.ts";
import { VertexSets } from "../../../mesh/connectivity/vertex-sets.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Patches } from "./patches.ts";
import { selectPatches, unitNormal } from "./patches.ts";

// Beside a hanging node or a split cell, two sides cover each other though neither knows the other as its neighbour.

/** How far beyond a patch its neighbour is sought, as a share of its shortest edge. */
const BEYOND = 0.1;

/** On the skin of a conforming solid, each edge has two patches. */
function isClosedOnce(all: readonly Patches[], vertexCount: number): boolean {
  const corners = all.reduce((sum, { vertices }) => sum + vertices.length, 0);
  const [edges, uses] = [new VertexSets(2, vertexCount, 0.53 * corners + 16), new Uint8Array(corners)];
  for (const {
    shape: { vertexCount: size },
    vertices,
  } of all)
    for (let at = 0; at < vertices.length; at++)
      uses[edges.pair(vertices[at], vertices[at % size === size - 1 ? at + 1 - size : at + 1])]++;
  return uses.subarray(0, edges.count).every((count) => count === 2);
}

/** Without the patches that lie inside the solid. `points` are those of their nodes. */
export function withoutCovered(mesh: Mesh, all: Patches[], points: Float64Array): Patches[] {
  if (isClosedOnce(all, mesh.vertexCount)) return all;
  const [locator, normal, probe] = [locatorOf(mesh), new Float64Array(3), [0, 0, 0]];
  return selectPatches(all, ({ shape: { vertexCount }, nodes, count }, i) => {
    const start = i * (nodes.length / count);
    unitNormal(points, nodes[start], nodes[start + 1], nodes[start + 2], normal, 0);
    let shortest = Infinity;
    probe.fill(0);
    for (let v = 0; v < vertexCount; v++) {
      const [a, b] = [3 * nodes[start + v], 3 * nodes[start + ((v + 1) % vertexCount)]];
      shortest = Math.min(
        shortest,
        Math.hypot(points[a] - points[b], points[a + 1] - points[b + 1], points[a + 2] - points[b + 2]),
      );
      for (let c = 0; c < 3; c++) probe[c] += points[a + c] / vertexCount;
    }
    // A collapsed patch has no normal to trust.
    if (!(shortest > 0)) return true;
    for (let c = 0; c < 3; c++) probe[c] += BEYOND * shortest * normal[c];
    const found = locator.find(probe, 0);
    return (
      !found ||
      mesh.elements[found.block].first + found.element === all.find((each) => each.nodes === nodes)?.elements[i]
    );
  });
}
