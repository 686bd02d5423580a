// What the reader of another program's results makes of a file. Cells have VTK's types and orders of nodes.
import type { OwnContents } from "./own-record.ts";

export interface PieceArray {
  readonly name: string;
  readonly width: number;
  /** Bytes can be the mask of a domain, and any whole numbers its labels. */
  readonly numbers: "bytes" | "integers" | "reals";
  /** As the file has them. */
  readonly componentNames?: readonly (string | undefined)[];
  /** The format's own order of a tensor's components, if it is not VTK's. */
  readonly tensorOrder?: readonly string[];
  /** Whether some rows are nan because the file has no value there. */
  readonly hasGaps?: boolean;
  /** Whether the format says that it holds labels, whatever its name. */
  readonly isTags?: boolean;
  /** Of cell data that has a value at each lattice node of its cell. A row holds all those of one cell. */
  readonly lattice?: { readonly degree: number; readonly size: number; readonly continuous: boolean };
  /** Of an array that tells the basis of the cells. */
  readonly attribute?: "RationalWeights" | "HigherOrderDegrees";
  /** Throws unless there is a row for each point or cell. */
  values(): Float64Array;
  /** The same a piece at a time, where they then need not be held. */
  pieces?(): Iterable<Float64Array>;
}

export const isGhostArray = ({ name }: PieceArray): boolean =>
  /^(vtkGhost(Type|Levels)|avtGhost(Zones|Nodes))$/.test(name);

/** For a format that knows where its arrays are kept: those at one address are the same. */
export function storedAt(address: string): StoredArray & { address: string } {
  return { address, isStoredAs: (other) => "address" in other && other.address === address };
}

export interface StoredArray {
  isStoredAs(other: StoredArray): boolean;
}

/** Cell i has the points from `ends[i - 1]`, or from 0, to `ends[i]`. */
export interface CellList {
  readonly points: Int32Array;
  readonly ends: Int32Array;
  readonly types: Int32Array;
  /** The points of each face of a polyhedron. Without it, a polyhedron lists them in place of its points. */
  faces?(cell: number): number[][];
}

/** A future domain. Those of several pieces that have one name are one. */
export interface PieceGroup {
  readonly name: string;
  readonly label?: number;
  /** Its members are cells of the piece, or sides and points that are no cells. */
  readonly cells?: Int32Array;
  readonly sides?: CellList;
}

/** Cells that are all of one type and size. */
export interface UniformCells {
  readonly type: number;
  readonly size: number;
  points(): Int32Array;
  /** The same a piece at a time and in any order, where they then need not be held. */
  scanPoints?(visit: (points: Int32Array) => void): void;
}

export interface Piece {
  readonly pointCount: number;
  readonly cellCount: number;
  /** Three coordinates each. */
  points(): Float64Array;
  cells(): CellList;
  /** Where it is cheaper to know than from `cells`. */
  uniformCells?(): UniformCells | undefined;
  groups?(): readonly PieceGroup[];
  /** Whether it may list a cell twice, on points of its own. */
  readonly mayRepeat?: boolean;
  readonly pointData: readonly PieceArray[];
  readonly cellData: readonly PieceArray[];
  /** Where the format lets two pieces be compared without decoding them: all the arrays that their mesh depends on. */
  readonly meshArrays?: readonly StoredArray[];
  /** Whether its Lagrange hexahedra have their edges in the order that VTK had before version 9. */
  readonly isBeforeVtk9: boolean;
  fail(reason: string): never;
}

export interface Contents {
  readonly pieces: readonly Piece[];
  readonly time?: number;
  readonly own?: OwnContents;
  /** Whether it is one of several pieces, and may be read without the others. */
  readonly isPiece?: boolean;
  /** Of such a piece: whether its format lets another be of another dimension, or hold the same body again. */
  readonly isLoose?: boolean;
  readonly constants?: ReadonlyMap<string, number>;
  readonly unread?: readonly string[];
}

/** Lists of cells of one type each, end to end. */
export function joinedCells(lists: readonly CellList[]): CellList {
  const total = (part: "points" | "ends"): number => lists.reduce((sum, list) => sum + list[part].length, 0);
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

/** What field data gives: the time, a constant for each array of one number, and the names of the others. */
export function globalsOf(arrays: readonly PieceArray[]): Pick<Contents, "time" | "constants" | "unread"> {
  const isTime = ({ name }: PieceArray): boolean => /^time(value)?$/i.test(name);
  const others = arrays.filter((array) => !isTime(array) && !array.name.startsWith("rheokit "));
  const isConstant = ({ values }: PieceArray): boolean => values().length === 1;
  const time = arrays.find(isTime)?.values()[0];
  return {
    time: time === undefined ? undefined : shortestTime(time),
    constants: new Map(others.filter(isConstant).map(({ name, values }) => [name, values()[0]])),
    unread: others.filter((array) => !isConstant(array)).map(({ name }) => name),
  };
}

/** A time that was stored in single precision is the shortest decimal that rounds to it: 0.2, not 0.200000003. */
export function shortestTime(time: number): number {
  // A double that happens to fit, such as 2^-10, ends in many zero bits.
  const single = Math.fround(time);
  const isSingle = single === time || Number(single.toPrecision(9)) === time;
  const isRounded = isSingle && (new Int32Array(Float32Array.of(time).buffer)[0] & 255) !== 0;
  for (let digits = 1; isRounded && !Number.isInteger(time) && digits <= 7; digits++) {
    const short = Number(time.toPrecision(digits));
    if (Math.fround(short) === single) return short;
  }
  return time;
}
