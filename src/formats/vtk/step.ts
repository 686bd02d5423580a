import { concatenateReals } from "../../base/arrays.ts";
import { counted, InputError, type Note } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { assemble, type MeshContext } from "../../mesh/assemble.ts";
import { applyJoins, isExploded, joinPieces, placesOfVertices } from "../../mesh/join.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { RawMesh } from "../../mesh/raw-mesh.ts";
import { entriesOfArrays, type ForeignArray, pointValues } from "../cells/arrays.ts";
import { unifyOrders } from "../cells/orders.ts";
import { atOwnOrder } from "../cells/own-record.ts";
import type { DataStep, Entry } from "../dataset.ts";
import { CellCollector } from "./cells.ts";
import { addDomains, isMask } from "./domains.ts";
import { applyRecord, ownDomains } from "./own.ts";
import { isGhostArray, type VtkArray, type VtkContents, type VtkPiece } from "./piece.ts";
import { plainCellsUseAllPoints } from "./plain-cells.ts";
import { type BuiltMesh, SharedMeshes } from "./shared-meshes.ts";

type Where = "pointData" | "cellData";

/** The pieces of a VTK dataset as one mesh with its fields. Nothing is decoded until it is asked for. */
class VtkStep {
  private readonly pieces: readonly VtkPiece[];
  private readonly note: Note;

  private readonly arrays: Record<Where, VtkArray[]>;
  private readonly facts = once(() => this.shared.factsOf(this.contents));

  constructor(
    private readonly contents: VtkContents,
    private readonly file: string,
    private readonly context: MeshContext,
    private readonly shared: SharedMeshes,
  ) {
    this.pieces = contents.pieces.filter(({ cellCount }) => cellCount > 0);
    this.note = (message) => context.note?.(`${file}: ${message}`);
    this.arrays = { pointData: this.commonArrays("pointData"), cellData: this.commonArrays("cellData") };
  }

  get mesh(): Mesh {
    return this.built().mesh;
  }

  private built(): BuiltMesh {
    const facts = this.facts();
    facts.built ??= this.shared.reusing(this.build());
    return facts.built;
  }

  /** Point data, then cell data. */
  entries(): Entry[] {
    const { pointData, cellData } = this.arrays;
    const all = [...pointData.map((array) => this.onPoints(array)), ...cellData.map((array) => this.onCells(array))];
    return entriesOfArrays(all, this.contents.own?.record.fields);
  }

  private commonArrays(where: Where): VtkArray[] {
    const lists = this.pieces.map((piece) => piece[where].filter((array) => !isGhostArray(array)));
    if (lists.length < 2) return lists[0] ?? [];
    const common = lists[0].flatMap((array) => {
      const parts = lists.flatMap(
        (list) => list.find(({ name, width }) => name === array.name && width === array.width) ?? [],
      );
      return parts.length < lists.length
        ? []
        : [{ ...array, values: once(() => concatenateReals(parts.map((part) => part.values()))) }];
    });
    const lacking = new Set(
      lists
        .flat()
        .map(({ name }) => name)
        .filter((name) => !common.some((array) => array.name === name)),
    );
    if (lacking.size > 0) this.note(`left out what only some of the pieces have: ${[...lacking].join(", ")}`);
    return common;
  }

  private build(): BuiltMesh {
    const {
      pieces,
      file,
      contents: { own },
    } = this;
    const fail = (reason: string): never => {
      throw new InputError(file, undefined, reason);
    };
    const raw = new RawMesh();
    raw.coordinates = concatenateReals(pieces.map((piece) => piece.points()));
    const cells = new CellCollector(raw);
    for (const piece of pieces) cells.addPiece(piece, pieces.length === 1);
    if (cells.ghostCount > 0 && pieces.length === 1)
      this.note(`left out ${counted(cells.ghostCount, "ghost or blanked cell")}`);
    unifyOrders(raw);
    if (own && raw.elementDimension >= 0) {
      const pointOf = applyRecord(raw, own, fail);

      const assembled = assemble(raw, file, this.context);
      return {
        assembled,
        isExploded: raw.unjoined !== undefined,
        mesh: atOwnOrder(assembled.mesh, own.record).with({ domains: ownDomains(assembled, own, pointOf, fail) }),
      };
    }
    const isExploded = this.join(raw);
    addDomains(raw, this.arrays.cellData);
    const assembled = assemble(raw, file, this.context);
    return { assembled, mesh: assembled.mesh, isExploded };
  }

  /** Returns whether no two cells shared a point. */
  private join(raw: RawMesh): boolean {
    if (raw.elementDimension < 1) return false;
    const list = raw.elements[raw.elementDimension];
    const isApart = isExploded(raw, (position) => (list.isAdopted ? position : list.labels.items[position]));
    if (isApart) applyJoins(raw, placesOfVertices(raw));
    else if (this.pieces.length > 1) {
      const pieceOf = new Int32Array(raw.nodeCount);
      let first = 0;
      for (const [p, { pointCount }] of this.pieces.entries()) {
        pieceOf.fill(p, first, first + pointCount);
        first += pointCount;
      }
      joinPieces(raw, pieceOf);
    }
    return isApart;
  }

  private onPoints({ name, width, values }: VtkArray): ForeignArray {
    const jumps = (): void =>
      this.note(`the pieces disagree on ${name} where they meet: read it as a discontinuous field`);
    const read = (): ReturnType<ForeignArray["read"]> => {
      const { assembled, mesh, isExploded } = this.built();
      return { mesh, ...pointValues(assembled, values(), width, isExploded || jumps) };
    };
    return { name, width, read, quickValues: () => (this.usesAll("pointData") ? values() : undefined) };
  }

  private onCells(array: VtkArray): ForeignArray {
    const { name, width, values } = array;
    const read = (): ReturnType<ForeignArray["read"]> => {
      const { assembled, mesh } = this.built();
      return { mesh, basis: "P0", values: assembled.cellData(values(), width) };
    };
    const own = this.contents.own?.record;
    const isDomain = (): boolean =>
      own ? !own.fields.some((field) => field.name === name) : isMask(array) && values().includes(1);
    return { name, width, read, isDomain, quickValues: () => (this.usesAll("cellData") ? values() : undefined) };
  }

  private usesAll(where: Where): boolean {
    const facts = this.facts();
    if (!facts.usesAll) {
      const usesAllPoints = this.pieces.length === 1 ? plainCellsUseAllPoints(this.pieces[0]) : undefined;
      facts.usesAll = { cellData: usesAllPoints !== undefined, pointData: usesAllPoints === true };
    }
    return facts.usesAll[where];
  }
}

export function vtkStep(
  contents: VtkContents,
  file: string,
  context: MeshContext,
  shared = new SharedMeshes(),
): Omit<DataStep, "index"> {
  const step = new VtkStep(contents, file, context, shared);
  return { value: contents.time ?? 0, mesh: () => step.mesh, entries: step.entries() };
}
