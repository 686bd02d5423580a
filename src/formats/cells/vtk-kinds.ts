import { sequence } from "../../base/arrays.ts";
import { limits } from "../../base/limits.ts";
import { BERNSTEIN } from "../../fem/bases/nodal.ts";
import { referenceNodes, tabulate } from "../../fem/basis.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { ElementKind } from "../../mesh/foreign/raw-mesh.ts";
import {
  interiorRows,
  type LatticePoint,
  latticePlaces,
  mirroredNodes,
  type NodeConvention,
} from "../../mesh/reference/lattice.ts";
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
} from "../../mesh/reference/shapes.ts";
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
export const [POLY_VERTEX, POLY_LINE, STRIP, POLYGON, PIXEL, VOXEL, CUBIC_LINE] = [2, 4, 6, 7, 8, 11, 35];
/** The number of points of each type of pyramid, and the edges that those after the vertices are on. */
export const PYRAMID_SIZES = new Map([
  [14, 5],
  [27, 13],
]);
export const PYRAMID_EDGES = digitTable("01 12 23 30 04 14 24 34");

const REFUSED: Record<number, string> = {
  30: "a quadrangle that is quadratic in one direction only",
  31: "a wedge that is quadratic in two directions only",
  36: "a quadratic polygon",
  37: "a triquadratic pyramid",
  41: "a polyhedron, the convex point set",

  74: "a Lagrange pyramid",
  81: "a Bezier pyramid",
};
/** A Bezier cell has the type of the Lagrange one plus this, and its points in the same order. */
const TO_BEZIER = 7;

/** With `weights`, the cell is no Lagrange element: row i gives lattice node i from the points of the cell. */
export interface VtkKind extends ElementKind {
  readonly weights?: Float64Array;
}

/** A quadratic triangle with a bubble lies within the cubic one, and has the same centre. */
function triangleWithBubble(): VtkKind {
  const quadratic = tabulate(TRIANGLE, 2, referenceNodes(TRIANGLE, 3));
  const weights = new Float64Array(10 * 7);
  for (let node = 0; node < 9; node++) weights.set(quadratic.subarray(6 * node, 6 * node + 6), 7 * node);
  weights[weights.length - 1] = 1;
  return { shape: TRIANGLE, order: 3, places: sequence(7), weights };
}

function bezierKind(kind: ElementKind): VtkKind {
  const { shape, order, places } = kind;
  const matrix = BERNSTEIN.toLagrange(shape, order);
  return { ...kind, weights: matrix.map((_, i) => matrix[i - (i % places.length) + places[i % places.length]]) };
}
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

const kinds = new Map<string, VtkKind | string>();

/** The element that a cell of that type and number of points is, or why it cannot be one. */
export function vtkKind(type: number, size: number, isBeforeVtk9: boolean): VtkKind | string {
  const key = `${type} ${size} ${isBeforeVtk9}`;
  const kind = kinds.get(key) ?? findKind(type, size, isBeforeVtk9);
  kinds.set(key, kind);
  return kind;
}

function findKind(type: number, size: number, isBeforeVtk9: boolean): VtkKind | string {
  if (type in REFUSED) return `cell type ${type} is ${REFUSED[type]}, which is not supported`;
  const withBubbles = { 71: size === 15 && "tetrahedron", 73: size === 21 && "wedge" }[
    type >= 75 ? type - TO_BEZIER : type
  ];
  if (withBubbles) return `the ${withBubbles} of ${size} points, which has bubbles on its faces, is not supported`;
  const wrongSize = `a cell of type ${type} cannot have ${size} points`;
  if (type >= 68 + TO_BEZIER && type <= 73 + TO_BEZIER) {
    const kind = vtkKind(type - TO_BEZIER, size, isBeforeVtk9);
    return typeof kind === "string" || kind.weights || size > limits.projectedNodes ? wrongSize : bezierKind(kind);
  }
  if (size === 7 && (type === 34 || type === 69)) return triangleWithBubble();
  const aliases = new Map([
    [POLY_VERTEX, POINT],
    [POLY_LINE, EDGE],
    [CUBIC_LINE, EDGE],
    [STRIP, TRIANGLE],
    [PIXEL, QUADRANGLE],
    [VOXEL, HEXAHEDRON],
  ]);
  const shape = aliases.get(type) ?? SHAPES.find(({ name }) => TYPES[name].includes(type));
  if (!shape) return `cell type ${type} is not supported`;
  // Recent releases of VTK turn wedges the other way round.
  const goesEitherWay = shape === PRISM;
  if (type in NODE_COUNTS) {
    return size === NODE_COUNTS[type]
      ? { shape, order: 2, places: placesOf(shape, 2, VTK, false).slice(0, size), goesEitherWay }
      : wrongSize;
  }
  let order = type === CUBIC_LINE ? 3 : 1;
  const isLagrange = type === TYPES[shape.name][1];
  while (isLagrange && order < limits.degree && latticeSize(shape, order) < size) order++;
  if (latticeSize(shape, order) !== size) return wrongSize;
  if (type === PIXEL || type === VOXEL)
    return { shape, order, places: Int32Array.of(0, 1, 3, 2, 4, 5, 7, 6).slice(0, size) };
  return { shape, order, places: placesOf(shape, order, isBeforeVtk9 ? BEFORE_VTK_9 : VTK, isLagrange), goesEitherWay };
}

/** The number of points of a type of cell that always has the same. */
export function fixedSizeOf(type: number): number | undefined {
  return NODE_COUNTS[type] ?? SHAPES.find(({ name }) => TYPES[name][0] === type)?.vertexCount;
}
