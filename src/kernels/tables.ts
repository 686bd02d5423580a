// Whole tables through the loops, a piece at a time.
import { bytesToCopy, newArray } from "./heap.ts";
import type { Items } from "./webassembly.ts";
import { forEachPiece, pieceBytes, Workspace } from "./workspace.ts";

/** Fills `out`, a row of `outWidth` for each row of the table. */
export function mapRows<In extends Items, Out extends Items>(
  table: In,
  width: number,
  out: Out,
  outWidth: number,
  loop: (space: Workspace, rows: In, count: number, room: Out) => number,
): Out {
  // Of a wide table, few columns are wanted at a time, and the copy would cost more than all else.
  Workspace.borrow(width > 16 * outWidth ? 0 : table.length, pieceBytes(width + outWidth), (space) => {
    const read = space.reader(table, width);
    forEachPiece(table.length / width, (first, count) => {
      const part = out.subarray(first * outWidth, (first + count) * outWidth) as Out;
      space.into(part, outWidth, (room) => loop(space, read(first, count), count, room));
    });
  });
  return out;
}

/** The rows `rows` of a table that is `width` wide. A negative row gives zeros. */
export function gatherRows(table: Float64Array, width: number, rows: Int32Array, allocate = newArray): Float64Array {
  const gathered: Float64Array = allocate(Float64Array, rows.length * width);
  // A copy of the table is repaid only where its rows are taken many times.
  const copied = bytesToCopy(table);
  Workspace.borrow(gathered.byteLength < 2 * copied ? 0 : rows.length, copied + pieceBytes(width), (space) => {
    const [whole, read] = [space.input(table), space.reader(rows, 1)];
    forEachPiece(rows.length, (first, count) =>
      space.into(gathered.subarray(first * width, (first + count) * width), width, (room) =>
        space.loops.gatherReals(whole, width, read(first, count), count, room),
      ),
    );
  });
  return gathered;
}

/** The index of the first item in which two arrays of one length differ, or else that length. */
export function firstDifference(a: Float64Array, b: Float64Array): number {
  return Workspace.borrow(a.length, 0, (space) => {
    const [readA, readB] = [space.reader(a, 1), space.reader(b, 1)];
    let equal = 0;
    forEachPiece(a.length, (first, count) => {
      if (equal === first) equal += space.loops.countEqual(readA(first, count), readB(first, count), count);
    });
    return equal;
  });
}

export function allFinite(values: Float64Array): boolean {
  return Workspace.borrow(values.length, 0, (space) => {
    const [read, ends] = [space.reader(values, 1), space.zeros(Float64Array, 3)];
    forEachPiece(values.length, (first, count) => space.loops.widenRange(read(first, count), count, ends));
    return ends[2] === 0;
  });
}

/** Those columns of a table that is `width` wide. A negative one gives zeros. Leading columns may be taken in place. */
export function columnsOf(
  table: Float64Array,
  width: number,
  columns: ArrayLike<number>,
  out: Float64Array = newArray(Float64Array, (table.length / width) * columns.length),
): Float64Array {
  const picks = Int32Array.from(columns);
  return mapRows(table, width, out, picks.length, (space, rows, count, room) =>
    space.loops.pickColumns(rows, count, width, space.input(picks), picks.length, room),
  );
}

/** The same table with columns dropped from the right, or columns of zeros added. */
export function withWidth(table: Float64Array, width: number, newWidth: number): Float64Array {
  if (width === newWidth) return table;
  return columnsOf(
    table,
    width,
    Array.from({ length: newWidth }, (_, c) => (c < width ? c : -1)),
  );
}

/** Turns counts that lie in the workspace into their running totals. */
export function accumulateCounts(space: Workspace, counts: Int32Array): void {
  forEachPiece(counts.length, (first, count) => space.loops.accumulate(counts, first, first + count));
}

/** Gives lists of nodes to `visit`, one after another. */
export type NodeScan = (visit: (nodes: Int32Array) => void) => void;

/** A node takes so little time that a piece needs many. */
const NODES_IN_ROW = 16;

/** Whether the lists have each of `count` nodes. Undefined if one has a number that is no node. */
export function usesAllNodes(lists: readonly Int32Array[] | NodeScan, count: number): boolean | undefined {
  return Workspace.borrow(count, count, (space) => {
    const marks = space.zeros(Uint8Array, count);
    let isValid = true;
    const mark = (list: Int32Array): void =>
      space.briefly(() => {
        const read = space.reader(list, NODES_IN_ROW);
        forEachPiece(Math.ceil(list.length / NODES_IN_ROW), (first, rows) => {
          const length = Math.min(rows * NODES_IN_ROW, list.length - first * NODES_IN_ROW);
          isValid &&= space.loops.markNodes(read(first, rows), length, marks, count) === length;
        });
      });
    if (typeof lists === "function") lists(mark);
    else lists.forEach(mark);
    return isValid ? !marks.includes(0) : undefined;
  });
}
