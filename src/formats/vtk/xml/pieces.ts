import { once } from "../../../base/lazy.ts";
import { withWidth } from "../../../kernels/tables.ts";
import { POLY_LINE, POLY_VERTEX, POLYGON, STRIP } from "../../cells/vtk-kinds.ts";
import { CELL, facesByNumber, facesInStream } from "../../parts/cell-lists.ts";
import { type CellList, joinedCells, type Piece, type PieceArray } from "../../parts/piece.ts";
import { mayHoldLabels } from "../../parts/roles.ts";
import { checkGridSize, countsOf, extentOf, gridCells, gridPoints, imagePoints } from "../../parts/structured.ts";
import { childrenNamed, type XmlDocument, type XmlElement } from "../../xml/document.ts";
import { uniformCellsIn } from "../uniform-cells.ts";
import { arraysIn, type XmlArray } from "./data-array.ts";

/** In the order in which VTK numbers the cells. */
const POLYDATA_TYPES = { Verts: POLY_VERTEX, Lines: POLY_LINE, Polys: POLYGON, Strips: STRIP };

type Geometry = Pick<Piece, "pointCount" | "cellCount" | "points" | "cells" | "uniformCells">;

/** Reads one `Piece` element of a dataset. */
class PieceReader {
  constructor(
    private readonly document: XmlDocument,
    private readonly dataset: XmlElement,
    private readonly element: XmlElement,
  ) {}

  private readonly fail = (reason: string): never => this.document.fail(reason, this.element.start);

  private arrays(tag: string): XmlArray[] {
    return childrenNamed(this.element, tag).flatMap((parent) => arraysIn(this.document, parent));
  }

  private data(tag: string, rows: number): PieceArray[] {
    const { attributes = {} } = childrenNamed(this.element, tag)[0] ?? {};
    const attributeOf = (name: string): PieceArray["attribute"] =>
      (["RationalWeights", "HigherOrderDegrees"] as const).find((role) => attributes[role] === name);
    return this.arrays(tag)
      .flatMap((array) => array.withRows(rows))
      .map((array) => ({ ...array, attribute: attributeOf(array.name) }));
  }

  read(): Piece {
    const isStructured = !["UnstructuredGrid", "PolyData"].includes(this.dataset.name);
    const geometry = isStructured ? this.structured() : this.unstructured();
    const [major, minor = 0] = (this.document.root.attributes.version ?? "0.1").split(".").map(Number);
    const piece = {
      ...geometry,
      pointData: this.data("PointData", geometry.pointCount),
      cellData: this.data("CellData", geometry.cellCount),
      meshArrays: isStructured ? undefined : this.meshArrays(),
      isBeforeVtk9: major < 2 || (major === 2 && minor < 1),
      fail: this.fail,
    };
    if (isStructured && this.dataset.name !== "StructuredGrid") checkGridSize(piece);
    return piece;
  }

  /** Data in whole numbers may be labels, domains or marks of ghosts. */
  private meshArrays(): XmlArray[] {
    const data = ["PointData", "CellData"]
      .flatMap((tag) => this.arrays(tag))
      .filter(
        ({ name, type }) => type && (!type.startsWith("Float") || /^vtk|ghost/i.test(name) || mayHoldLabels(name)),
      );
    return [
      ...this.arrays("Points"),
      ...["Cells", ...Object.keys(POLYDATA_TYPES)].flatMap((tag) => this.arrays(tag)),
      ...data,
    ];
  }

  private listedPoints(count: number): Float64Array {
    const [array = this.fail("the piece has no Points")] = this.arrays("Points");
    if (array.width < 1 || array.width > 3) this.fail(`points cannot have ${array.width} coordinates`);
    return withWidth(array.reals(count * array.width), array.width, 3);
  }

  private named(tag: string, name: string): XmlArray {
    return (
      this.arrays(tag).find((array) => array.name.toLowerCase() === name) ??
      this.fail(`the ${tag} have no array ${name}`)
    );
  }

  private cellList(tag: string, count: number, type?: number): CellList {
    if (count === 0) return joinedCells([]);
    const named = (name: string): XmlArray => this.named(tag, name);
    const ends = named("offsets").indices(count);
    if (ends[count - 1] < 0) this.fail(`the offsets of the ${tag} are out of range`);
    const types = type === undefined ? named("types").indices(count) : new Int32Array(count).fill(type);
    const faces = types.includes(CELL.polyhedron) ? this.polyhedronFaces(count) : undefined;
    return { points: named("connectivity").indices(ends[count - 1]), ends, types, faces };
  }

  private polyhedronFaces(count: number): CellList["faces"] {
    const read = (name: string, length: number): Int32Array => this.named("Cells", name).indices(Math.max(length, 0));
    const greatest = (numbers: Int32Array): number => numbers.reduce((a, b) => Math.max(a, b), -1);
    if (this.arrays("Cells").some(({ name }) => name === "polyhedron_offsets")) {
      const cellEnds = read("polyhedron_offsets", count);
      const faces = read("polyhedron_to_faces", greatest(cellEnds));
      const faceEnds = read("face_offsets", greatest(faces) + 1);
      return facesByNumber({ cellEnds, faces, faceEnds, points: read("face_connectivity", greatest(faceEnds)) });
    }
    if (!this.arrays("Cells").some(({ name }) => name === "faces"))
      this.fail("the Cells have a polyhedron, but no array of faces");
    // Other cells have the offset -1.
    const ends = read("faceoffsets", count);
    const stream = read("faces", greatest(ends));
    const starts = new Int32Array(count);
    for (let cell = 1; cell < count; cell++) starts[cell] = Math.max(starts[cell - 1], ends[cell - 1]);
    return (cell) => facesInStream(stream, starts[cell], ends[cell])?.faces ?? [];
  }

  private unstructured(): Geometry {
    const { document, element } = this;
    const pointCount = document.count(element, "NumberOfPoints");
    const points = (): Float64Array => this.listedPoints(pointCount);
    if (this.dataset.name === "UnstructuredGrid") {
      const cellCount = document.count(element, "NumberOfCells");
      return {
        pointCount,
        cellCount,
        points,
        cells: once(() => this.cellList("Cells", cellCount)),
        uniformCells: once(() => uniformCellsIn((name) => this.named("Cells", name), cellCount)),
      };
    }
    const lists = Object.entries(POLYDATA_TYPES).map(([tag, type]) => ({
      tag,
      type,
      count: document.count(element, `NumberOf${tag}`, 0),
    }));
    const cells = once(() => joinedCells(lists.map(({ tag, type, count }) => this.cellList(tag, count, type))));
    return { pointCount, cellCount: lists.reduce((sum, { count }) => sum + count, 0), points, cells };
  }

  private structured(): Geometry {
    const { document, dataset, element } = this;
    const ends = document.numbers(element, "Extent", 6);
    if (!ends.every(Number.isInteger)) this.fail("the Extent is not in whole numbers");
    const extent = extentOf(ends);
    const counts = countsOf(extent);
    const points = once((): Float64Array => {
      if (dataset.name === "StructuredGrid") return this.listedPoints(counts.pointCount);
      if (dataset.name === "RectilinearGrid") {
        const axes = this.arrays("Coordinates");
        return gridPoints(
          extent.sizes.map(
            (size, axis) => axes[axis]?.reals(size) ?? this.fail("the piece needs Coordinates along three axes"),
          ),
        );
      }
      const direction = document.numbers(dataset, "Direction", 9, [1, 0, 0, 0, 1, 0, 0, 0, 1]);
      return imagePoints(
        extent,
        document.numbers(dataset, "Origin", 3, [0, 0, 0]),
        document.numbers(dataset, "Spacing", 3, [1, 1, 1]),
        direction,
      );
    });
    // The points come first, since only they show that the file is as large as its header says.
    return { ...counts, points, cells: once(() => points() && gridCells(extent)) };
  }
}

export function piecesIn(document: XmlDocument, dataset: XmlElement): Piece[] {
  return childrenNamed(dataset, "Piece").map((element) => new PieceReader(document, dataset, element).read());
}
