import { type IntList, intList } from "../../base/arrays.ts";
import { reportProgress } from "../../base/progress.ts";
import { bytesToCopy } from "../../kernels/heap.ts";
import { mapRows } from "../../kernels/tables.ts";
import { PIECE_ROWS, Workspace } from "../../kernels/workspace.ts";
import { elementsAcross } from "../../mesh/blocks.ts";
import { VertexSets } from "../../mesh/connectivity/vertex-sets.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import { MAX_SPLIT_VERTICES, simplexSplitter, subcells } from "../../mesh/reference/split.ts";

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
  readonly elements: Int32Array;
  count: number;
}

const BYTES_WORTH_AN_ELEMENT = 500;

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
  const edges = new VertexSets(2, levels.length, 0.6 * likely, 2 * likely);
  const [cells, elements, ends] = [size, 1, 2 * size].map((each) => intList(each * Math.min(likely, 1 << 22)));
  const copied = bytesToCopy(levels, positions);
  // For a thin section of a large mesh, copying the nodes costs more than it saves.
  Workspace.borrow(copied > BYTES_WORTH_AN_ELEMENT * total ? 0 : total, copied, (space) => {
    const rows = Math.min(PIECE_ROWS, 6 * total * k ** size);
    const cut = cutter(space, { size, rows }, levels, positions, edges, { cells, elements, ends });
    const [nodes, locals] = [0, 1].map(() => space.room(Int32Array, rows * (size + 1)));
    const batch = { nodes, locals, elements: new Int32Array(rows), count: 0 };
    for (const [b, chosen] of crossed.entries()) forEachBatch(mesh, b, k, chosen, batch, cut);
  });
  return { edges: edges.view(), cells: cells.view(), elements: elements.view(), ends: ends.view() };
}

/** Splits the chosen elements of a block into simplices. */
function forEachBatch(
  mesh: Mesh,
  b: number,
  k: number,
  chosen: Int32Array,
  batch: Batch,
  use: (batch: Batch) => void,
): void {
  const { shape, count, first } = mesh.elements[b];
  const { vertexCount, dimension } = shape;
  const { nodes, locals, elements } = batch;
  const numbers = mesh.numbering(k).ofElements[b];
  const each = numbers.length / count;
  const [small, split] = [subcells(shape, k), simplexSplitter(shape)];
  const [cell, corners] = [new Int32Array(8), new Int32Array(MAX_SPLIT_VERTICES)];
  const flush = (): void => {
    if (batch.count > 0) use(batch);
    batch.count = 0;
  };
  for (let i = 0; i < chosen.length; i++) {
    const e = chosen[i];
    for (let start = 0; start < small.length; start += vertexCount) {
      for (let v = 0; v < vertexCount; v++) cell[v] = numbers[e * each + small[start + v]];
      for (let s = split(cell, 0, corners) - 1; s >= 0; s--) {
        if (batch.count === elements.length) {
          reportProgress("cutting", e / count);
          flush();
        }
        for (let v = 0, at = batch.count * (dimension + 1); v <= dimension; v++, at++) {
          const corner = corners[s * (dimension + 1) + v];
          nodes[at] = cell[corner];
          locals[at] = small[start + corner];
        }
        elements[batch.count++] = first + e;
      }
    }
  }
  flush();
}

/** Returns a function that adds the cells of a batch to the lists. */
function cutter(
  space: Workspace,
  { size, rows }: { size: number; rows: number },
  givenLevels: Float64Array,
  givenPositions: Float64Array,
  edges: VertexSets,
  lists: Record<"cells" | "elements" | "ends", IntList>,
): (batch: Batch) => void {
  const { loops } = space;
  const [levels, positions] = [space.input(givenLevels), space.input(givenPositions)];
  const [order, ranks, totals] = [4, 8, 2].map((length) => space.room(Int32Array, length));
  const [ends, corners, ...rooms] = [8, 6, 12, 12].map((each) => space.room(Int32Array, each * rows));
  return ({ nodes, locals, elements, count }) =>
    space.briefly(() => {
      loops.cutSimplices(levels, positions, nodes, count, size, order, ranks, ends, corners, totals);
      const [crossingCount, cellCount] = totals;
      const first = lists.elements.extend(cellCount);
      findElements(elements, ends, corners, size, lists.elements.items.subarray(first, first + cellCount));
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

/** A cell lies in the simplex that has the first end of its first crossing. */
function findElements(
  elements: Int32Array,
  ends: Int32Array,
  corners: Int32Array,
  size: number,
  out: Int32Array,
): void {
  for (let cell = 0; cell < out.length; cell++) out[cell] = elements[(ends[2 * corners[cell * size]] / (size + 1)) | 0];
}
