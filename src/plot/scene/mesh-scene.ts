import { nodePositions } from "../../fem/geometry/node-positions.ts";
import { numberElementNodes } from "../../mesh/connectivity/numbering.ts";
import { boundsOf, type Mesh } from "../../mesh/mesh.ts";
import { completePlane } from "../../ops/contours/cut.ts";
import { type Colour, domainColour, INK, lightened, PALE, RULE, WHITE } from "./colours/colours.ts";
import type { Frame } from "./frame.ts";
import type { PictureOptions } from "./options.ts";
import { axisNames, type Layer, type Scene } from "./scene.ts";
import { latticeLines, type Patches, selectPatches } from "./skin/patches.ts";
import { inDrawingOrder, Skin, smoothSubdivision } from "./skin/skin.ts";
import { stretchCaption, stretchOf } from "./stretch.ts";
import { windowed } from "./window.ts";

const SHRINK = 0.8;

export function meshScene({ mesh, axes = axisNames(mesh) }: Frame, options: PictureOptions): Scene {
  const { shrink = false, showLabel = true, palette } = options;
  const isFull = options.full && mesh.elementDimension === 3;
  const fill = options.fill ?? !isFull;
  const k = options.subdivide ?? smoothSubdivision(mesh, 0);
  const kept = options.cut ? behindPlane(mesh, options) : undefined;
  const skin = new Skin(mesh, k, { shared: !shrink, inner: shrink || isFull, kept });
  const bounds = boundsOf(skin.points, 3);
  if (shrink) shrinkElements(skin);

  const domains = (options.domains ?? showLabel) ? inDrawingOrder(mesh) : [];
  const painted = fill && palette !== "bw" ? domains.filter(([, { dimension }]) => dimension > 1) : [];
  const tests = painted.map(([, domain]) => skin.membership(domain));
  const ownerOf = (patches: Patches, i: number): number => tests.findLastIndex((belongs) => belongs(patches, i));
  const owners = new Map(skin.patches.map((patches) => [patches, patches.elements.map((_, i) => ownerOf(patches, i))]));
  const part = (owner: number): Patches[] =>
    selectPatches(skin.patches, (patches, i) => owners.get(patches)?.[i] === owner);

  const layers: Layer[] = [];
  if (mesh.elementDimension < 2)
    layers.push(skin.body("elements", { colour: INK, width: mesh.elementDimension === 0 ? 9 : 1.5 }));
  else if (fill)
    layers.push(
      skin.body("elements", { colour: palette === "bw" ? WHITE : PALE }, painted.length > 0 ? part(-1) : undefined),
    );
  const legend = new Map<number, { name: string; colour: Colour }>();
  const markings: Layer[] = [];
  for (const [d, domain] of domains) {
    const owner = painted.findIndex(([number]) => number === d);
    const colour =
      owner < 0
        ? domainColour(d, options)
        : lightened(domainColour(d, options), mesh.elementDimension === 2 ? 0.55 : 0.25);
    const layer =
      owner < 0 ? skin.marking(domain, colour) : skin.body(`domain ${domain.name}`, { colour }, part(owner));
    (owner < 0 ? markings : layers).push(layer);
    if (layer.cells.length > 0) legend.set(d, { name: domain.name, colour });
  }
  if (mesh.order > 1 && (options.lattice ?? true)) {
    layers.push({
      kind: "lines",
      name: "lattice",
      points: skin.points,
      cells: latticeLines(skin.patches, mesh.order),
      colour: RULE,
      width: 0.5,
    });
  }
  if (options.edges ?? true) layers.push(skin.edges(INK, 0.85));
  if (!shrink && !isFull) layers.push(skin.outline());
  const stretch = stretchOf(
    windowed(bounds, mesh.dimension === 2 ? options.window : undefined),
    options.aspect,
    mesh.elementDimension > 1,
  );
  const counts =
    kept?.includes(1) === false
      ? "no element lies behind the plane"
      : `${mesh.elementCount} elements, ${mesh.vertexCount} vertices`;
  return {
    kind: mesh.dimension === 3 ? "solid" : "map",
    bounds,
    axes,
    stretch,
    layers: [...layers, ...markings],
    showLabels: showLabel,
    caption: [counts, ...stretchCaption(stretch, axes)].join("; "),
    legend: [...legend].sort(([a], [b]) => a - b).map(([, entry]) => entry),
    facing: kept && completePlane(options, mesh.dimension).normal,
  };
}

/** Whole elements are kept, so that their shapes show. */
function behindPlane(mesh: Mesh, options: PictureOptions): Uint8Array {
  const { origin, normal } = completePlane(options, mesh.dimension);
  const centres = nodePositions(mesh, 0, numberElementNodes(mesh, 0));
  const height = (e: number): number =>
    normal.reduce((sum, n, c) => (n === 0 ? sum : sum + n * (centres[e * mesh.dimension + c] - origin[c])), 0);
  return new Uint8Array(mesh.elementCount).map((_, e) => (height(e) <= 0 ? 1 : 0));
}

function shrinkElements({ mesh, numbering, points }: Skin): void {
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const nodes = numbering.ofElements[b];
    for (let start = 0, size = nodes.length / count; start < nodes.length; start += size) {
      for (let c = 0; c < 3; c++) {
        let centre = 0;
        for (let v = 0; v < shape.vertexCount; v++) centre += points[3 * nodes[start + v] + c] / shape.vertexCount;
        for (let n = start; n < start + size; n++)
          points[3 * nodes[n] + c] = centre + SHRINK * (points[3 * nodes[n] + c] - centre);
      }
    }
  }
}
