// What the legacy and the XML reader both make of a file.
import type { OwnContents } from "./own.ts";

export interface VtkArray {
  readonly name: string;
  readonly width: number;
  /** Bytes can be the mask of a domain, and any whole numbers its labels. */
  readonly numbers: "bytes" | "integers" | "reals";
  /** Throws unless there is a row for each point or cell. */
  values(): Float64Array;
}

export const isGhostArray = ({ name }: VtkArray): boolean =>
  /^(vtkGhost(Type|Levels)|avtGhost(Zones|Nodes))$/.test(name);

export interface StoredArray {
  isStoredAs(other: StoredArray): boolean;
}

/** Cell i has the points from `ends[i - 1]`, or from 0, to `ends[i]`. */
export interface VtkCells {
  readonly points: Int32Array;
  readonly ends: Int32Array;
  readonly types: Int32Array;
}

/** Cells that are all of one type and size. */
export interface UniformCells {
  readonly type: number;
  readonly size: number;
  points(): Int32Array;
  /** The same a piece at a time, where they then need not be held. */
  scanPoints?(visit: (points: Int32Array) => void): void;
}

export interface VtkPiece {
  readonly pointCount: number;
  readonly cellCount: number;
  /** Three coordinates each. */
  points(): Float64Array;
  cells(): VtkCells;
  /** Where it is cheaper to know than from `cells`. */
  uniformCells?(): UniformCells | undefined;
  readonly pointData: readonly VtkArray[];
  readonly cellData: readonly VtkArray[];
  /** Where the format lets two pieces be compared without decoding them: all the arrays that their mesh depends on. */
  readonly meshArrays?: readonly StoredArray[];
  /** Whether its Lagrange hexahedra have their edges in the order that VTK had before version 9. */
  readonly isBeforeVtk9: boolean;
  fail(reason: string): never;
}

export interface VtkContents {
  readonly pieces: readonly VtkPiece[];
  readonly time?: number;
  readonly own?: OwnContents;
}

/** Lists of cells of one type each, end to end. */
export function joinedCells(lists: readonly VtkCells[]): VtkCells {
  const total = (part: keyof VtkCells): number => lists.reduce((sum, list) => sum + list[part].length, 0);
  const whole = {
    points: new Int32Array(total("points")),
    ends: new Int32Array(total("ends")),
    types: new Int32Array(total("ends")),
  };
  let [point, cell] = [0, 0];
  for (const { points, ends, types } of lists) {
    whole.points.set(points, point);
    whole.types.set(types, cell);
    for (const end of ends) whole.ends[cell++] = end < 0 || end > points.length ? -1 : point + end;
    point += points.length;
  }
  return whole;
}

export function timeAmong(arrays: readonly VtkArray[]): number | undefined {
  return arrays.find(({ name }) => /^time(value)?$/i.test(name))?.values()[0];
}
