// Exodus II's elements: the order of their nodes, and the numbers of their sides.

import { digitTable } from "../../mesh/reference/shapes.ts";
import type { CellType } from "../parts/cell-lists.ts";
import { CELL, cellType } from "../parts/cell-lists.ts";

export interface ExodusElement extends CellType {
  /** The vertices of each side, counterclockwise from outside. */
  readonly sides: readonly (readonly number[])[];
}

interface Family {
  readonly names: RegExp;
  readonly sides: string;
  /** By the number of nodes. */
  readonly cells: readonly CellType[];
}

const QUADS = [cellType(CELL.quad, 4), cellType(CELL.quad8, 8), cellType(CELL.quad9, 9)];
const TRIANGLES = [cellType(CELL.triangle, 3), cellType(CELL.triangle6, 6), cellType(CELL.triangle7, 7)];

/** Exodus has the upright edges of a brick or a wedge before the upper ones, and the centre of a brick before its faces. */
const FAMILIES: readonly Family[] = [
  {
    names: /^hex/,
    sides: "0154 1265 2376 0473 0321 4567",
    cells: [
      cellType(CELL.hexa, 8),
      cellType(CELL.hexa20, "0-11 16-19 12-15"),
      cellType(CELL.hexa27, "0-11 16-19 12-15 23-26 21 22 20"),
    ],
  },
  { names: /^tet/, sides: "013 123 032 021", cells: [cellType(CELL.tetra, 4), cellType(CELL.tetra10, 10)] },
  {
    names: /^(wedge|prism)/,
    sides: "0143 1254 0352 021 345",
    cells: [
      cellType(CELL.wedge, 6),
      cellType(CELL.wedge15, "0-8 12-14 9-11"),
      cellType(CELL.wedge18, "0-8 12-14 9-11 15-17"),
    ],
  },
  {
    names: /^pyr/,
    sides: "014 124 234 043 0321",
    cells: [cellType(CELL.pyramid, 5), cellType(CELL.pyramid13, 13), cellType(CELL.pyramid13, 14)],
  },
  // A shell has its two faces as its first sides, and so has a triangle in space.
  { names: /^(shell|quadshell)/, sides: "0123 0321 01 12 23 30", cells: QUADS },
  { names: /^(trishell|shell|tri.* in 3D)/, sides: "012 021 01 12 20", cells: TRIANGLES },
  { names: /^quad/, sides: "01 12 23 30", cells: QUADS },
  { names: /^tri/, sides: "01 12 20", cells: TRIANGLES },
  {
    names: /^(bar|beam|truss|edge|rod|line|shell)/,
    sides: "0 1",
    cells: [cellType(CELL.line, 2), cellType(CELL.line3, 3), cellType(CELL.line4, 4)],
  },
  { names: /^(sphere|circle|node|point|particle)/, sides: "0", cells: [cellType(CELL.point, 1)] },
];

export function exodusElement(name: string, size: number, dimension: number): ExodusElement | undefined {
  for (const { names, sides, cells } of FAMILIES) {
    const cell =
      names.test(`${name.toLowerCase()} in ${dimension}D`) && cells.find(({ order }) => order.length === size);
    if (cell) return { ...cell, sides: digitTable(sides) };
  }
  return undefined;
}
