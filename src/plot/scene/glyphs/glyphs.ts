import type { Vector } from "../../../base/vectors.ts";
import { pointAt } from "../../../base/vectors.ts";
import { Field } from "../../../fem/field.ts";
import { Space } from "../../../fem/space.ts";
import { withWidth } from "../../../kernels/tables.ts";
import type { Bounds } from "../../../mesh/mesh.ts";
import { boundsOf, diagonal } from "../../../mesh/mesh.ts";
import { magnitudes } from "../../../ops/magnitude.ts";
import type { ColourScale } from "../colours/colour-scale.ts";
import type { Colour } from "../colours/colours.ts";
import { BLACK, isDark } from "../colours/colours.ts";
import type { FieldStyle } from "../field-style.ts";
import type { Layer } from "../scene.ts";
import { isStretched, stretchedBounds, stretchedRows } from "../stretch.ts";
import { windowed } from "../window.ts";
import { arrowSpacing, thinnedArrows } from "./arrows.ts";
import { ellipseLayers } from "./ellipses.ts";
import { Lookup } from "./lookup.ts";
import { streamlineLayers, streamlinesOf } from "./streamlines.ts";

// Arrows, streamlines and ellipses, and the colours in which lines show on a field.

/** Where glyphs may stand. `table` has their field at the points, which fill that dimension. */
export interface GlyphSites {
  readonly points: Float64Array;
  readonly table: Float64Array;
  readonly dimension: number;
  /** Arrows on the skin of a solid start or end there, so that no half is hidden. */
  readonly normals?: Float64Array;
}

/** Three components for each row of a vector's table, of which those beyond the mesh's own are 0. */
export function inSpace({ space, mesh }: Field, table: Float64Array): Float64Array {
  return withWidth(withWidth(table, space.components, mesh.dimension), mesh.dimension, 3);
}

/** They are laid out as the picture is stretched. `region` is what is shown of the mesh. */
export function glyphLayers(
  { glyphs, stretch }: FieldStyle,
  sites: GlyphSites,
  region: Bounds,
  window?: number[],
): Layer[] {
  if (!glyphs) return [];
  const { kind, field, factor } = glyphs;
  const [points, shown] = [stretchedRows(sites.points, stretch), stretchedBounds(region, stretch)];
  const spacing = arrowSpacing(shown, sites.dimension);
  const bounds = stretchedBounds(windowed(boundsOf(sites.points, 3), window), stretch);
  if (kind === "ellipses")
    return ellipseLayers(
      field,
      sites,
      windowed(boundsOf(sites.points, 3), window),
      (sites.dimension === 3 ? 1.25 : 1.6) * arrowSpacing(region, sites.dimension),
      factor,
    );
  const layers: Layer[] =
    kind === "streamlines"
      ? streamlineLayers(streamlinesOf(stretchedField(field, stretch), shown), diagonal(shown)).map((layer) => ({
          ...layer,
          colour: BLACK,
          width: 1.1,
        }))
      : [
          {
            kind: "arrows",
            name: "arrows",
            colour: BLACK,
            width: 1.4,
            ...thinnedArrows(
              { points, vectors: inSpace(field, sites.table), normals: sites.normals },
              bounds,
              spacing,
              factor,
              stretch,
            ),
          },
        ];
  const back = stretch.map((each) => 1 / each);
  return layers.map((layer) => {
    const own = stretchedRows(layer.points, back);
    return {
      ...layer,
      points: own,
      values: kind === "streamlines" && isStretched(stretch) ? magnitudesAt(field, own) : layer.values,
    };
  });
}

function stretchedField(field: Field, stretch: Vector): Field {
  if (!isStretched(stretch)) return field;
  const { mesh, approximation, values, space } = field;
  return Field.from(
    new Space(mesh.with({ nodes: stretchedRows(mesh.nodes, stretch, mesh.dimension) }), approximation),
    stretchedRows(values, stretch, space.components),
  );
}

/** Outside the mesh, a point has the value of the one before or after it. */
export function magnitudesAt(field: Field, points: Float64Array): Float64Array {
  const [lookup, reach] = [new Lookup(field), 0.01 * diagonal(field.mesh.bounds())];
  const values = new Float64Array(points.length / 3).map((_, i) => {
    const value = lookup.at(pointAt(points, 3, i), reach);
    return value ? magnitudes(value, field.approximation.type)[0] : NaN;
  });
  return values.map((x, i) => (Number.isNaN(x) ? (values[i ^ 1] ?? x) : x));
}

/** The lines in two layers: `light` where the colour of their values is dark, and their own colour elsewhere. */
export function inContrast(layer: Layer, scale: ColourScale, light: Colour, limit?: number): Layer[] {
  const { values = [], cells } = layer;
  const isOnDark = (at: number): boolean =>
    isDark(scale.colourOf((values[cells[at & ~1]] + values[cells[at | 1]]) / 2), limit);
  return [true, false].map((isLight) => ({
    ...layer,
    values: undefined,
    colour: isLight ? light : layer.colour,
    cells: cells.filter((_, at) => isOnDark(at) === isLight),
  }));
}
