import { intList, realList } from "../../base/arrays.ts";
import { InputError, quote } from "../../base/errors.ts";
import { positionsByLabel } from "../../mesh/foreign/raw-mesh.ts";
import type { CellType } from "../parts/cell-lists.ts";
import { CELL, CellListBuilder, cellType } from "../parts/cell-lists.ts";
import { NumberIndex } from "../parts/numbered-nodes.ts";
import type { Piece, PieceArray, PieceGroup } from "../parts/piece.ts";
import { storedAt } from "../parts/piece.ts";
import type { Records } from "./records.ts";

/** By their numbers, from 1. A brick or a wedge has its upright edges before the upper ones. */
const ELEMENTS = [
  cellType(CELL.hexa, 8),
  cellType(CELL.wedge, 6),
  cellType(CELL.tetra, 4),
  cellType(CELL.hexa20, "0-11 16-19 12-15"),
  cellType(CELL.wedge15, "0-8 12-14 9-11"),
  cellType(CELL.tetra10, 10),
  cellType(CELL.triangle, 3),
  cellType(CELL.triangle6, 6),
  cellType(CELL.quad, 4),
  cellType(CELL.quad8, 8),
  cellType(CELL.line, 2),
  cellType(CELL.line3, 3),
];

/** The header of a block says how it is stored: 0 and 1 as text with short or long numbers, 2 and 3 in binary with singles or doubles. */
export interface BlockForm {
  readonly count: number;
  readonly format: number;
}

export const binaryRowBytes = (format: number, width: number): number => 4 + (format === 2 ? 4 : 8) * width;

/** Calls `visit` for each node of a block, with its values. */
export function forEachNodeRow(
  records: Records,
  { count, format }: BlockForm,
  width: number,
  visit: (number: number, values: Float64Array) => void,
): void {
  const row = realList(width);
  if (format >= 2) {
    for (let i = 0; i < count; i++) {
      const view = records.take(binaryRowBytes(format, width), `the values of ${count} nodes`);
      for (let c = 0; c < width; c++)
        row.items[c] = format === 2 ? view.getFloat32(4 + 4 * c, true) : view.getFloat64(4 + 8 * c, true);
      visit(view.getInt32(0, true), row.items);
    }
    return;
  }
  const end = format === 0 ? 8 : 13;
  while (records.next("a node, or -3").key !== -3) {
    if (records.key !== -1) records.fail(`expected -1 and a node, found ${quote(records.text())}`);
    const number = records.integer(3, end);
    row.length = 0;
    records.reals(end, row);
    while (row.length < width) {
      if (records.next("further values").key !== -2)
        records.fail(`node ${number} has ${row.length} values, and needs ${width}`);
      records.reals(end, row);
    }
    visit(number, row.items);
  }
}

export class FrdMesh {
  readonly nodes = new NumberIndex();
  private readonly coordinates = realList();
  private readonly cells = new CellListBuilder();
  private readonly materials = intList();

  /** `serial` tells it from the other meshes of its file. */
  constructor(
    private readonly serial: number,
    readonly materialNames = new Map<number, string>(),
  ) {}

  get hasCells(): boolean {
    return this.cells.count > 0;
  }

  get pointCount(): number {
    return this.coordinates.length / 3;
  }

  readNodes(records: Records, form: BlockForm): void {
    forEachNodeRow(records, form, 3, (number, values) => {
      this.nodes.set(number, this.pointCount);
      this.coordinates.append(values.subarray(0, 3));
    });
  }

  readElements(records: Records, { count, format }: BlockForm): void {
    const points = intList(20);
    const typeOf = (code: number): CellType =>
      ELEMENTS[code - 1] ?? records.fail(`elements of the type ${code} are not supported`);
    const addNode = (number: number): void => {
      const index = this.nodes.indexOf(number);
      points.push(index >= 0 ? index : records.fail(`an element has node ${number}, which the file lacks`));
    };
    const width = format === 0 ? 5 : 10;
    for (let i = 0; format >= 2 ? i < count : records.next("an element, or -3").key !== -3; i++) {
      const head = format >= 2 ? records.take(16, `${count} elements`) : undefined;
      if (!head && records.key !== -1) records.fail(`expected -1 and an element, found ${quote(records.text())}`);
      const type = typeOf(head?.getInt32(4, true) ?? records.integer(3 + width, 8 + width));
      this.materials.push(head?.getInt32(12, true) ?? records.integer(13 + width, 18 + width));
      const body = head && records.take(4 * type.order.length, `${count} elements`);
      for (points.length = 0; points.length < type.order.length; ) {
        if (body) addNode(body.getInt32(4 * points.length, true));
        else if (records.next("the nodes of an element").key !== -2) records.fail("an element has too few nodes");
        else for (let at = 3; at < records.bytes.length; at += width) addNode(records.integer(at, at + width));
      }
      this.cells.add(type, points.items);
    }
  }

  /** Each material is a domain. */
  piece(file: string, pointData: readonly PieceArray[]): Piece {
    const groups = (): PieceGroup[] =>
      [...positionsByLabel(this.materials.view())]
        .sort(([a], [b]) => a - b)
        .filter(([label]) => label > 0)
        .map(([label, cells]) => ({ name: this.materialNames.get(label) || `material_${label}`, label, cells }));
    return {
      ...{ pointCount: this.pointCount, cellCount: this.cells.count, pointData, cellData: [], groups },
      points: () => this.coordinates.view().slice(),
      cells: () => this.cells.build(),
      meshArrays: [storedAt(`${file} ${this.serial}`)],
      isBeforeVtk9: false,
      fail(reason: string): never {
        throw new InputError(file, undefined, reason);
      },
    };
  }
}
