import type { Figure } from "../render/figure.ts";

interface Reading {
  point: number[];
  value?: number;
}

/** The point of the scene under a pixel, and the value shown there. */
export function probe(figure: Figure, x: number, y: number): Reading | undefined {
  const { scene, camera } = figure;
  const hit = scene.kind === "graph" ? undefined : figure.raster.probe(x, y);
  const found = hit ? { point: camera.unproject(x, y, hit.depth), value: hit.value } : probeLines(figure, x, y);
  if (!found || scene.kind === "graph")
    return (
      found && { point: found.point.slice(0, 1), value: scene.scale?.isLog ? 10 ** found.point[1] : found.point[1] }
    );
  const hasValue =
    scene.hasColourBar && scene.layers.some(({ kind, values }) => values && (kind === "faces") === (hit !== undefined));
  return { point: found.point.slice(0, scene.axes.filter(Boolean).length), value: hasValue ? found.value : undefined };
}

/** The nearest point of a curve: within a few pixels, or on a graph straight above or below. */
function probeLines(figure: Figure, x: number, y: number): Reading | undefined {
  const isGraph = figure.scene.kind === "graph";
  // Among several curves, the pointer's height chooses.
  const isLoneCurve = isGraph && figure.scene.layers.some(({ name }) => name === "values");
  let [nearest, found] = [isLoneCurve ? 1 : 8, undefined as Reading | undefined];
  for (const { kind, name, points, cells, values } of figure.scene.layers) {
    if ((kind !== "lines" && kind !== "arrows") || !(isGraph ? /^(values$|curve )/.test(name) : values)) continue;
    const screen = figure.camera.project(points);
    for (let i = 0; i < cells.length; i += 2) {
      const [a, b] = [cells[i], cells[i + 1]];
      const [px, dx] = [x - screen[3 * a], screen[3 * b] - screen[3 * a]];
      const [py, dy] = isLoneCurve ? [0, 0] : [y - screen[3 * a + 1], screen[3 * b + 1] - screen[3 * a + 1]];
      const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
      const distance = Math.hypot(px - t * dx, py - t * dy);
      if (!(distance < nearest)) continue;
      nearest = distance;
      const point = [0, 1, 2].map((c) => points[3 * a + c] + t * (points[3 * b + c] - points[3 * a + c]));
      found = { point, value: values && values[a] + t * (values[b] - values[a]) };
    }
  }
  return found;
}
