import { once } from "../../base/lazy.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import { TRIANGLE } from "../../mesh/reference/shapes.ts";
import { CELL, facesInStream } from "../parts/cell-lists.ts";
import { type CellList, isGhostArray, type Piece, type PieceArray } from "../parts/piece.ts";
import { plainCellsOf } from "../parts/plain-cells.ts";
import { addCombined } from "./orders.ts";
import { addPolyhedron, facesOfPrism, trianglesOfFace } from "./polyhedra.ts";
import { addPolygon, addPyramid } from "./split-cells.ts";
import {
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  PYRAMID_EDGES,
  PYRAMID_SIZES,
  STRIP,
  type VtkKind,
  vtkKind,
} from "./vtk-kinds.ts";

/** In `vtkGhostType`: a cell of another piece, one that finer cells cover, a blanked one; and a blanked point. */
const [DROPPED_CELL, HIDDEN_POINT] = [1 | 8 | 32, 2];

/** 1 for each cell that is not the piece's own. Undefined if all are. */
function ghostsOf(piece: Piece, { points, ends }: CellList): Uint8Array | undefined {
  const ghosts = new Uint8Array(piece.cellCount);
  for (const array of piece.cellData.filter(isGhostArray)) {
    const bits = array.name === "vtkGhostType" ? DROPPED_CELL : 255;
    for (const [cell, flags] of array.values().entries()) if (flags & bits) ghosts[cell] = 1;
  }
  const flags = piece.pointData.find(({ name }) => name === "vtkGhostType")?.values();
  for (let cell = 0; flags && cell < ends.length; cell++) {
    if (points.subarray(ends[cell - 1] ?? 0, ends[cell]).some((point) => flags[point] & HIDDEN_POINT)) ghosts[cell] = 1;
  }
  return ghosts.includes(1) ? ghosts : undefined;
}

/** Cells whose basis is not told by their type and size would be read as something else. */
function checkBases(piece: Piece): void {
  const named = (arrays: readonly PieceArray[], role: string): PieceArray | undefined =>
    arrays.find(({ attribute }) => attribute === role) ?? arrays.find(({ name }) => name === role);
  const degrees = named(piece.cellData, "HigherOrderDegrees");
  if (degrees?.width === 3) {
    const [table, { types }] = [degrees.values(), piece.cells()];
    for (const [cell, type] of types.entries()) {
      const own = table.subarray(3 * cell, 3 * cell + (DIRECTIONS.get(type) ?? 0));
      if (own.some((degree) => degree !== own[0]))
        piece.fail("cells whose degree differs from one direction to another are not supported");
    }
  }
  if (
    named(piece.pointData, "RationalWeights")
      ?.values()
      .some((weight) => weight !== 1)
  )
    piece.fail("rational Bezier cells are not supported");
}

/** How many degrees each type of quadrangle, wedge and hexahedron has. */
const DIRECTIONS = new Map([
  [70, 2],
  [77, 2],
  [72, 3],
  [79, 3],
  [73, 3],
  [80, 3],
]);

/** The number of points of the pentagonal and of the hexagonal prism. */
const PRISM_SIZES = new Map([
  [15, 10],
  [16, 12],
]);
/** Cutting a face takes the cube of this. */
const MOST_FACE_POINTS = 500;

/** Adds the cells of one piece after another to a mesh. Each element's label is the number of its cell, by which it finds its data. */
export class CellCollector {
  ghostCount = 0;
  private firstPoint = 0;
  private cell = 0;
  private readonly kinds = new Map<number, VtkKind>();

  /** Of polyhedra whose tetrahedra overlap. */
  overlapCount = 0;
  private readonly hasPolyhedra: () => boolean;

  constructor(
    private readonly raw: RawMesh,
    pieces: readonly Piece[],
  ) {
    this.hasPolyhedra = once(() =>
      pieces.some((piece) => piece.cells().types.some((type) => type === CELL.polyhedron || PRISM_SIZES.has(type))),
    );
  }

  /** Sides and points that are no cells of the piece, and have no data. */
  addSides(piece: Piece, { points, ends, types }: CellList, firstPoint: number): void {
    [this.firstPoint, this.cell] = [firstPoint, -1];
    const stray = points.find((point) => !(point >= 0 && point < piece.pointCount));
    if (stray !== undefined) piece.fail(`a set has point ${stray}, but points go from 0 to ${piece.pointCount - 1}`);
    for (let i = 0, start = 0; i < types.length; start = ends[i++])
      this.addElement(piece, types[i], points, start, ends[i] - start);
  }

  private addPolyhedron(piece: Piece, { points, ends, types, faces: facesOf }: CellList, i: number): void {
    const [start, size] = [ends[i - 1] ?? 0, PRISM_SIZES.get(types[i])];
    if (size !== undefined && ends[i] - start !== size)
      piece.fail(`a cell of type ${types[i]} cannot have ${ends[i] - start} points`);
    const faces = size
      ? facesOfPrism([...points.subarray(start, ends[i])])
      : (facesOf?.(i) ?? facesInStream(points, start, ends[i])?.faces ?? []);
    const isSound = (face: number[]): boolean =>
      face.length <= MOST_FACE_POINTS && face.every((point) => point >= 0 && point < piece.pointCount);
    if (faces.filter((face) => new Set(face).size >= 3).length < 4 || !faces.every(isSound))
      piece.fail(`the faces of the polyhedron that is cell ${i} are damaged or missing`);
    if (
      !addPolyhedron(
        this.raw,
        faces.map((face) => face.map((point) => this.firstPoint + point)),
        this.cell,
      )
    )
      this.overlapCount++;
  }

  addPiece(piece: Piece): void {
    const { raw, firstPoint } = this;
    checkBases(piece);
    const plain = raw.hasPieces ? undefined : plainCellsOf(piece);
    if (plain) {
      raw.elements[plain.kind.shape.dimension].adopt(plain.kind, plain.points);
      raw.usesAllNodes = plain.usesAllPoints;
      return;
    }
    const cells = piece.cells();
    const { points, ends, types } = cells;
    const ghosts = ghostsOf(piece, cells);
    this.kinds.clear();
    for (let i = 0, start = 0; i < types.length; start = ends[i++], this.cell++) {
      if (!(start <= ends[i] && ends[i] <= points.length)) piece.fail(`cell ${i} runs past the end of its list`);
      if ((types[i] === CELL.polyhedron || PRISM_SIZES.has(types[i])) && !ghosts?.[i]) {
        this.addPolyhedron(piece, cells, i);
        continue;
      }
      for (let at = start; at < ends[i]; at++) {
        if (!(points[at] >= 0 && points[at] < piece.pointCount))
          piece.fail(`cell ${i} has point ${points[at]}, but points go from 0 to ${piece.pointCount - 1}`);
        if (ghosts?.[i]) raw.excused.push(firstPoint + points[at]);
      }
      if (ghosts?.[i]) this.ghostCount++;
      else if (types[i] !== 0) this.addCell(piece, types[i], points, start, ends[i]);
    }
    this.firstPoint += piece.pointCount;
  }

  private addCell(piece: Piece, type: number, points: Int32Array, start: number, end: number): void {
    const { raw, cell } = this;
    if (type === POLYGON || PYRAMID_SIZES.has(type)) {
      const nodes = Array.from(points.subarray(start, end), (point) => this.firstPoint + point);
      if (
        type === POLYGON
          ? nodes.length < 3
          : nodes.length !== PYRAMID_SIZES.get(type) && !(type === CELL.pyramid13 && nodes.length === 14)
      )
        piece.fail(`a cell of type ${type} cannot have ${nodes.length} points`);
      if (type !== POLYGON) addPyramid(raw, nodes, cell, PYRAMID_EDGES);
      else if (nodes.length === 3) raw.elements[2].addNodes(TRIANGLE, 1, nodes, cell);
      else if (nodes.length > 4 && nodes.length <= MOST_FACE_POINTS && this.hasPolyhedra()) {
        for (const triangle of trianglesOfFace(raw, nodes)) raw.elements[2].addNodes(TRIANGLE, 1, triangle, cell);
        raw.splits.polygon++;
      } else if (!addPolygon(raw, nodes, cell)) piece.fail(`the polygon that is cell ${cell} crosses itself`);
      return;
    }
    // These are chains of simplices.
    const link = type === POLY_VERTEX ? 1 : type === POLY_LINE ? 2 : type === STRIP ? 3 : 0;
    if (link === 0) this.addElement(piece, type, points, start, end - start);
    for (let at = start; link > 0 && at + link <= end; at++) {
      const isTurned = type === STRIP && (at - start) % 2 === 1;
      if (isTurned) this.addElement(piece, type, Int32Array.of(points[at + 1], points[at], points[at + 2]), 0, 3);
      else this.addElement(piece, type, points, at, link);
    }
  }

  private addElement(piece: Piece, type: number, points: Int32Array, start: number, size: number): void {
    const { raw, firstPoint } = this;
    const key = type >= 0 && type < 256 ? size * 256 + type : -1;
    const kind = this.kinds.get(key) ?? vtkKind(type, size, piece.isBeforeVtk9);
    if (typeof kind === "string") piece.fail(kind);
    this.kinds.set(key, kind);
    const list = raw.elements[kind.shape.dimension];
    // Most cells are like the first, and growing a list copies it.
    if (this.cell === 0 && list.count === 0)
      list.reserve(Math.min(piece.cellCount, points.length / size) | 0, latticeSize(kind.shape, kind.order));
    if (kind.weights) {
      const nodes = points.slice(start, start + size).map((point) => firstPoint + point);
      addCombined(raw, list, kind, { nodes, weights: kind.weights, label: this.cell });
      return;
    }
    const at = list.add(kind, this.cell);
    for (let n = 0; n < size; n++) list.nodes.items[at + kind.places[n]] = firstPoint + points[start + n];
  }
}
