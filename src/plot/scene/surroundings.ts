import { sequence } from "../../base/arrays.ts";
import { gatherRows } from "../../kernels/tables.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { PALE, RULE } from "./colours/colours.ts";
import type { Layer } from "./scene.ts";
import { Skin, smoothSubdivision } from "./skin/skin.ts";

/** The outline of the whole. Around a part of lower dimension its far side shows too, since a smooth solid has no outline. */
export function surroundingLayers(mesh: Mesh, part: Mesh, isBehind?: boolean): Layer[] {
  const skin = new Skin(mesh, smoothSubdivision(mesh, 0), { shared: true });
  const outline = { ...withOwnPoints(skin.outline(RULE, 1)), name: "surroundings", backdrop: isBehind };
  return part.elementDimension < mesh.elementDimension
    ? [skin.body("far side", { colour: PALE, backdrop: true }), outline]
    : [outline];
}

/** A few lines need not bring all the nodes of a mesh. */
const withOwnPoints = (layer: Layer): Layer => ({
  ...layer,
  points: gatherRows(layer.points, 3, layer.cells),
  cells: sequence(layer.cells.length),
});
