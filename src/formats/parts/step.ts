import { sequence } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import type { MeshContext } from "../../mesh/foreign/assemble.ts";
import type { DataStep, Entry } from "../dataset.ts";
import type { ReadContext, Reading } from "../format.ts";
import { entriesOfArrays, type ForeignArray, type PlacedValues } from "./arrays.ts";
import { pointList } from "./cell-lists.ts";
import { composedArrays, lackingComponents } from "./composed.ts";
import { isMask } from "./domains.ts";
import { type JoinedArray, joinedArrays, takeLater, type Where } from "./joined-arrays.ts";
import { type BuiltMesh, joinedMesh } from "./joined-mesh.ts";
import type { Contents, Piece } from "./piece.ts";
import { placedOnCells, placedOnLattice, placedOnPoints } from "./placing.ts";
import { plainCellsUseAllPoints } from "./plain-cells.ts";
import { roleOf } from "./roles.ts";
import { SharedMeshes } from "./shared-meshes.ts";

/** Points with no cells are each a cell. */
function asCloud(piece: Piece): Piece {
  const cells = once(() => pointList(sequence(piece.points().length / 3)));
  return { ...piece, cellCount: piece.pointCount, cells, uniformCells: undefined, meshArrays: undefined, cellData: [] };
}

/** The pieces of one moment as a mesh with its fields. Nothing is decoded until it is asked for. */
class PiecedStep {
  private readonly contents: Contents;
  private readonly note: Note;
  private readonly arrays: Record<Where, JoinedArray[]>;
  private readonly facts = once(() => this.shared.factsOf(this.contents));

  constructor(
    contents: Contents,
    private readonly file: string,
    private readonly context: MeshContext & Reading,
    private readonly shared: SharedMeshes,
  ) {
    const hasCells = contents.pieces.some(({ cellCount }) => cellCount > 0);
    const pieces = contents.pieces
      .map((piece) => (hasCells ? piece : asCloud(piece)))
      .filter(({ cellCount }) => cellCount > 0);
    this.contents = { ...contents, pieces };
    this.note = (message) => context.note?.(`${file}: ${message}`);
    this.arrays = { pointData: joinedArrays(pieces, "pointData"), cellData: joinedArrays(pieces, "cellData") };
  }

  built(): BuiltMesh {
    const facts = this.facts();
    facts.built ??= this.shared.reusing(joinedMesh(this.contents, this.arrays.cellData, this.file, this.context));
    return facts.built;
  }

  /** Point data, then cell data. Of two with one name, the first keeps it. */
  entries(): Entry[] {
    const { arrays, context, contents } = this;
    const onPoints = arrays.pointData.map((array) => this.foreign(array, "pointData"));
    const onCells = arrays.cellData.map((array) => this.foreign(array, "cellData"));
    for (const [p, array] of onPoints.entries()) {
      const c = onCells.findIndex(({ name }) => name === array.name);
      if (c < 0) continue;
      const remark = `${array.name} is the array on points; -cells takes the one of that name on cells, which a finite volume solver computes`;
      if (context.prefersCells) [onPoints[p], onCells[c]] = [onCells[c], array];
      else onPoints[p] = { ...array, remark };
    }
    const stored = [...onPoints, ...onCells];
    return entriesOfArrays([...stored, ...this.composed(stored.map(({ name }) => name))], {
      ...context,
      note: this.note,
      owns: contents.own?.record.fields,
    });
  }

  /** The fields that are made of several arrays, or of a constant. */
  private composed(taken: readonly string[]): ForeignArray[] {
    const places: Where[] = this.context.prefersCells ? ["cellData", "pointData"] : ["pointData", "cellData"];
    const vectors = places.flatMap((where) =>
      composedArrays(this.arrays[where], taken).map((array): ForeignArray => {
        const foreign = this.foreign(array, where);
        const read = (): PlacedValues => {
          const lacking = lackingComponents(array, this.built().mesh.dimension);
          if (lacking.length > 0) this.note(`the file has no ${lacking.join(", ")} of ${array.name}: took 0`);
          return foreign.read();
        };
        return { ...foreign, role: "composed", read };
      }),
    );
    const constants = [...(this.contents.constants ?? [])]
      .filter(([name]) => !taken.includes(name))
      .map(([name, value]): ForeignArray => {
        const read = (): PlacedValues => {
          const { mesh } = this.built();
          return { mesh, basis: "P0", values: new Float64Array(mesh.elementCount).fill(value) };
        };
        return { name, width: 1, role: "constant", read, quickValues: () => [Float64Array.of(value)] };
      });
    return [...vectors, ...constants];
  }

  private foreign(array: JoinedArray, where: Where): ForeignArray {
    const { name, componentNames, tensorOrder, values } = array;
    const width = array.width / (array.lattice?.size ?? 1);
    const own = this.contents.own?.record;
    const role = roleOf(array);
    const isDomain = (): boolean =>
      own ? !own.fields.some((field) => field.name === name) : isMask(array) && values().includes(1);
    return {
      ...{ name, width, componentNames, tensorOrder, role },
      isDomain: where === "cellData" ? isDomain : undefined,
      read: () => this.placed(array, where, role === undefined),
      quickValues: () =>
        !array.hasGaps && !array.lattice && this.usesAll(where) ? (array.pieces?.() ?? [values()]) : undefined,
    };
  }

  private placed(array: JoinedArray, where: Where, isSolution: boolean): PlacedValues {
    const { name, width, hasGaps } = array;
    const { assembled, mesh, isExploded, overlaps } = this.built();
    const note: Note = isSolution ? this.note : () => {};
    const { repeated = 0, differs } = overlaps
      ? takeLater(array, where === "pointData" ? overlaps.nodes : overlaps.cells)
      : {};
    // Pieces that agree on a layer of cells are as they should be.
    if (
      differs ||
      (repeated > 0 &&
        assembled.raw.hasPieces &&
        (overlaps?.cells.length ?? 0) >= 2 * (mesh.origin.cellCount ?? mesh.elementCount))
    )
      note(`${name} is given twice on the same cells, as after a restart: took the later values`);
    const rows = { table: array.values(), width, hasGaps };
    if (array.lattice) return placedOnLattice(assembled, mesh, rows, array.lattice);
    const jumps = (): void => {
      if (!hasGaps) note(`the pieces disagree on ${name} where they meet: read it as a discontinuous field`);
    };
    const placed =
      where === "pointData"
        ? placedOnPoints(assembled, mesh, rows, isExploded || jumps)
        : placedOnCells(assembled, mesh, rows);
    if (placed.hasGaps) note(`${name} has no value on a part of the mesh, and is nan there`);
    return placed;
  }

  private usesAll(where: Where): boolean {
    const [facts, { pieces }] = [this.facts(), this.contents];
    if (!facts.usesAll) {
      const usesAllPoints = pieces.length === 1 ? plainCellsUseAllPoints(pieces[0]) : undefined;
      facts.usesAll = { cellData: usesAllPoints !== undefined, pointData: usesAllPoints === true };
    }
    return facts.usesAll[where];
  }
}

export function stepOfPieces(
  contents: Contents,
  file: string,
  context: MeshContext & Reading & Pick<ReadContext, "shared">,
  shared = context.shared ?? new SharedMeshes(),
): Omit<DataStep, "index"> {
  const step = new PiecedStep(contents, file, context, shared);
  const { time = 0, constants, unread } = contents;
  return { value: time, mesh: () => step.built().mesh, entries: step.entries(), contents, constants, unread };
}
