// The elements of Abaqus and CalculiX, by the patterns of their names.

import { digitTable } from "../../mesh/reference/shapes.ts";
import type { CellType } from "../parts/cell-lists.ts";
import { CELL, cellType } from "../parts/cell-lists.ts";

export interface AbaqusElement extends CellType {
  /** The vertices of the sides S1, S2 and so on, counterclockwise from outside. Of a shell, they are E1, E2. */
  readonly sides: readonly (readonly number[])[];
  readonly isShell: boolean;
}

const SOLIDS: Record<number, [CellType, string]> = {
  4: [cellType(CELL.tetra, 4), "021 013 123 032"],
  5: [cellType(CELL.pyramid, 5), "0321 014 124 234 304"],
  6: [cellType(CELL.wedge, 6), "021 345 0143 1254 2035"],
  8: [cellType(CELL.hexa, 8), "0321 4567 0154 1265 2376 3047"],
  10: [cellType(CELL.tetra10, 10), "021 013 123 032"],
  13: [cellType(CELL.pyramid13, 13), "0321 014 124 234 304"],
  15: [cellType(CELL.wedge15, 15), "021 345 0143 1254 2035"],
  20: [cellType(CELL.hexa20, 20), "0321 4567 0154 1265 2376 3047"],
  27: [cellType(CELL.hexa27, "0-19 26 24 23 25 21 22 20"), "0321 4567 0154 1265 2376 3047"],
};
const FACES: Record<number, [CellType, string]> = {
  3: [cellType(CELL.triangle, 3), "01 12 20"],
  4: [cellType(CELL.quad, 4), "01 12 23 30"],
  6: [cellType(CELL.triangle6, 6), "01 12 20"],
  8: [cellType(CELL.quad8, 8), "01 12 23 30"],
  9: [cellType(CELL.quad9, 9), "01 12 23 30"],
};
/** The middle node of a line stands between its ends. */
const LINES: Record<number, [CellType, string]> = {
  2: [cellType(CELL.line, 2), "0 1"],
  3: [cellType(CELL.line3, "0 2 1"), "0 1"],
};

/** The first group of each pattern is the number of nodes, less `added`. */
const FAMILIES: readonly [
  names: RegExp,
  cells: Record<number, [CellType, string]>,
  isShell?: boolean,
  added?: number,
][] = [
  [/^(?:T[23]D|R2D|RAX|RB[23]D|DC1D|DCC1D|AC1D|F2D|FAX)(\d)/, LINES],
  [/^(?:B|PIPE|FRAME)[23]([12])/, LINES, false, 1],
  [/^(?:B[23]3|FRAME[23]D)()/, LINES, false, 2],
  [/^(?:D?SAX|MG?AX|SFMG?AX)([12])/, LINES, false, 1],
  [/^(?:S|DS|M3D|R3D|SFM3D)(\d)/, FACES, true],
  [/^STRI(\d)/, FACES, true],
  [/^(?:(?:C|DC|DCC|AC|Q|F|EC|EMC|COH|GK)3D|SC|CSS)(\d+)/, SOLIDS],
  [/^(?:CPS|CPEG?|CG?AX|(?:DC|DCC|AC|COH|EMC)(?:2D|AX)|WARP2D)(\d)/, FACES],
];

export function abaqusElement(name: string): AbaqusElement | undefined {
  for (const [names, cells, isShell = false, added = 0] of FAMILIES) {
    const count = names.exec(name)?.[1];
    const [cell, sides] = count === undefined ? [] : (cells[Number(count) + added] ?? []);
    if (cell && sides) return { ...cell, sides: digitTable(sides), isShell };
  }
  return undefined;
}
