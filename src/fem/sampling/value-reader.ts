import { sequence } from "../../base/arrays.ts";
import { PIECE_ROWS, pieceBytes, type Workspace } from "../../kernels/workspace.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Field } from "../field.ts";

/** The values of some elements, and for each of their nodes its row among those values. */
export interface ElementValues {
  readonly values: Float64Array;
  readonly nodes: Int32Array;
}

const nodesEach = ({ space }: Field, block: number): number =>
  latticeSize(space.mesh.elements[block].shape, space.degree);

/** What the readers of a field take of a workspace. */
export function valueReaderBytes(field: Field): number {
  const { mesh, continuous, components } = field.space;
  const pieces = mesh.elements.map((_, b) => pieceBytes(nodesEach(field, b) * (continuous ? 1 : 1 + components)));
  return pieces.reduce((sum, bytes) => sum + bytes + (continuous ? field.values.byteLength : 0), 0);
}

/** Returns a function that gives loops a piece of one block. A discontinuous field is copied only a piece at a time. */
export function valueReader(
  space: Workspace,
  field: Field,
  block: number,
): (first: number, count: number) => ElementValues {
  const { mesh, continuous, components } = field.space;
  const size = nodesEach(field, block);
  if (continuous) {
    const [values, read] = [space.input(field.values), space.reader(field.space.numbering.ofElements[block], size)];
    return (first, count) => ({ values, nodes: read(first, count) });
  }
  const before = mesh.elements.slice(0, block).reduce((sum, { count }, b) => sum + count * nodesEach(field, b), 0);
  const read = space.reader(field.values.subarray(before * components), size * components);
  const nodes = space.input(sequence(size * Math.min(mesh.elements[block].count, PIECE_ROWS)));
  return (first, count) => ({ values: read(first, count), nodes });
}
