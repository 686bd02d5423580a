// Most files have cells that can be taken as they are: all alike, none a ghost, and each with all the nodes of its lattice.

import { usesAllNodes } from "../../kernels/tables.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { ElementKind } from "../../mesh/foreign/raw-mesh.ts";
import { vtkKind } from "../cells/vtk-kinds.ts";
import { type CellList, isGhostArray, type Piece, type UniformCells } from "./piece.ts";

function uniformAmong({ points, ends, types }: CellList): UniformCells | undefined {
  const [type, size] = [types[0], ends[0]];
  for (let cell = 0; cell < types.length; cell++)
    if (types[cell] !== type || ends[cell] !== (cell + 1) * size) return undefined;
  return points.length === size * types.length ? { type, size, points: () => points } : undefined;
}

function uniformWithoutGhosts(piece: Piece): { kind: ElementKind; cells: UniformCells } | undefined {
  if ([...piece.pointData, ...piece.cellData].some((array) => isGhostArray(array) && array.values().some(Boolean)))
    return undefined;
  if (
    [...piece.pointData, ...piece.cellData].some(
      ({ attribute, name }) => attribute || /^(RationalWeights|HigherOrderDegrees)$/.test(name),
    )
  )
    return undefined;
  const cells = piece.uniformCells?.() ?? uniformAmong(piece.cells());
  // More points than the cells have corners may be a false count, which must not be allocated.
  if (!cells || piece.pointCount > cells.size * piece.cellCount) return undefined;
  const kind = vtkKind(cells.type, cells.size, piece.isBeforeVtk9);
  return typeof kind === "string" || kind.weights ? undefined : { kind, cells };
}

function inOurOrder(points: Int32Array, places: Int32Array): Int32Array {
  const placed = new Int32Array(points.length);
  for (let start = 0; start < points.length; start += places.length)
    for (let n = 0; n < places.length; n++) placed[start + places[n]] = points[start + n];
  return placed;
}

export function plainCellsOf(
  piece: Piece,
): { kind: ElementKind; points: Int32Array; usesAllPoints: boolean } | undefined {
  const { kind, cells } = uniformWithoutGhosts(piece) ?? {};
  if (!kind || !cells || cells.size !== latticeSize(kind.shape, kind.order)) return undefined;
  const points = kind.places.some((place, n) => place !== n)
    ? inOurOrder(cells.points(), Int32Array.from(kind.places))
    : cells.points();
  const usesAllPoints = usesAllNodes([points], piece.pointCount);
  return usesAllPoints === undefined ? undefined : { kind, points, usesAllPoints };
}

/** The last of those alone, for which the cells need not be held. Undefined unless they are all alike. */
export function plainCellsUseAllPoints(piece: Piece): boolean | undefined {
  const { cells } = uniformWithoutGhosts(piece) ?? {};
  return cells && usesAllNodes(cells.scanPoints ?? [cells.points()], piece.pointCount);
}
