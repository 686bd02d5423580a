import { type Shape, sideShape } from "./shapes.ts";

/** A node of degree k has whole coordinates from 0 to k: k times its reference coordinates. */
export type LatticePoint = readonly number[];

/** The nodes of one degree on one shape, in Rheolef's order: vertices, edges, faces, interior. */
export interface Lattice {
  readonly shape: Shape;
  readonly degree: number;
  readonly points: readonly LatticePoint[];
  readonly size: number;
  /** How many nodes, the last ones, lie strictly inside. */
  readonly interiorCount: number;
  indexOf(point: LatticePoint): number;
}

/** Carries a lattice point of `shape` to a copy of that shape whose vertices are at the reference points `corners`. */
export function place(point: LatticePoint, shape: Shape, degree: number, corners: readonly LatticePoint[]): number[] {
  const [origin] = corners;
  return origin.map((start, c) =>
    shape.axes.reduce((sum, vertex, axis) => sum + point[axis] * (corners[vertex][c] - origin[c]), degree * start),
  );
}

/** The points strictly inside a shape, x running fastest. */
export function interiorRows(shape: Shape, degree: number): LatticePoint[] {
  const range = (axis: number): number[] =>
    axis < shape.dimension ? Array.from({ length: degree - 1 }, (_, i) => i + 1) : [0];
  const simplexSum = (point: LatticePoint): number => point.slice(0, shape.factors[0]).reduce((a, b) => a + b, 0);
  return range(2)
    .flatMap((z) => range(1).flatMap((y) => range(0).map((x) => [x, y, z])))
    .filter((point) => simplexSum(point) < degree);
}

/** How a format orders the nodes of a high-order element after its vertices. */
export interface NodeConvention {
  /** Edges then faces, each as local vertices. */
  sides(shape: Shape): readonly (readonly number[])[];
  /** The points strictly inside `shape`, which is `element` or one of its sides. */
  interior(shape: Shape, degree: number, element: Shape): readonly LatticePoint[];
}

export function orderedPoints(shape: Shape, degree: number, convention: NodeConvention): LatticePoint[] {
  const vertices = shape.corners.map((corner) => corner.map((x) => x * degree));
  if (degree === 0 || shape.dimension === 0) return vertices.slice(0, 1);
  const onSides = convention.sides(shape).flatMap((side) => {
    const own = sideShape(side.length);
    const corners = side.map((vertex) => shape.corners[vertex]);
    return convention.interior(own, degree, shape).map((point) => place(point, own, degree, corners));
  });
  return [...vertices, ...onSides, ...convention.interior(shape, degree, shape)];
}

const RHEOLEF: NodeConvention = { sides: (shape) => [...shape.edges, ...shape.faces], interior: interiorRows };
const lattices = new Map<string, Lattice>();

export function lattice(shape: Shape, degree: number): Lattice {
  let found = lattices.get(shape.letter + degree);
  if (!found) {
    const points = orderedPoints(shape, degree, RHEOLEF);
    const key = ([x, y, z]: LatticePoint): number => x + (degree + 1) * (y + (degree + 1) * z);
    const indices = new Map(points.map((point, index) => [key(point), index]));
    const interiorCount = degree === 0 ? 1 : interiorRows(shape, degree).length;
    const indexOf = (point: LatticePoint): number => indices.get(key(point)) ?? -1;
    found = { shape, degree, points, size: points.length, interiorCount, indexOf };
    lattices.set(shape.letter + degree, found);
  }
  return found;
}

/** For each node in the order of a convention: its place in the lattice. */
export function latticePlaces(shape: Shape, degree: number, convention: NodeConvention): Int32Array {
  return Int32Array.from(orderedPoints(shape, degree, convention), lattice(shape, degree).indexOf);
}

/** The nodes of an element in the order that they have once it is turned over. */
export function mirroredNodes(shape: Shape, degree: number): Int32Array {
  return new Embedding(shape, shape, degree).nodes(shape.mirror);
}

/** Finds the nodes of an element that a side, or a turned copy of the element, has as its own. */
export class Embedding {
  private readonly known: (Int32Array | undefined)[] = [];
  private readonly element: Lattice;
  private readonly part: Lattice;

  constructor(element: Shape, part: Shape, degree: number) {
    this.element = lattice(element, degree);
    this.part = lattice(part, degree);
  }

  /** `corners[i]` is the element's local vertex at the part's vertex i. Gives the element's node for each of the part's. */
  nodes(corners: ArrayLike<number>): Int32Array {
    const { shape, degree, points } = this.part;
    let key = corners[0];
    for (let axis = 0; axis < shape.dimension; axis++) key = key * 8 + corners[shape.axes[axis]];
    let nodes = this.known[key];
    if (!nodes) {
      const placed = shape.corners.map((_, i) => this.element.shape.corners[corners[i]]);
      nodes = Int32Array.from(points, (point) => this.element.indexOf(place(point, shape, degree, placed)));
      this.known[key] = nodes;
    }
    return nodes;
  }
}
