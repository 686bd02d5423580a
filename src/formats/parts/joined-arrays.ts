// The arrays of all the pieces of a step, end to end.

import { concatenate, concatenateReals } from "../../base/arrays.ts";
import { once } from "../../base/lazy.ts";
import { rangeOf } from "../../ops/range.ts";
import { isGhostArray, type Piece, type PieceArray } from "./piece.ts";

export type Where = "pointData" | "cellData";

export interface JoinedArray extends PieceArray {
  /** 1 for each row that its piece has. Undefined if all pieces have the array. */
  readonly given?: () => Uint8Array;
}

/** Those that all pieces have come first. A piece that lacks one has nan for it. */
export function joinedArrays(pieces: readonly Piece[], where: Where): JoinedArray[] {
  const lists = pieces.map((piece) => piece[where].filter((array) => !isGhostArray(array)));
  if (lists.length < 2) return lists[0] ?? [];
  const counts = pieces.map((piece) => (where === "pointData" ? piece.pointCount : piece.cellCount));
  const byKey = new Map<string, (PieceArray | undefined)[]>();
  for (const [p, list] of lists.entries()) {
    for (const array of list) {
      const key = `${array.width} ${array.name}`;
      const parts = byKey.get(key) ?? lists.map(() => undefined);
      parts[p] ??= array;
      byKey.set(key, parts);
    }
  }
  const joined = Array.from(byKey.values(), (parts): JoinedArray => {
    const first = parts.find(Boolean) as PieceArray;
    const isWhole = parts.every(Boolean);
    const values = once(() =>
      concatenateReals(parts.map((part, p) => part?.values() ?? new Float64Array(counts[p] * first.width).fill(NaN))),
    );
    const given = (): Uint8Array => concatenate(parts.map((part, p) => new Uint8Array(counts[p]).fill(part ? 1 : 0)));
    return {
      ...first,
      pieces: undefined,
      values,
      hasGaps: parts.some((part) => !part || part.hasGaps),
      given: isWhole ? undefined : given,
    };
  });
  return joined.toSorted((a, b) => Number(a.given !== undefined) - Number(b.given !== undefined));
}

/** Copies differ when they are further apart than this share of their size: single precision, about. */
const SAME_VALUE = 1e-6;

/** Gives the first of each pair of rows the values of the second, if that has any. Says how many had their own, and whether others. */
export function takeLater(array: JoinedArray, pairs: Int32Array): { repeated: number; differs: boolean } {
  const [table, given, { width }] = [array.values(), array.given?.(), array];
  const noise = SAME_VALUE * rangeOf(table).largestMagnitude;
  let [repeated, differs] = [0, false];
  for (let i = 0; i < pairs.length; i += 2) {
    const [first, later] = [pairs[i], pairs[i + 1]];
    if (given?.[later] === 0) continue;
    if (given?.[first] !== 0) repeated++;
    for (let c = 0; c < width; c++) {
      differs ||= Math.abs(table[first * width + c] - table[later * width + c]) > noise;
      table[first * width + c] = table[later * width + c];
    }
  }
  return { repeated, differs };
}
