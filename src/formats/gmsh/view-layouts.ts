import { referenceNodes, tabulate } from "../../fem/basis.ts";
import { productOf } from "../../fem/solving/dense.ts";
import { gatherRows } from "../../kernels/tables.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { mirroredNodes } from "../../mesh/reference/lattice.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";

/** How the `size` values of an element give those at the lattice nodes of a degree. */
export interface Layout {
  readonly degree: number;
  readonly size: number;
  at(degree: number): Float64Array;
}

export function selection(places: Int32Array, rows: number): Float64Array {
  const weights = new Float64Array(rows * places.length);
  for (const [n, place] of places.entries()) weights[place * places.length + n] = 1;
  return weights;
}

export function layoutFrom(shape: Shape, degree: number, size: number, given: Float64Array, isTurned = false): Layout {
  const weights = isTurned ? gatherRows(given, size, mirroredNodes(shape, degree)) : given;
  const known = [] as Float64Array[];
  known[degree] = weights;
  const at = (wanted: number): Float64Array => {
    known[wanted] ??= productOf(
      tabulate(shape, degree, referenceNodes(shape, wanted)),
      weights,
      latticeSize(shape, degree),
    );
    return known[wanted];
  };
  return { degree, size, at };
}
