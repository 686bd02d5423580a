import type { Figure } from "../render/figure.ts";

interface Reading {
  point: number[];
  value?: number;
  /** Of the curve, among several. */
  name?: string;
}

/** The point of the scene under a pixel, and the value shown there. */
export function probe(figure: Figure, x: number, y: number): Reading | undefined {
  const { scene, camera } = figure;
  if (scene.kind === "graph") return probeCurves(figure, x, y);
  const hit = figure.raster.probe(x, y);
  const found = hit ? { point: camera.unproject(x, y, hit.depth), value: hit.value } : probeLines(figure, x, y);
  if (!found) return undefined;
  const hasValue =
    scene.hasColourBar && scene.layers.some(({ kind, values }) => values && (kind === "faces") === (hit !== undefined));
  return { point: found.point.slice(0, scene.axes.filter(Boolean).length), value: hasValue ? found.value : undefined };
}

/** The point of a curve straight above or below: of several, the nearest. */
function probeCurves({ scene, camera }: Figure, x: number, y: number): Reading | undefined {
  const [at, height] = camera.unproject(x, y);
  let found: { name: string; own: number } | undefined;
  for (const { name, points, cells } of scene.layers.filter(
    (layer) => layer.kind === "lines" && /^(values$|curve )/.test(layer.name),
  )) {
    for (let i = 0; i < cells.length; i += 2) {
      const [a, b] = [3 * cells[i], 3 * cells[i + 1]];
      const t = (at - points[a]) / (points[b] - points[a]);
      const own = points[a + 1] + t * (points[b + 1] - points[a + 1]);
      if (t >= 0 && t <= 1 && Math.abs(own - height) < Math.abs((found?.own ?? Infinity) - height))
        found = { name, own };
    }
  }
  return (
    found && {
      point: [at],
      value: scene.scale?.isLog ? 10 ** found.own : found.own,
      name: /^curve (.*)/s.exec(found.name)?.[1],
    }
  );
}

/** The nearest point of a coloured line, within a few pixels. */
function probeLines(figure: Figure, x: number, y: number): Reading | undefined {
  let [nearest, found] = [8, undefined as Reading | undefined];
  for (const { kind, points, cells, values } of figure.scene.layers) {
    if ((kind !== "lines" && kind !== "arrows") || !values) continue;
    const screen = figure.camera.project(points);
    for (let i = 0; i < cells.length; i += 2) {
      const [a, b] = [cells[i], cells[i + 1]];
      const [px, dx] = [x - screen[3 * a], screen[3 * b] - screen[3 * a]];
      const [py, dy] = [y - screen[3 * a + 1], screen[3 * b + 1] - screen[3 * a + 1]];
      const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
      const distance = Math.hypot(px - t * dx, py - t * dy);
      if (!(distance < nearest)) continue;
      nearest = distance;
      const point = [0, 1, 2].map((c) => points[3 * a + c] + t * (points[3 * b + c] - points[3 * a + c]));
      found = { point, value: values[a] + t * (values[b] - values[a]) };
    }
  }
  return found;
}
