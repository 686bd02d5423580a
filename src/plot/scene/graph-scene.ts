import { concatenateReals, sequence } from "../../base/arrays.ts";
import { boundsOf } from "../../mesh/mesh.ts";
import { magnitudes } from "../../ops/magnitude.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { ColourScale } from "./colours/colour-scale.ts";
import type { Colour } from "./colours/colours.ts";
import { domainColour, INK } from "./colours/colours.ts";
import type { Frame } from "./frame.ts";
import type { PictureOptions } from "./options.ts";
import type { LegendEntry, NamedField } from "./scene.ts";
import { axisNames, type Layer, type Scene } from "./scene.ts";
import { levelOf, rangeFor } from "./shown-range.ts";
import { inDrawingOrder, Skin, smoothSubdivision } from "./skin/skin.ts";

/** Curves that have no colour are told apart by these. */
const DASHES = [[], [10, 6], [0.5, 5], [11, 5.5, 0.5, 5.5], [5, 6], [20, 7], [11, 5, 0.5, 5, 0.5, 5]];

function penOf(index: number, options: PictureOptions): { colour: Colour; dashes: readonly number[] } {
  const { palette = "color" } = options;
  if (palette === "color")
    return { colour: domainColour(index, options), dashes: DASHES[Math.floor(index / 9) % DASHES.length] };
  const turn = Math.floor(index / DASHES.length);
  return { colour: domainColour(palette === "bw" ? turn : index, options), dashes: DASHES[index % DASHES.length] };
}

/** Fields on 1D meshes as curves. With more than one, each has its name in the legend. */
export function graphScene(
  { curves, abscissa, ordinate, spots, title, mark = "u" }: Frame & { curves: readonly NamedField[] },
  options: PictureOptions,
): Scene {
  const { scale: factor = 1, log, edges, domains } = options;
  const skins = curves.map(({ field }) => {
    const { mesh, degree, continuous } = field.space;
    const skin = new Skin(mesh, options.subdivide ?? smoothSubdivision(mesh, degree), { shared: continuous });
    const values = magnitudes(sampleLattice(field, skin.degree).table, field.approximation.type).map((x) => x * factor);
    for (const [node, value] of values.entries())
      skin.points[3 * node + 1] = log ? Math.log10(value > 0 ? value : NaN) : value;
    return { skin, values };
  });
  const shown = options.range
    ? Float64Array.from(options.range, (x) => x * factor)
    : concatenateReals(skins.map(({ values }) => values));
  const range = rangeFor(shown, options);
  const scale = new ColourScale(range, options);
  const layers = skins.flatMap(({ skin }, i): Layer[] => [
    skin.body(curves.length > 1 ? `curve ${curves[i].name}` : "values", {
      ...penOf(i, options),
      width: skin.mesh.elementDimension === 0 ? 9 : 2.2,
    }),
    ...(edges ? [skin.edges(INK, 0.55)] : []),
  ]);
  const isNamed =
    curves.length > 1 || (abscissa !== undefined && curves[0].name !== ordinate && curves[0].name !== title);
  const legend: LegendEntry[] = isNamed ? curves.map(({ name }, i) => ({ name, ...penOf(i, options) })) : [];
  for (const [d, domain] of domains ? inDrawingOrder(skins[0].skin.mesh) : []) {
    layers.push(skins[0].skin.marking(domain, domainColour(d, options)));
    legend.push({ name: domain.name, colour: domainColour(d, options) });
  }
  const height = (value: number): number => (log ? Math.log10(value) : value);
  const ends = skins.map(({ skin }) => boundsOf(skin.points, 3));
  const [left, right] = [Math.min(...ends.map(({ min }) => min[0])), Math.max(...ends.map(({ max }) => max[0]))];
  const level = levelOf(options, range);
  if (level !== undefined)
    layers.push({
      kind: "lines",
      name: "level",
      points: Float64Array.of(left, height(level), 0, right, height(level), 0),
      cells: sequence(2),
      colour: INK,
      width: 1,
    });
  return {
    kind: "graph",
    bounds: { min: [left, height(scale.min), 0], max: [right, height(scale.max), 0] },
    axes: [abscissa ?? axisNames(curves[0].field.mesh)[0], ordinate ?? mark],
    aspect: options.aspect,
    spots: spots?.map((spot) => ({ ...spot, point: [spot.point[0], height(factor * spot.value), 0] })),
    layers,
    scale,
    showLabels: options.showLabel ?? true,
    legend,
  };
}
