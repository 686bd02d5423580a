import { type IntList, intList } from "../../base/arrays.ts";
import { reportProgress } from "../../base/progress.ts";
import { bytesToCopy, reserveTable } from "../../kernels/heap.ts";
import { CELL_ITEMS, SPLIT_ITEMS } from "../../kernels/loops/splitting.ts";
import { mapRows } from "../../kernels/tables.ts";
import { PIECE_ROWS, SMALL_BYTES, Workspace } from "../../kernels/workspace.ts";
import { elementsAcross } from "../../mesh/blocks.ts";
import { VertexSets } from "../../mesh/connectivity/vertex-sets.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import { sidesToSplit, subcells } from "../../mesh/reference/split.ts";

/** The cells of a zero set, by the edges that they cross. A side that lies in it comes once from each of its simplices. */
export interface Crossings {
  /** For each vertex: the lattice edge that it lies on, from its lower end, or twice the node that it lies at. */
  readonly edges: Int32Array;
  /** The vertices of each cell, and the element that it lies in. */
  readonly cells: Int32Array;
  readonly elements: Int32Array;
  /** For each corner of each cell: its edge, as two lattice nodes of the element. */
  readonly ends: Int32Array;
}

/** Simplices that wait to be cut: the nodes of each in the mesh and in its element, and that element. */
interface Batch {
  readonly nodes: Int32Array;
  readonly locals: Int32Array;
  readonly owners: Int32Array;
  readonly count: number;
  /** What the owners count from. */
  readonly first: number;
}

const BYTES_WORTH_AN_ELEMENT = 500;
/** Of one cell. */
const MOST_SIMPLICES = 6;

/** `positions` and `levels` are by node of the lattice of degree `k`. */
export function march(mesh: Mesh, k: number, positions: Float64Array, levels: Float64Array): Crossings {
  const size = mesh.elementDimension;
  const signs = mapRows(levels, 1, new Uint8Array(levels.length), 1, (space, rows, count, room) =>
    space.loops.signsOfLevels(rows, count, room),
  );
  const crossed = mesh.elements.map(({ count }, b) =>
    size > 0 ? elementsAcross(mesh.numbering(k).ofElements[b], count, signs) : new Int32Array(0),
  );
  const total = crossed.reduce((sum, { length }) => sum + length, 0);

  // Room that is never filled costs nothing, and growing a list copies it.
  const likely = crossed.reduce(
    (sum, { length }, b) => sum + length * (isSimplex(mesh.elements[b].shape) ? 2 : 14) * k ** Math.max(size - 1, 0),
    0,
  );

  const [cells, elements, ends] = [size, 1, 2 * size].map((each) => {
    const list = intList();
    reserveTable(list, each * Math.min(likely, 1 << 22));
    return list;
  });
  const copied = bytesToCopy(levels, positions);
  // For a thin section of a large mesh, copying the nodes costs more than it saves.
  const items = copied > BYTES_WORTH_AN_ELEMENT * total ? 0 : total;
  const edges = VertexSets.briefly(2, levels.length, 0.6 * likely, (sets) => {
    Workspace.borrow(items, copied + SMALL_BYTES, (space) => {
      const rows = Math.min(PIECE_ROWS, MOST_SIMPLICES * total * k ** size);
      const own = { levels: space.input(levels), positions: space.input(positions) };
      const cut = cutter(space, { size, rows }, own, sets, { cells, elements, ends });
      for (const [block, chosen] of crossed.entries())
        space.briefly(() => forEachBatch(space, { mesh, block, k, chosen, levels: own.levels }, rows, cut));
    });
    return sets.kept();
  });
  return { edges, cells: cells.view(), elements: elements.view(), ends: ends.view() };
}

interface Crossed {
  readonly mesh: Mesh;
  readonly block: number;
  readonly k: number;
  readonly chosen: Int32Array;
  readonly levels: Float64Array;
}

/** Splits the chosen elements of a block into simplices, at most `rows` at a time. */
function forEachBatch(
  space: Workspace,
  { mesh, block, k, chosen, levels }: Crossed,
  rows: number,
  use: (batch: Batch) => void,
): void {
  const { shape, count, first } = mesh.elements[block];
  const { vertexCount, dimension } = shape;
  const numbers = mesh.numbering(k).ofElements[block];
  const [small, sides] = [subcells(shape, k), sidesToSplit(shape)].map((table) => space.inputIfSmall(table));
  const [cell, corners, nodes, locals, owners] = [CELL_ITEMS, SPLIT_ITEMS, 4 * rows, 4 * rows, rows].map((length) =>
    space.room(Int32Array, length),
  );
  const smallCount = small.length / vertexCount;
  const listed = space.room(Int32Array, Math.min(chosen.length, PIECE_ROWS));
  const split = space.bound(
    "splitCrossed",
    numbers,
    numbers.length / count,
    levels,
    listed,
    small,
    smallCount,
    vertexCount,
    dimension,
    sides,
    cell,
    corners,
    nodes,
    locals,
    owners,
  );
  const step = isSimplex(shape) ? rows : Math.floor(rows / MOST_SIMPLICES);
  const each = Math.ceil(step / smallCount);
  for (let done = 0; done < chosen.length; done += each) {
    reportProgress("cutting", done / chosen.length);
    const some = chosen.subarray(done, done + each);
    listed.set(some);
    for (let from = 0, end = some.length * smallCount; from < end; from += step)
      use({ nodes, locals, owners, first, count: split(from, Math.min(from + step, end)) });
  }
}

/** Returns a function that adds the cells of a batch to the lists. */
function cutter(
  space: Workspace,
  { size, rows }: { size: number; rows: number },
  { levels, positions }: Record<"levels" | "positions", Float64Array>,
  edges: VertexSets,
  lists: Record<"cells" | "elements" | "ends", IntList>,
): (batch: Batch) => void {
  const { loops } = space;

  const [order, ranks, totals] = [4, 8, 2].map((length) => space.room(Int32Array, length));
  const [ends, corners, ...rooms] = [8, 6, 12, 12].map((each) => space.room(Int32Array, each * rows));
  return ({ nodes, locals, owners, count, first }) =>
    space.briefly(() => {
      loops.cutSimplices(levels, positions, nodes, count, size, order, ranks, ends, corners, totals);
      const [crossingCount, cellCount] = totals;
      loops.findOwners(owners, first, ends, corners, cellCount, size, rooms[0]);
      lists.elements.append(rooms[0].subarray(0, cellCount));
      // The result is good until the next call, which may take it as its table.
      const picked = (table: Int32Array, width: number, picks: Int32Array, length: number): Int32Array => {
        const out = rooms.reverse()[0].subarray(0, length * width);
        loops.pickRows(table, width, picks, length, out);
        return out;
      };
      const vertices = edges.numberAll(picked(nodes, 1, ends, 2 * crossingCount), 2, Int32Array.of(0, 1), "cutting");
      lists.cells.append(picked(space.input(vertices), 1, corners, size * cellCount));
      lists.ends.append(picked(picked(locals, 1, ends, 2 * crossingCount), 2, corners, size * cellCount));
    });
}
