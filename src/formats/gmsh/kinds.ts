import { RheokitError } from "../../base/errors.ts";
import type { ElementKind } from "../../mesh/foreign/raw-mesh.ts";
import {
  type LatticePoint,
  latticePlaces,
  mirroredNodes,
  type NodeConvention,
  orderedPoints,
} from "../../mesh/reference/lattice.ts";
import {
  digitTable,
  EDGE,
  HEXAHEDRON,
  POINT,
  PRISM,
  QUADRANGLE,
  SHAPES,
  type Shape,
  type ShapeName,
  TRIANGLE,
} from "../../mesh/reference/shapes.ts";
import { onionInterior } from "../onion.ts";

/** gmsh's element type for each order from 1. */
const TYPES: Record<ShapeName, number[]> = {
  point: [15],
  edge: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
  triangle: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
  quadrangle: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
  tetrahedron: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
  prism: [6, 13, 90, 91, 106, 107, 108, 109, 110],
  hexahedron: [5, 12, 92, 93, 94, 95, 96, 97, 98],
};
/** Second order, with nodes on edges only. */
const INCOMPLETE = new Map<number, Shape>([
  [16, QUADRANGLE],
  [17, HEXAHEDRON],
  [18, PRISM],
]);
/** The number of nodes of each type of pyramid, and the edges that those after the vertices are on. */
const PYRAMID_SIZES = new Map([
  [7, 5],
  [19, 13],
  [14, 14],
]);
export const GMSH_PYRAMID_EDGES = digitTable("01 03 04 12 14 23 24 34");

export const pyramidSize = (type: number): number | undefined => PYRAMID_SIZES.get(type);
export const hasGmshType = (shape: Shape, order: number): boolean =>
  shape === POINT || order <= TYPES[shape.name].length;

const SIDES: Partial<Record<ShapeName, string>> = {
  triangle: "01 12 20",
  quadrangle: "01 12 23 30",
  tetrahedron: "01 12 20 30 32 31 021 013 032 312",
  prism: "01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254",
  hexahedron: "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
};

const GMSH: NodeConvention = {
  sides: (shape) => digitTable(SIDES[shape.name] ?? ""),
  interior(shape: Shape, degree: number): readonly LatticePoint[] {
    if (shape !== PRISM) return onionInterior(shape, degree, GMSH);
    const heights = degree < 2 ? [] : orderedPoints(EDGE, degree - 2, GMSH).map(([z]) => z + 1);
    return onionInterior(TRIANGLE, degree, GMSH).flatMap(([x, y]) => heights.map((z) => [x, y, z]));
  },
};

/** For each node in gmsh's order: its place in the lattice. */
export function gmshPlaces(shape: Shape, order: number): Int32Array {
  return latticePlaces(shape, order, GMSH);
}

export function gmshType(shape: Shape, order: number): number {
  const types = TYPES[shape.name];
  if (!hasGmshType(shape, order)) throw new RheokitError(`the gmsh format has no ${shape.name} of order ${order}`);
  return types[shape === POINT ? 0 : order - 1];
}

const kinds: ElementKind[] = [];

/** The element of that type, or why a mesh cannot have it. */
export function gmshKind(type: number): ElementKind | string {
  if (kinds[type]) return kinds[type];
  const incomplete = INCOMPLETE.get(type);
  const shape = incomplete ?? SHAPES.find(({ name }) => TYPES[name].includes(type));
  if (PYRAMID_SIZES.has(type))
    return `element type ${type} is a pyramid, which msh2geo refuses as Rheolef does; geo splits it`;
  if (type >= 118 && type <= 131) return `element type ${type} is a pyramid above order 2, which is not supported`;
  if (type === 35) return "element type 35 is a polyhedron, which is not supported";
  if (!shape) return `element type ${type} is not supported; above order 2, mesh with complete elements`;
  const order = incomplete ? 2 : TYPES[shape.name].indexOf(type) + 1;
  const places = gmshPlaces(shape, order).slice(0, incomplete ? shape.vertexCount + shape.edges.length : undefined);
  kinds[type] = { shape, order, places };
  return kinds[type];
}

const mirroredKinds = new Map<ElementKind, ElementKind>();

/** The same element the other way round. */
export function mirroredKind(kind: ElementKind): ElementKind {
  const mirror = mirroredNodes(kind.shape, kind.order);
  const mirrored = mirroredKinds.get(kind) ?? { ...kind, places: kind.places.map((place) => mirror.indexOf(place)) };
  mirroredKinds.set(kind, mirrored);
  return mirrored;
}
