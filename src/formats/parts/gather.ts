// Several files or blocks that belong to one moment.

import { concatenateReals, sameItems, sequence } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import { remembered } from "../../base/lazy.ts";
import { ElementMap, elementMaps } from "../../fem/geometry/element-map.ts";
import { locatorOf } from "../../fem/location/locator.ts";
import { blockIndexOf } from "../../mesh/blocks.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import { boundsOf, type Mesh } from "../../mesh/mesh.ts";
import type { ReadContext } from "../format.ts";
import { joinedMesh } from "./joined-mesh.ts";
import type { Contents, Piece } from "./piece.ts";
import { storedAt } from "./piece.ts";

export interface NamedContents extends Contents {
  readonly file: string;
}

/** All the pieces of some datasets. Where their cells are the same, the step takes them once. */
export function gathered(parts: readonly Contents[]): Contents {
  if (parts.length === 1) return parts[0];
  return {
    pieces: parts.flatMap(({ pieces }) => pieces),
    time: parts.find(({ time }) => time !== undefined)?.time,
    constants: new Map(parts.flatMap(({ constants }) => [...(constants ?? [])])),
    unread: [...new Set(parts.flatMap(({ unread }) => unread ?? []))],
  };
}

/** Reads the files that are chosen, if they may be the pieces of one mesh, or else all. A lone one may list pieces itself. */
export function readChosen<T>(
  files: readonly T[],
  arePieces: boolean,
  context: ReadContext,
  read: (chosen: readonly T[], inner: ReadContext) => Contents,
): Contents {
  const whole = { ...context, choosePieces: undefined };
  if (!arePieces) return read(files, whole);
  if (files.length < 2) return read(files, context);
  const chosen = context.choosePieces?.(files) ?? files;
  const contents = read(chosen, whole);
  return chosen.length < files.length ? { ...contents, isPiece: true, isLoose: true, own: undefined } : contents;
}

/** Boxes are those of one body if they share this much of each one's extent, along every axis. */
const SAME_BOX = 0.9;

export const isSameBox = (a: Bounds, b: Bounds): boolean =>
  [0, 1, 2].every(
    (axis) =>
      Math.min(a.max[axis], b.max[axis]) - Math.max(a.min[axis], b.min[axis]) >=
      SAME_BOX * Math.max(a.max[axis] - a.min[axis], b.max[axis] - b.min[axis]),
  );

export const boxOfPieces = ({ pieces }: Contents): Bounds =>
  boundsOf(concatenateReals(pieces.map((piece) => piece.points())), 3);

/** Cells of one file that are sought in the other. */
const PROBES = 16;

/** The same, without a file whose body a later one holds on other cells, as after a restart on a new mesh. */
export function withoutSuperseded(files: readonly NamedContents[], note: Note): Contents {
  const boxOf = remembered((i: number) => boxOfPieces(files[i]));
  const meshOf = remembered((i: number) => joinedMesh(files[i], [], files[i].file, { name: "" }).mesh);
  const cellCountOf = (i: number): number => files[i].pieces.reduce((sum, { cellCount }) => sum + cellCount, 0);
  const supersedes = (later: number, earlier: number): boolean => {
    if (cellCountOf(later) * cellCountOf(earlier) === 0) return false;
    if (!isSameBox(boxOf(earlier), boxOf(later))) return false;
    const hasSamePoints = (piece: Piece, p: number): boolean =>
      sameItems(piece.points(), files[earlier].pieces[p]?.points() ?? []);
    if (cellCountOf(later) === cellCountOf(earlier) && files[later].pieces.every(hasSamePoints)) return false;
    return liesOnOtherCells(meshOf(later), meshOf(earlier));
  };
  const kept = files.filter(({ file }, i) => {
    const later = files.findLast((_, j) => j > i && supersedes(j, i));
    if (later) note(`${file} and ${later.file} hold one body at one time on different meshes: took the later`);
    return !later;
  });
  return gathered(kept);
}

/** Whether the centres of most of some elements of the first mesh lie in elements of the second, but not at their centres. */
function liesOnOtherCells(mesh: Mesh, other: Mesh): boolean {
  if (mesh.elementDimension !== other.elementDimension) return false;
  const [maps, locator] = [elementMaps(mesh), locatorOf(other)];
  const count = Math.min(PROBES, mesh.elementCount);
  let others = 0;
  for (let i = 0; i < count; i++) {
    const element = Math.floor(((i + 0.5) * mesh.elementCount) / count);
    const map = ElementMap.at(maps, element, maps[blockIndexOf(mesh.elements, element)].centre);
    const found = locator.find(map.point, 0);
    if (!found) continue;
    const isSameSize = Math.abs(found.density() - map.density()) <= 1e-3 * map.density();
    if (!isSameSize || found.centre.some((x, c) => Math.abs(found.reference[c] - x) > 1e-3)) others++;
  }
  return others > count / 2;
}

/** The same with all its cells in a domain of each name. */
export function asBlock(contents: Contents, names: readonly string[]): Contents {
  const pieces = contents.pieces.map((piece) => ({
    ...piece,
    meshArrays: piece.meshArrays && [storedAt(names.join("\n")), ...piece.meshArrays],
    groups: () => [...names.map((name) => ({ name, cells: sequence(piece.cellCount) })), ...(piece.groups?.() ?? [])],
  }));
  return { ...contents, pieces, own: undefined };
}
