import { reportProgress } from "../../base/progress.ts";
import { DISPUTED } from "../../kernels/loops/transfer.ts";
import { accumulateCounts } from "../../kernels/tables.ts";
import { forEachPiece, Workspace } from "../../kernels/workspace.ts";
import { boundsOf, hasPlainSimplices } from "../../mesh/mesh.ts";
import type { Field } from "../field.ts";
import { valueReader, valueReaderBytes } from "./value-reader.ts";

/** For each element and point. Where points crowd or elements are slanted slivers it takes more, and a tree is quicker. */
const MOST_LOOKS = 60;

export const canSampleMany = ({ space }: Field): boolean => space.degree <= 1 && hasPlainSimplices(space.mesh);

/** About a bin for each point, with the proportions of the points' box. */
function gridOver(points: Float64Array, dimension: number): { grid: Float64Array; binCount: number } {
  const { min, max } = boundsOf(points, dimension);
  const spans = max.map((x, axis) => x - min[axis]);
  const grid = new Float64Array(9);
  let [binCount, left] = [1, points.length / dimension];
  // The narrowest axis first: it may get a single bin, and leave more to the others.
  const axes = [...spans.keys()].sort((a, b) => spans[a] - spans[b]);
  for (const [i, axis] of axes.entries()) {
    const volume = axes.slice(i).reduce((product, other) => product * (spans[other] / spans[axis]), 1);
    const bins = Math.max(1, Math.floor((left / volume) ** (1 / (dimension - i))) || 1);
    grid.set([min[axis], bins > 1 ? bins / spans[axis] : 0, bins - 1], 3 * axis);
    [binCount, left] = [binCount * bins, left / bins];
  }
  return { grid, binCount };
}

/**
 * Sets the rows of `out` for the points at which the field plainly has one value, and returns 1 for each of them. The
 * others, which are outside or on a jump, are left for a search.
 */
export function sampleMany(field: Field, given: Float64Array, out: Float64Array): Uint8Array {
  const { mesh, components: width, degree } = field.space;
  const { dimension, elementCount } = mesh;
  const total = given.length / dimension;
  const { grid: layout, binCount } = gridOver(given, dimension);
  const bytes =
    mesh.nodes.byteLength +
    valueReaderBytes(field) +
    elementCount +
    given.byteLength +
    out.byteLength +
    5 * total +
    4 * binCount;
  return Workspace.borrow(elementCount + total, bytes, (space) => {
    const { loops } = space;
    const [grid, points, x] = [layout, given, mesh.nodes].map((table) => space.input(table));
    const [starts, sorted] = [space.zeros(Int32Array, binCount + 2), space.room(Int32Array, total)];
    forEachPiece(total, (first, count) => loops.countBins(grid, points, dimension, first, first + count, starts));
    accumulateCounts(space, starts);
    forEachPiece(total, (first, count) =>
      loops.binPoints(grid, points, dimension, first, first + count, starts, sorted),
    );

    const [states, doubts] = [total, elementCount].map((length) => space.zeros(Uint8Array, length));
    const [table, box, target, reference] = [out.length, 6, 3, 4].map((length) => space.room(Float64Array, length));
    const [readVertices, readValues] = [
      space.reader(mesh.elements[0].vertices, dimension + 1),
      valueReader(space, field, 0),
    ];
    const size = degree === 0 ? 1 : dimension + 1;
    for (const isFirstPass of [1, 0]) {
      let left = Math.min(MOST_LOOKS * (elementCount + total), 2 ** 30);
      forEachPiece(elementCount, (first, count) => {
        if (left < 0) return;
        reportProgress("interpolating", first / elementCount);
        const { values, nodes } = readValues(first, count);
        const vertices = readVertices(first, count);
        left -= loops.sampleSimplices(
          isFirstPass,
          left,
          x,
          dimension,
          vertices,
          first,
          count,
          doubts,
          values,
          width,
          nodes,
          size,
          grid,
          points,
          starts,
          sorted,
          states,
          table,
          box,
          target,
          reference,
        );
      });
      if (left < 0) return new Uint8Array(total);
    }
    out.set(table);
    const sampled = space.output(states);
    for (let point = sampled.indexOf(DISPUTED); point >= 0; point = sampled.indexOf(DISPUTED, point))
      sampled[point] = 0;
    return sampled;
  });
}
