// Whether cells are all alike, which their types and offsets tell in passing, without being held.

import { once } from "../../base/lazy.ts";
import type { NodeScan } from "../../kernels/tables.ts";
import { Workspace } from "../../kernels/workspace.ts";
import { fixedSizeOf } from "../cells/vtk-kinds.ts";
import type { UniformCells } from "../parts/piece.ts";

/** An array of whole numbers that is still in its file. */
export interface StoredIndices {
  /** How many there are, if that is known without reading them. */
  readonly storedCount?: number;
  /** The last one, if that is. */
  readonly lastStored?: number;
  indices(count: number): Int32Array;
  /** The one number that all the first `count` are, where that is far quicker to tell than by a scan. */
  onlyValue?(count: number): number | undefined;
  /** The same a piece at a time. Undefined where that would save nothing. */
  scanOf(count: number): NodeScan | undefined;
}

const MANY_CELLS = 50_000;

/** `offsets` are where the cells end. */
export function uniformCellsIn(
  named: (name: "types" | "offsets" | "connectivity") => StoredIndices,
  count: number,
): UniformCells | undefined {
  if (count < 2) return undefined;
  const only = named("types").onlyValue?.(count);
  const types = only === undefined ? progressionOf(named("types").scanOf(count)) : { first: only, step: 0 };
  if (types?.step !== 0) return undefined;
  const [connectivity, size] = [named("connectivity"), fixedSizeOf(types.first)];
  // Many cells of a fixed size that fill their list exactly can have no other offsets.
  const isFilled =
    size !== undefined &&
    count > MANY_CELLS &&
    (connectivity.storedCount ?? named("offsets").lastStored) === count * size;
  const ends = isFilled ? { first: size, step: size } : progressionOf(named("offsets").scanOf(count));
  if (!ends || ends.step < 1 || ends.first !== ends.step) return undefined;
  const length = count * ends.step;
  if (length > (connectivity.storedCount ?? length)) return undefined;
  return {
    type: types.first,
    size: ends.step,
    points: once(() => connectivity.indices(length)),
    scanPoints: connectivity.scanOf(length),
  };
}

/** The first number and the step, if the numbers go up evenly. */
function progressionOf(scan: NodeScan | undefined): { first: number; step: number } | undefined {
  let [first, step, seen, isEven] = [0, 0, 0, scan !== undefined];
  scan?.((piece) => {
    if (seen === 0) [first, step] = [piece[0], piece[1] - piece[0]];
    isEven &&= goesUpEvenly(piece, first + seen * step, step);
    seen += piece.length;
  });
  return isEven ? { first, step } : undefined;
}

function goesUpEvenly(numbers: Int32Array, first: number, step: number): boolean {
  const { length: count } = numbers;
  if (Math.abs(first + count * step) >= 2 ** 31) return false;
  return Workspace.borrow(
    count,
    0,
    (space) => space.loops.countEven(space.input(numbers), count, first, step) === count,
  );
}
