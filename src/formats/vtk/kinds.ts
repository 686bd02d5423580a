import { limits } from "../../base/limits.ts";
import {
  interiorRows,
  type LatticePoint,
  latticePlaces,
  mirroredNodes,
  type NodeConvention,
} from "../../mesh/lattice.ts";
import { latticeSize } from "../../mesh/numbering.ts";
import type { ElementKind } from "../../mesh/raw-mesh.ts";
import {
  digitTable,
  EDGE,
  HEXAHEDRON,
  isSimplex,
  POINT,
  PRISM,
  QUADRANGLE,
  SHAPES,
  type Shape,
  type ShapeName,
  TRIANGLE,
} from "../../mesh/shapes.ts";
import { onionInterior } from "../onion.ts";

/** VTK's cell types: linear, Lagrange of any degree, then the fixed quadratic ones, complete or not. */
const TYPES: Record<ShapeName, number[]> = {
  point: [1],
  edge: [3, 68, 21],
  triangle: [5, 69, 22, 34],
  quadrangle: [9, 70, 23, 28],
  tetrahedron: [10, 71, 24],
  prism: [13, 73, 26, 32],
  hexahedron: [12, 72, 25, 29, 33],
};
export const [POLY_VERTEX, POLY_LINE, STRIP, POLYGON, PIXEL, VOXEL] = [2, 4, 6, 7, 8, 11];
const PYRAMIDS = [14, 27, 37, 74];
const NODE_COUNTS: Record<number, number> = {
  21: 3,
  22: 6,
  34: 7,
  23: 8,
  28: 9,
  24: 10,
  26: 15,
  32: 18,
  25: 20,
  29: 27,
  33: 24,
};

const SIDES: Partial<Record<ShapeName, string>> = {
  triangle: "01 12 20",
  quadrangle: "01 12 32 03",
  tetrahedron: "01 12 20 03 13 23 013 231 032 021",
  prism: "01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035",
  hexahedron: "01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567",
};

const VTK: NodeConvention = {
  sides: (shape) => digitTable(SIDES[shape.name] ?? ""),
  interior: (shape, degree, element): readonly LatticePoint[] =>
    isSimplex(element) ? onionInterior(shape, degree, VTK) : interiorRows(shape, degree),
};

/** VTK 9 exchanged two edges of the Lagrange hexahedron, and converts files of older versions as it reads them. */
const BEFORE_VTK_9: NodeConvention = {
  ...VTK,
  sides: (shape) => digitTable((SIDES[shape.name] ?? "").replace("26 37", "37 26")),
};

function placesOf(shape: Shape, order: number, convention: NodeConvention, isLagrange: boolean): Int32Array {
  const places = latticePlaces(shape, order, convention);
  // But for Lagrange cells, a wedge's first triangle faces outwards, and a prism's inwards.
  const mirror = mirroredNodes(shape, order);
  return shape === PRISM && !isLagrange ? places.map((place) => mirror[place]) : places;
}

/** For each node of a cell as we write it, in files of an older version: its place in the lattice. */
export const vtkPlaces = (shape: Shape, order: number): Int32Array => placesOf(shape, order, BEFORE_VTK_9, order > 1);

export const vtkType = (shape: Shape, order: number): number => TYPES[shape.name][order > 1 && shape !== POINT ? 1 : 0];

/** The element that a cell of that type and number of points is, or why it cannot be one. */
export function vtkKind(type: number, size: number, fileVersion: number): ElementKind | string {
  if (PYRAMIDS.includes(type)) return `cell type ${type} is a pyramid, which a .geo mesh cannot hold`;
  if (type === POLYGON && size !== 3 && size !== 4) return `a .geo mesh cannot hold a polygon of ${size} vertices`;
  const aliases = new Map([
    [POLY_VERTEX, POINT],
    [POLY_LINE, EDGE],
    [STRIP, TRIANGLE],
    [PIXEL, QUADRANGLE],
    [VOXEL, HEXAHEDRON],
  ]);
  aliases.set(POLYGON, size === 3 ? TRIANGLE : QUADRANGLE);
  const shape = aliases.get(type) ?? SHAPES.find(({ name }) => TYPES[name].includes(type));
  if (!shape) return `cell type ${type} is not supported`;
  const wrongSize = `a cell of type ${type} cannot have ${size} points`;
  if (type in NODE_COUNTS) {
    return size === NODE_COUNTS[type]
      ? { shape, order: 2, places: placesOf(shape, 2, VTK, false).slice(0, size) }
      : wrongSize;
  }
  let order = 1;
  const isLagrange = type === TYPES[shape.name][1];
  while (isLagrange && order < limits.degree && latticeSize(shape, order) < size) order++;
  if (latticeSize(shape, order) !== size) return wrongSize;
  if (type === PIXEL || type === VOXEL)
    return { shape, order, places: Int32Array.of(0, 1, 3, 2, 4, 5, 7, 6).slice(0, size) };
  return { shape, order, places: placesOf(shape, order, fileVersion < 5 ? BEFORE_VTK_9 : VTK, isLagrange) };
}
