export type ShapeName = "point" | "edge" | "triangle" | "quadrangle" | "tetrahedron" | "prism" | "hexahedron";

/** A reference element. All of them lie in the unit cube. */
export interface Shape {
  readonly name: ShapeName;
  readonly plural: string;
  /** Its letter in a `.geo` file. */
  readonly letter: string;
  readonly dimension: number;
  readonly vertexCount: number;
  /** @internal The dimensions of the simplices that it is the product of: a prism is [2, 1]. */
  readonly factors: readonly number[];
  /** Reference coordinates of the vertices, three each. */
  readonly corners: readonly (readonly number[])[];
  /** @internal The vertices one step from vertex 0 along each axis. */
  readonly axes: readonly number[];
  /** Local vertices of its edges, in Rheolef's order. */
  readonly edges: readonly (readonly number[])[];
  /** Local vertices of its faces, counterclockwise as seen from outside. */
  readonly faces: readonly (readonly number[])[];
  /** @internal A vertex order that gives the opposite orientation. */
  readonly mirror: readonly number[];
}

/** "01 12" is [[0, 1], [1, 2]]. */
export const digitTable = (text: string): number[][] =>
  text === "" ? [] : text.split(" ").map((word) => [...word].map(Number));

type Tables = { factors: number[]; corners: string; edges?: string; faces?: string; mirror: string };

function shape(name: ShapeName, plural: string, letter: string, tables: Tables): Shape {
  const corners = digitTable(tables.corners);
  const dimension = tables.factors.reduce((sum, factor) => sum + factor, 0);
  return {
    name,
    plural,
    letter,
    dimension,
    vertexCount: corners.length,
    factors: tables.factors,
    corners,
    axes: ["100", "010", "001"].slice(0, dimension).map((axis) => tables.corners.split(" ").indexOf(axis)),
    edges: digitTable(tables.edges ?? ""),
    faces: digitTable(tables.faces ?? ""),
    mirror: digitTable(tables.mirror)[0],
  };
}

export const POINT = shape("point", "points", "p", { factors: [], corners: "000", mirror: "0" });
export const EDGE = shape("edge", "edges", "e", { factors: [1], corners: "000 100", mirror: "10" });
export const TRIANGLE = shape("triangle", "triangles", "t", {
  factors: [2],
  corners: "000 100 010",
  edges: "01 12 20",
  mirror: "021",
});
export const QUADRANGLE = shape("quadrangle", "quadrangles", "q", {
  factors: [1, 1],
  corners: "000 100 110 010",
  edges: "01 12 23 30",
  mirror: "0321",
});
export const TETRAHEDRON = shape("tetrahedron", "tetrahedra", "T", {
  factors: [3],
  corners: "000 100 010 001",
  edges: "01 12 20 03 13 23",
  faces: "021 032 013 123",
  mirror: "0213",
});
export const PRISM = shape("prism", "prisms", "P", {
  factors: [2, 1],
  corners: "000 100 010 001 101 011",
  edges: "01 12 20 03 14 25 34 45 53",
  faces: "021 345 0143 1254 0352",
  mirror: "021354",
});
export const HEXAHEDRON = shape("hexahedron", "hexahedra", "H", {
  factors: [1, 1, 1],
  corners: "000 100 110 010 001 101 111 011",
  edges: "01 12 23 30 04 15 26 37 45 56 67 74",
  faces: "0321 0473 0154 4567 1265 2376",
  mirror: "03214765",
});

/** In the order in which a mesh numbers its entities. */
export const SHAPES: readonly Shape[] = [POINT, EDGE, TRIANGLE, QUADRANGLE, TETRAHEDRON, PRISM, HEXAHEDRON];
export const SIMPLICES: readonly Shape[] = [POINT, EDGE, TRIANGLE, TETRAHEDRON];

export const shapesOfDimension = (dimension: number): Shape[] => SHAPES.filter((s) => s.dimension === dimension);
export const isSimplex = (s: Shape): boolean => s.factors.length <= 1;

/** The shape of a vertex, edge or face with this many vertices. */
export const sideShape = (vertexCount: number): Shape => SHAPES[vertexCount - 1];

/** The local vertices of each entity of that dimension in the shape: its vertices, edges, faces, or itself. */
export function localEntities(s: Shape, dimension: number): readonly (readonly number[])[] {
  const all = s.corners.map((_, vertex) => vertex);
  if (dimension === s.dimension) return [all];
  return dimension === 0 ? all.map((vertex) => [vertex]) : dimension === 1 ? s.edges : s.faces;
}

export function centroid(s: Shape): number[] {
  return [0, 1, 2].map((axis) => s.corners.reduce((sum, corner) => sum + corner[axis], 0) / s.vertexCount);
}

/** The edges that run along a reference axis, as the vertices that they go from and to. */
export function edgesAlong({ corners }: Shape, axis: number): [from: number, to: number][] {
  return corners.flatMap((a, from) =>
    corners.flatMap((b, to): [number, number][] =>
      b.every((x, c) => x - a[c] === Number(c === axis)) ? [[from, to]] : [],
    ),
  );
}
