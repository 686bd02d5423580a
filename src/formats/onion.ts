import { interiorRows, type LatticePoint, type NodeConvention, orderedPoints } from "../mesh/reference/lattice.ts";
import { isSimplex, type Shape } from "../mesh/reference/shapes.ts";

/** The inner nodes, ordered as the whole of a smaller element of the same shape. An edge simply runs along. */
export function onionInterior(shape: Shape, degree: number, convention: NodeConvention): readonly LatticePoint[] {
  if (shape.dimension < 2) return interiorRows(shape, degree);
  const inner = degree - (isSimplex(shape) ? shape.dimension + 1 : 2);
  if (inner < 0) return [];
  return orderedPoints(shape, inner, convention).map((point) =>
    point.map((x, axis) => (axis < shape.dimension ? x + 1 : 0)),
  );
}
