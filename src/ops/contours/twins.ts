// A side that lies in a contour is found by the elements on both its sides, and must count once.

import { cross, lengthOf, meanOf, minus, pointAt, type Vector } from "../../base/vectors.ts";
import { referenceNodes } from "../../fem/basis.ts";
import { elementMaps } from "../../fem/geometry/element-map.ts";
import { ClosestPoint } from "../../fem/location/closest-point.ts";
import { blockIndexOf } from "../../mesh/blocks.ts";
import { type BoxOf, BoxTree } from "../../mesh/box-tree.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { VertexSets } from "../../mesh/connectivity/vertex-sets.ts";
import { boundsOf, type Mesh } from "../../mesh/mesh.ts";
import type { Crossings } from "./marching.ts";

/** The other element of a cell that lies between two, and there the reference coordinates of its corners. */
export interface Twin {
  readonly element: number;
  readonly references: number[];
}

/** The lattice of a contour, and the cells that marching found on it. */
export interface Marched {
  readonly mesh: Mesh;
  readonly k: number;
  readonly positions: Float64Array;
  readonly levels: Float64Array;
  readonly crossings: Crossings;
}

/** Areas agree within this share. */
const SAME_AREA = 1e-4;

/** Removes the second copies from the crossings, in place. Returns how many cells are left, and their twins. */
export function mergeTwins(marched: Marched): { count: number; twins: Map<number, Twin> } {
  const { mesh, crossings } = marched;
  const { cells, elements, ends } = crossings;
  const size = mesh.elementDimension;
  const [found, dropped] = [new Map<number, Twin>(), new Set<number>()];
  const lone = pairByNodes(marched, found, dropped);
  if (size > 1) pairByPlace(marched, lone, found, dropped);
  if (dropped.size === 0) return { count: elements.length, twins: found };
  const twins = new Map<number, Twin>();
  let count = 0;
  for (let cell = 0; cell < elements.length; cell++) {
    if (dropped.has(cell)) continue;
    const twin = found.get(cell);
    if (twin) twins.set(count, twin);
    cells.copyWithin(count * size, cell * size, (cell + 1) * size);
    ends.copyWithin(2 * count * size, 2 * cell * size, 2 * (cell + 1) * size);
    elements[count++] = elements[cell];
  }
  return { count, twins };
}

/** Where the mesh is conforming, both copies have the same nodes. Returns the sides that were found only once. */
function pairByNodes({ mesh, k, crossings }: Marched, twins: Map<number, Twin>, dropped: Set<number>): number[] {
  const { edges, cells, elements, ends } = crossings;
  const size = mesh.elementDimension;
  const isAtNode = (vertex: number): boolean => edges[2 * vertex] === edges[2 * vertex + 1];
  let atNodes = 0;
  for (let vertex = 0; 2 * vertex < edges.length; vertex++) if (isAtNode(vertex)) atNodes++;
  if (atNodes === 0) return [];
  const lattices = mesh.elements.map(({ shape }) => referenceNodes(shape, k));
  const sides = new VertexSets(size, edges.length / 2, 2 * atNodes);
  const cellOfSide: number[] = [];
  const paired = new Set<number>();
  for (let cell = 0; cell < elements.length; cell++) {
    const start = cell * size;
    let isSide = true;
    for (let corner = start; corner < start + size && isSide; corner++) isSide = isAtNode(cells[corner]);
    if (!isSide) continue;
    const first = cellOfSide[sides.number(cells, start)];
    if (first === undefined) {
      cellOfSide.push(cell);
      continue;
    }
    dropped.add(cell);
    paired.add(first);
    if (elements[first] === elements[cell]) continue;
    const lattice = lattices[blockIndexOf(mesh.elements, elements[cell])];
    const references: number[] = [];
    for (let corner = first * size; corner < (first + 1) * size; corner++)
      references.push(...pointAt(lattice, 3, ends[2 * cells.indexOf(cells[corner], start)]));
    twins.set(first, { element: elements[cell], references });
  }
  return cellOfSide.filter((cell) => !paired.has(cell));
}

/** The cells that one element has in the contour. */
interface Face {
  readonly element: number;
  readonly cells: { cell: number; corners: number[][]; across?: Face }[];
  readonly isAbove: boolean;
  area: number;
  /** Of the cells across that lie on it. */
  covered: number;
}

/**
 * Beside a hanging node or a split pyramid, the two copies are cut differently. The finer one is kept, since each of its
 * cells has one element across. Where neither is the finer, the one below the level is.
 */
function pairByPlace(marched: Marched, lone: readonly number[], twins: Map<number, Twin>, dropped: Set<number>): void {
  const { mesh } = marched;
  const faces = facesOf(marched, lone);
  if (faces.every(({ isAbove }) => isAbove === faces[0].isAbove)) return;
  const boxOf: BoxOf = (f, box) => {
    const { min, max } = boundsOf(Float64Array.from(faces[f].cells.flatMap(({ corners }) => corners.flat())), 3);
    box.set([...min, ...max]);
  };
  const tree = new BoxTree(faces.length, boxOf, mesh.bounds());
  const finders = elementMaps(mesh).map((map) => new ClosestPoint(map));
  const footIn = ({ element }: Face, point: readonly number[]): { distance: number; reference: number[] } => {
    const finder = finders[blockIndexOf(mesh.elements, element)];
    finder.map.select(element - mesh.elements[finder.map.block].first);
    return { distance: finder.anywhere(Float64Array.from(point)), reference: [...finder.map.reference] };
  };
  const reachOf = (corners: number[][]): number => 1e-3 * areaOf(corners) ** (1 / (corners.length - 1));
  const overhanging = new Set<Face>();
  for (const face of faces) {
    for (const cell of face.cells) {
      const [centre, reach] = [meanOf(cell.corners), reachOf(cell.corners)];
      tree.search(centre, reach, (f) => {
        if (faces[f].isAbove !== face.isAbove && footIn(faces[f], centre).distance <= reach) cell.across = faces[f];
        return cell.across ? -1 : reach;
      });
      const { across } = cell;
      if (across && cell.corners.every((corner) => footIn(across, corner).distance <= reach))
        across.covered += areaOf(cell.corners);
      else overhanging.add(face);
    }
  }
  const isTiled = (face: Face): boolean => face.covered >= (1 - SAME_AREA) * face.area;
  const givesWay = (face: Face, across: Face): boolean => {
    if (isTiled(face) !== isTiled(across)) return isTiled(face);
    // A small face that covers a part of a large one gives way to it.
    if (!isTiled(face) && overhanging.has(face) !== overhanging.has(across)) return overhanging.has(across);
    return face.isAbove;
  };
  for (const face of faces) {
    for (const { cell, corners, across } of face.cells) {
      if (!across) continue;
      if (givesWay(face, across)) dropped.add(cell);
      else
        twins.set(cell, {
          element: across.element,
          references: corners.flatMap((corner) => footIn(across, corner).reference),
        });
    }
  }
}

function facesOf({ mesh, k, positions, levels, crossings }: Marched, lone: readonly number[]): Face[] {
  const size = mesh.elementDimension;
  const faces = new Map<number, Face>();
  const isAbove = (element: number): boolean => {
    const b = blockIndexOf(mesh.elements, element);
    const each = latticeSize(mesh.elements[b].shape, k);
    const start = (element - mesh.elements[b].first) * each;
    return (
      mesh
        .numbering(k)
        .ofElements[b].subarray(start, start + each)
        .reduce((sum, node) => sum + levels[node], 0) > 0
    );
  };
  if (lone.every((cell) => isAbove(crossings.elements[cell]) === isAbove(crossings.elements[lone[0]]))) return [];
  for (const cell of lone) {
    const element = crossings.elements[cell];
    const face = faces.get(element) ?? { element, cells: [], isAbove: isAbove(element), area: 0, covered: 0 };
    faces.set(element, face);
    const corners = Array.from(crossings.cells.subarray(cell * size, (cell + 1) * size), (vertex) =>
      pointAt(positions, mesh.dimension, crossings.edges[2 * vertex]),
    );
    face.cells.push({ cell, corners });
    face.area += areaOf(corners);
  }
  return [...faces.values()];
}

function areaOf([a, b, c]: readonly Vector[]): number {
  return c ? lengthOf(cross(minus(b, a), minus(c, a))) / 2 : lengthOf(minus(b, a));
}
