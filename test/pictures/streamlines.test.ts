import { expect, it } from "vitest";
import { grid, interpolate, loadMesh, sample, space } from "../../src/index.ts";
import { streamlinesOf } from "../../src/plot/scene/glyphs/streamlines.ts";
import { unevenBox } from "../support/meshes.ts";
import { inCopyOfFixtures } from "../support/workspace.ts";

inCopyOfFixtures();
const linesOf = (mesh, flow) =>
  streamlinesOf(interpolate(space(mesh, "P2"), flow), mesh.bounds()).map(({ points }) => points);
const spread = (values) => Math.max(...values) - Math.min(...values);
const gapsOf = (values) => values.toSorted((a, b) => a - b).flatMap((x, i, all) => (i > 0 ? [x - all[i - 1]] : []));

it.each(["triangle", "quadrangle"])("a rigid rotation on %s elements gives closed circles", (shape) => {
  const radius = ([x, y]) => Math.hypot(x - 0.5, y - 0.5);
  const lines = linesOf(unevenBox(shape, 5), ([x, y]) => [0.5 - y, x - 0.5]);
  for (const line of lines) expect(spread(line.map(radius))).toBeLessThan(1e-3);
  const inner = lines.filter(([start]) => radius(start) < 0.49);
  expect(inner.length).toBeGreaterThan(5);
  for (const line of inner) expect(line.at(-1)).toEqual(line[0]);
});

it("Poiseuille flow gives straight lines from inlet to outlet, evenly spaced", () => {
  const lines = linesOf(unevenBox("triangle", 4), ([, y]) => [y * (1 - y), 0]);
  for (const line of lines) {
    expect(spread(line.map(([, y]) => y))).toBeLessThan(1e-9);
    expect([line[0][0], line.at(-1)[0]]).toEqual([expect.closeTo(0, 1.7), expect.closeTo(1, 1.7)]);
  }
  const gaps = gapsOf(lines.map(([[, y]]) => y));
  expect(gaps.length).toBeGreaterThan(10);
  expect(Math.max(...gaps) / Math.min(...gaps)).toBeLessThan(2);
});

it("lines stop at the wall of a hole", async () => {
  const mesh = await loadMesh("step");
  const middles = linesOf(mesh, () => [1, 0.1]).flatMap((line) =>
    line.slice(1).map((point, i) => [0, 1].map((c) => (point[c] + line[i][c]) / 2)),
  );
  expect(new Set(sample(interpolate(space(mesh, "P0"), 1), middles).flat())).toEqual(new Set([1]));
});

it("in space, a swirl gives helices", () => {
  const lines = linesOf(grid("hexahedron", { counts: [3] }), ([x, y]) => [0.5 - y, x - 0.5, 0.1]);
  expect(lines.length).toBeGreaterThan(5);
  for (const line of lines) expect(spread(line.map(([x, y]) => Math.hypot(x - 0.5, y - 0.5)))).toBeLessThan(2e-3);
});
