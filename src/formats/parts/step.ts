import type { Note } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import type { MeshContext } from "../../mesh/assemble.ts";
import type { DataStep, Entry } from "../dataset.ts";
import type { Reading } from "../format.ts";
import { entriesOfArrays, type ForeignArray, type PlacedValues } from "./arrays.ts";
import { isMask } from "./domains.ts";
import { type JoinedArray, joinedArrays, takeLater, type Where } from "./joined-arrays.ts";
import { type BuiltMesh, joinedMesh } from "./joined-mesh.ts";
import type { Contents } from "./piece.ts";
import { placedOnCells, placedOnPoints } from "./placing.ts";
import { plainCellsUseAllPoints } from "./plain-cells.ts";
import { roleOf } from "./roles.ts";
import { SharedMeshes } from "./shared-meshes.ts";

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
    const pieces = contents.pieces.filter(({ cellCount }) => cellCount > 0);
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
    return entriesOfArrays([...onPoints, ...onCells], {
      ...context,
      note: this.note,
      owns: contents.own?.record.fields,
    });
  }

  private foreign(array: JoinedArray, where: Where): ForeignArray {
    const { name, width, componentNames, tensorOrder, values } = array;
    const own = this.contents.own?.record;
    const role = roleOf(array);
    const isDomain = (): boolean =>
      own ? !own.fields.some((field) => field.name === name) : isMask(array) && values().includes(1);
    return {
      ...{ name, width, componentNames, tensorOrder, role },
      isDomain: where === "cellData" ? isDomain : undefined,
      read: () => this.placed(array, where, role === undefined),
      quickValues: () => (!array.hasGaps && this.usesAll(where) ? values() : undefined),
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
    if (differs || (repeated > 0 && (overlaps?.cells.length ?? 0) >= 2 * (mesh.origin.cellCount ?? mesh.elementCount)))
      note(`${name} is given twice on the same cells, as after a restart: took the later values`);
    const rows = { table: array.values(), width, hasGaps };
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
  context: MeshContext & Reading,
  shared = new SharedMeshes(),
): Omit<DataStep, "index"> {
  const step = new PiecedStep(contents, file, context, shared);
  const { time = 0, constants, unread } = contents;
  return { value: time, mesh: () => step.built().mesh, entries: step.entries(), constants, unread };
}
