import { checkMemory } from "../../base/memory.ts";
import { reportStep } from "../../base/progress.ts";
import { addMasses } from "../../kernels/loops/elements.ts";
import { accumulateCounts } from "../../kernels/tables.ts";
import { forEachPiece, pieceBytes, Workspace } from "../../kernels/workspace.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { VertexSets } from "../../mesh/connectivity/vertex-sets.ts";
import { elementMaps } from "../geometry/element-map.ts";
import type { Space } from "../space.ts";
import { LocalMass } from "./local-mass.ts";
import { SOLVER_VECTORS, type SymmetricMatrix } from "./solver.ts";

/** With more nodes than this in an element, its pairs are too many for a piece. */
const MOST_COMPILED_NODES = 64;

/** The columns of each entry below the diagonal of an element's matrix, row by row. */
function localPairs(size: number): Int32Array {
  const columns = new Int32Array(size * (size - 1));
  for (let i = 1, at = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      columns[at++] = i;
      columns[at++] = j;
    }
  }
  return columns;
}

/** Of one component of the space. It is in a workspace that has room for a solver too. */
export function massMatrix({ mesh, degree, numbering }: Space): SymmetricMatrix {
  const sizes = mesh.elements.map(({ shape }) => latticeSize(shape, degree));
  const locals = elementMaps(mesh).map((map) => ({ map, local: new LocalMass(map, degree, degree) }));
  const uses = mesh.elements.reduce((sum, { count }, b) => sum + (count * sizes[b] * (sizes[b] - 1)) / 2, 0);
  const expected = numbering.count * [0, 1, 3.1, 7.5][mesh.elementDimension] * degree;
  checkMemory(36 * expected + 4 * uses + 56 * numbering.count, `a projection onto ${numbering.count} nodes`);
  const work = Math.max(...sizes) <= MOST_COMPILED_NODES ? uses : 0;
  const sets = new VertexSets(2, numbering.count, expected, work);
  const pairs = sizes.map((size, b) => sets.numberAll(numbering.ofElements[b], size, localPairs(size), "assembling"));

  const pieces = sizes.reduce((sum, size) => sum + pieceBytes(size * size), 0);
  const bytes = 16 * sets.count + (12 + 8 * SOLVER_VECTORS) * numbering.count + mesh.nodes.byteLength + pieces;
  const space = Workspace.lasting(work, bytes);
  const { places, ...matrix } = emptyMatrix(space, numbering.count, sets.view());
  const { diagonal, entries } = matrix;
  for (const { map, local } of locals) {
    const [nodes, size] = [numbering.ofElements[map.block], local.rows];
    const each = (size * (size - 1)) / 2;
    if (map.uniform) {
      const [readNodes, readPairs] = [space.reader(nodes, size), space.reader(pairs[map.block], each)];
      const shared = space.input(local.matrix);
      map.forEachPiece(space, "assembling", (first, count, scales) =>
        space.loops.addMasses(
          readNodes(first, count),
          readPairs(first, count),
          count,
          shared,
          size,
          scales,
          places,
          diagonal,
          entries,
        ),
      );
      continue;
    }
    const scale = new Float64Array(1);
    for (let e = 0, { count } = mesh.elements[map.block]; e < count; e++) {
      reportStep("assembling", e, count);
      scale[0] = local.compute(e);
      addMasses(
        nodes.subarray(e * size),
        pairs[map.block].subarray(e * each),
        1,
        local.matrix,
        size,
        scale,
        places,
        diagonal,
        entries,
      );
    }
  }
  return matrix;
}

/** With an entry for each pair of nodes. `places` tells which. */
function emptyMatrix(space: Workspace, size: number, pairs: Int32Array): SymmetricMatrix & { places: Int32Array } {
  const total = pairs.length / 2;
  const [starts, columns, places] = [size + 2, total, total].map((length) => space.zeros(Int32Array, length));
  const read = space.reader(pairs, 2);
  forEachPiece(total, (first, count) => space.loops.countPairs(read(first, count), count, starts));
  accumulateCounts(space, starts);
  forEachPiece(total, (first, count) =>
    space.loops.placePairs(read(first, count), first, count, starts, columns, places),
  );
  return {
    space,
    starts,
    columns,
    places,
    diagonal: space.zeros(Float64Array, size),
    entries: space.zeros(Float64Array, total),
  };
}
