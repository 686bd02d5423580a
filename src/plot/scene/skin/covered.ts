import { indexRows, sequence } from "../../../base/arrays.ts";
import { locatorOf } from "../../../fem/location/locator.ts";
import { makeBlocks } from "../../../mesh/blocks.ts";
import { VertexSets } from "../../../mesh/connectivity/vertex-sets.ts";
import { Mesh } from "../../../mesh/mesh.ts";
import type { Layer } from "../scene.ts";
import type { Patches } from "./patches.ts";
import { selectPatches, unitNormal } from "./patches.ts";

// Beside a hanging node or a split cell, two sides cover each other though neither knows the other as its neighbour.

/** How far beyond a patch its neighbour is sought, as shares of its shortest edge: one may be thin, or the side warped. */
const BEYOND = [0.002, 0.1];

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

/** The elements that have patches, as a straight mesh. Whatever covers a patch is among them. */
function layerUnder(mesh: Mesh, all: readonly Patches[]): { layer: Mesh; elementOf: Int32Array } {
  const hasPatch = new Uint8Array(mesh.elementCount);
  for (const { elements } of all) for (const element of elements) hasPatch[element] = 1;
  const blocks = mesh.elements.map(({ shape, first, count, vertices }) => ({
    shape,
    vertices: indexRows(
      vertices,
      shape.vertexCount,
      sequence(count).filter((e) => hasPatch[first + e]),
    ),
  }));
  const layer = new Mesh({
    name: mesh.name,
    dimension: 3,
    nodes: mesh.nodes.subarray(0, 3 * mesh.vertexCount),
    elements: makeBlocks(blocks),
  });
  return { layer, elementOf: sequence(mesh.elementCount).filter((element) => hasPatch[element]) };
}

/** Without the patches that lie inside the solid. `points` are those of their nodes. */
export function withoutCovered(mesh: Mesh, all: Patches[], points: Float64Array): Patches[] {
  if (isClosedOnce(all, mesh.vertexCount)) return all;
  const { layer, elementOf } = layerUnder(mesh, all);
  const [locator, normal, probe] = [locatorOf(layer), new Float64Array(3), [0, 0, 0]];
  return selectPatches(all, ({ shape: { vertexCount }, nodes, count, elements }, i) => {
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
    return BEYOND.every((share) => {
      const found = locator.elementAt(probe.map((x, c) => x + share * shortest * normal[c]));
      return found < 0 || elementOf[found] === elements[i];
    });
  });
}

/** The same for the outline of a flat mesh, which then shows no crack either. */
export function withoutCoveredLines(mesh: Mesh, outline: Layer): Layer {
  const [{ points, cells }, locator] = [outline, locatorOf(mesh)];
  const isOuter = (a: number, b: number): boolean =>
    [-BEYOND[0], BEYOND[0]].some((share) => {
      const [dx, dy] = [points[b] - points[a], points[b + 1] - points[a + 1]];
      return locator.elementAt([points[a] + dx / 2 + share * dy, points[a + 1] + dy / 2 - share * dx, 0]) < 0;
    });
  const kept = sequence(cells.length / 2).filter((s) => isOuter(3 * cells[2 * s], 3 * cells[2 * s + 1]));
  return { ...outline, cells: indexRows(cells, 2, kept) };
}
