import { concatenateReals, sequence } from "../../base/arrays.ts";
import { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { entryOf } from "../../formats/dataset.ts";
import { gridOfFields, type VtkGrid } from "../../formats/vtk/grid.ts";
import { columnsOf, gatherRows } from "../../kernels/tables.ts";
import { makeBlocks } from "../../mesh/blocks.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import { isDark, SPOT } from "../scene/colours/colours.ts";
import { FieldStyle } from "../scene/field-style.ts";
import type { Presentation } from "../scene/presentation.ts";
import type { Layer, Scene } from "../scene/scene.ts";
import { CELL_SIZES } from "../scene/scene.ts";

// ParaView's own filters would seed other glyphs, and see only the subdivided mesh. So these come from our scene.

/** For each source of the script: the names of its layers. */
const SOURCES = {
  glyphs: ["arrows", "streamlines", "ellipses"],
  edges: ["edges"],
  outline: ["outline"],
  surroundings: ["surroundings"],
  spots: ["spots"],
};
export type DrawnSource = keyof typeof SOURCES;

export function drawnSources({ frame, options }: Presentation): DrawnSource[] {
  if (!frame.field || frame.mesh.dimension === 1) return options.edges && frame.field ? ["edges"] : [];
  const { glyphs, isWireframe, hasGlyphsInside } = new FieldStyle(frame.field, options);
  const isWanted = {
    glyphs,
    outline: hasGlyphsInside,
    edges: options.edges || isWireframe,
    surroundings: frame.surroundings,
    spots: frame.spots,
  };
  return (Object.keys(SOURCES) as DrawnSource[]).filter((source) => isWanted[source]);
}

export function layersOf({ layers, spots = [] }: Scene, source: DrawnSource): Layer[] {
  const points = Float64Array.from(spots.flatMap(({ point }) => point));
  const marked: Layer = { kind: "dots", name: "spots", points, cells: sequence(spots.length), colour: SPOT };
  const named = [...layers, marked].filter(({ name }) => SOURCES[source].includes(name));
  return named.filter(({ kind }) => kind === named[0].kind);
}

/** Its points have the array `value`, or else `shade`: 1 where the lines are light. An arrow is its tail, with the vector `arrow`. */
export function gridOfLayers(layers: readonly Layer[]): VtkGrid {
  const [{ kind, values: hasValues }] = layers;
  const ends = concatenateReals(layers.map(({ points, cells }) => gatherRows(points, 3, cells)));
  const values = concatenateReals(
    layers.map(({ values: own, cells, colour }) =>
      own ? gatherRows(own, 1, cells) : new Float64Array(cells.length).fill(Number(!isDark(colour))),
    ),
  );
  const isArrows = kind === "arrows";
  const nodes = isArrows ? columnsOf(ends, 6, [0, 1, 2]) : ends;
  const shape = SIMPLICES[isArrows ? 0 : CELL_SIZES[kind] - 1];
  const mesh = new Mesh({
    name: "layer",
    dimension: 3,
    nodes,
    elements: shape.dimension > 0 ? makeBlocks([{ shape, vertices: sequence(nodes.length / 3) }]) : [],
  });
  const entries = [
    entryOf(Field.from(space(mesh, "P1"), isArrows ? columnsOf(values, 2, [0]) : values), {
      mark: hasValues ? "value" : "shade",
    }),
  ];
  if (isArrows)
    entries.push(
      entryOf(
        Field.from(
          space(mesh, "vector(P1)"),
          columnsOf(ends, 6, [3, 4, 5]).map((tip, i) => tip - nodes[i]),
        ),
        { mark: "arrow" },
      ),
    );
  return gridOfFields(entries);
}
