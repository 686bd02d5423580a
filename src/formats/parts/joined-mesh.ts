// The cells of all the pieces of a step as one mesh.

import { concatenateReals } from "../../base/arrays.ts";
import { counted, InputError } from "../../base/errors.ts";
import { assemble, type MeshContext } from "../../mesh/foreign/assemble.ts";
import type { Assembled } from "../../mesh/foreign/assembled.ts";
import { applyJoins, isExploded, joinPieces, placesOfVertices } from "../../mesh/foreign/join.ts";
import { findOverlaps, type Overlaps } from "../../mesh/foreign/overlaps.ts";
import { RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { CellCollector } from "../cells/collector.ts";
import { unifyOrders } from "../cells/orders.ts";
import { addDomains } from "./domains.ts";
import { addPieceGroups } from "./groups.ts";
import { applyRecord, ownDomains } from "./own.ts";
import { atOwnOrder } from "./own-record.ts";
import type { Contents, Piece, PieceArray } from "./piece.ts";

export interface BuiltMesh {
  readonly assembled: Assembled;
  readonly mesh: Mesh;
  /** Whether no two cells share a point, so that the data is that of a discontinuous field. */
  readonly isExploded: boolean;
  readonly overlaps?: Overlaps;
}

/** `cellData` is that of all the pieces, end to end. */
export function joinedMesh(
  { pieces, own, isPiece }: Contents,
  cellData: readonly PieceArray[],
  file: string,
  context: MeshContext,
): BuiltMesh {
  const fail = (reason: string): never => {
    throw new InputError(file, undefined, reason);
  };
  const raw = new RawMesh();
  raw.coordinates = concatenateReals(pieces.map((piece) => piece.points()));
  raw.hasPieces = pieces.length > 1;
  const cells = new CellCollector(raw, pieces);
  for (const piece of pieces) cells.addPiece(piece);
  if (cells.ghostCount > 0 && !raw.hasPieces && !isPiece)
    context.note?.(`${file}: left out ${counted(cells.ghostCount, "ghost or blanked cell")}`);
  for (const dimension of [1, 2, 3]) unifyOrders(raw, dimension);
  addPieceGroups(raw, pieces, cells);
  if (cells.overlapCount > 0)
    context.note?.(
      `${file}: found no point that sees all the faces of ${counted(cells.overlapCount, "polyhedron", "polyhedra")}, whose volume is therefore too large`,
    );
  if (own && raw.elementDimension >= 0) {
    const pointOf = applyRecord(raw, own, fail);
    const assembled = assemble(raw, file, context);
    const mesh = atOwnOrder(assembled.mesh, own.record).with({ domains: ownDomains(assembled, own, pointOf, fail) });
    return { assembled, mesh, isExploded: raw.unjoined !== undefined };
  }
  raw.keepsParts = raw.labelsCells = true;
  const isExploded = join(raw, pieces);
  const overlaps = raw.hasPieces || pieces[0]?.mayRepeat ? findOverlaps(raw) : undefined;
  raw.mayRepeat = overlaps !== undefined;
  addDomains(raw, cellData);
  const assembled = assemble(raw, file, context);
  return { assembled, mesh: assembled.mesh, isExploded, overlaps };
}

/** Returns whether no two cells shared a point. */
function join(raw: RawMesh, pieces: readonly Piece[]): boolean {
  if (raw.elementDimension < 1) return false;
  const list = raw.elements[raw.elementDimension];
  const isApart =
    isExploded(raw, (position) => (list.isAdopted ? position : list.labels.items[position])) &&
    (raw.hasPieces || !pieces[0].groups);
  // Pieces of one cell each share no points either, but their data is continuous.
  const isBroken = isApart && (!raw.hasPieces || pieces.some(({ cellCount }) => cellCount > 1));
  if (isApart) applyJoins(raw, placesOfVertices(raw));
  else if (raw.hasPieces) {
    const pieceOf = new Int32Array(raw.nodeCount + raw.derived.count);
    let first = 0;
    for (const [p, { pointCount }] of pieces.entries()) {
      pieceOf.fill(p, first, first + pointCount);
      first += pointCount;
    }
    for (let i = 0; i < raw.derived.count; i++) pieceOf[first + i] = pieceOf[raw.derived.sourceOf(i)];
    joinPieces(raw, pieceOf);
  }
  return isBroken;
}
