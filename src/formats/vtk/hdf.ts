// VTKHDF. Each array holds all the pieces of all the steps, end to end, and the group Steps says where a step starts.

import { InputError } from "../../base/errors.ts";
import { once, remembered } from "../../base/lazy.ts";
import { checkEntityCount } from "../../base/limits.ts";
import { withWidth } from "../../kernels/tables.ts";
import { kindOfNumbers } from "../../text/binary-numbers.ts";
import type { Scanner } from "../../text/scanner.ts";
import { POLY_LINE, POLY_VERTEX, POLYGON, STRIP } from "../cells/vtk-kinds.ts";
import type { Container, Slab, StoredTable } from "../containers/container.ts";
import { indicesOf, realsOf, rowsOf, sizeOfShape } from "../containers/container.ts";
import type { Dataset } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { CELL, facesByNumber } from "../parts/cell-lists.ts";
import { asBlock, gathered } from "../parts/gather.ts";
import type { Moment } from "../parts/moments.ts";
import { datasetOfMoments } from "../parts/moments.ts";
import type { CellList, Contents, Piece, PieceArray } from "../parts/piece.ts";
import { globalsOf, joinedCells, shortestTime, storedAt } from "../parts/piece.ts";
import { mayHoldLabels } from "../parts/roles.ts";
import { checkGridSize, countsOf, extentOf, gridCells, imagePoints } from "../parts/structured.ts";

const POLYDATA_GROUPS = { Vertices: POLY_VERTEX, Lines: POLY_LINE, Polygons: POLYGON, Strips: STRIP };

const total = (counts: ArrayLike<number>, end: number): number =>
  Array.from(counts)
    .slice(0, end)
    .reduce((a, b) => a + b, 0);

/** One dataset: the file's own, or a block of it. */
class HdfDataset {
  readonly type: string;
  /** Empty if it has no steps. */
  readonly times: number[];

  constructor(
    private readonly container: Container,
    private readonly root: string,
  ) {
    const type =
      container.attribute(root, "Type") ??
      (container.attribute(root, "WholeExtent") ? "ImageData" : "UnstructuredGrid");
    this.type = String(type);
    const [count = Infinity] = container.attribute(`${root}/Steps`, "NSteps") ?? [];
    this.times = [...(this.small("Steps/Values") ?? [])].slice(0, Number(count)).map(shortestTime);
  }

  private readonly fail = (reason: string): never => {
    throw new InputError(this.container.file, undefined, reason);
  };

  private table(path: string): StoredTable {
    return this.container.table(`${this.root}/${path}`) ?? this.fail(`the file lacks ${this.root}/${path}`);
  }

  private readonly small = remembered((path: string): Float64Array | undefined => {
    const table = this.container.table(`${this.root}/${path}`);
    return table && realsOf(table);
  });

  private indices(path: string, start: number, count: number): Int32Array {
    return indicesOf(this.table(path), rowsOf(this.table(path), start, count));
  }

  /** Where a step starts. Polygonal data has a column for each kind of cell. */
  private offset(name: string, step: number, column = 0, columns = 1): number | undefined {
    return this.small(`Steps/${name}`)?.[step * columns + column];
  }

  /** `slabOf` gives the rows of one array, and how many of its axes count rows. */
  private arrays(
    group: string,
    slabOf: (table: StoredTable, name: string) => [slab: Slab, axes: number],
  ): PieceArray[] {
    return (this.container.list(`${this.root}/${group}`) ?? []).flatMap((name) => {
      const table = this.container.table(`${this.root}/${group}/${name}`);
      if (!table) return [];
      const [slab, axes] = slabOf(table, name);
      return {
        name,
        width: sizeOfShape(table.shape.slice(axes)),
        numbers: kindOfNumbers(table.type),
        values: once(() => realsOf(table, slab)),
      };
    });
  }

  contentsAt(step: number): Contents {
    const fieldData = this.arrays("FieldData", (table, name) => {
      const start = this.offset(`FieldDataOffsets/${name}`, step);
      return [
        start === undefined
          ? rowsOf(table)
          : rowsOf(table, start, this.offset(`FieldDataSizes/${name}`, step, 1, 2) ?? 1),
        1,
      ];
    });
    if (this.type === "ImageData") return { ...globalsOf(fieldData), pieces: [this.image(step)] };
    if (this.type !== "UnstructuredGrid" && this.type !== "PolyData")
      this.fail(`a VTKHDF dataset of the type ${this.type} is not supported`);
    const pointCounts = this.small("NumberOfPoints") ?? this.fail(`the file lacks ${this.root}/NumberOfPoints`);
    const first = this.offset("PartOffsets", step) ?? 0;
    const parts = this.offset("NumberOfParts", step) ?? this.partsOfStep(pointCounts.length);
    if (!(parts >= 0 && first + parts <= pointCounts.length)) this.fail(`step ${step} has more parts than the file`);
    return { ...globalsOf(fieldData), pieces: Array.from({ length: parts }, (_, p) => this.piece(step, first, p)) };
  }

  /** Where the file does not say, all steps have equally many. */
  private partsOfStep(all: number): number {
    return all / new Set(this.small("Steps/PartOffsets") ?? [0]).size;
  }

  private piece(step: number, first: number, p: number): Piece {
    const counted = (path: string): { before: number; own: number } => {
      const counts = this.small(path)?.subarray(first) ?? new Float64Array(p + 1);
      checkEntityCount(counts[p] / 9, `entries of ${path}`);
      return counts[p] >= 0 ? { before: total(counts, p), own: counts[p] } : this.fail(`${path} is damaged`);
    };
    const groups =
      this.type === "PolyData"
        ? Object.entries(POLYDATA_GROUPS).map(([name, type]) => ({ prefix: `${name}/`, type }))
        : [{ prefix: "", type: 0 }];
    const lists = groups.map(({ prefix, type }, column) => {
      const [cells, ids] = [counted(`${prefix}NumberOfCells`), counted(`${prefix}NumberOfConnectivityIds`)];
      const start = (this.offset("CellOffsets", step, column, groups.length) ?? 0) + cells.before;
      const firstId = (this.offset("ConnectivityIdOffsets", step, column, groups.length) ?? 0) + ids.before;
      // The offsets of each part start with a 0 of their own.
      const read = (): CellList => ({
        points: this.indices(`${prefix}Connectivity`, firstId, ids.own),
        ends: this.indices(`${prefix}Offsets`, start + first + p + 1, cells.own),
        types: type ? new Int32Array(cells.own).fill(type) : this.indices("Types", start, cells.own),
      });
      return { ...cells, start, firstId, read };
    });
    const points = counted("NumberOfPoints");
    const firstPoint = (this.offset("PointOffsets", step) ?? 0) + points.before;
    const [cellCount, cellsBefore] = (["own", "before"] as const).map((key) =>
      lists.reduce((sum, list) => sum + list[key], 0),
    );
    const data = (group: string, start: number, before: number, count: number): PieceArray[] =>
      this.arrays(group, (table, name) => {
        const offset = this.offset(`${group}Offsets/${name}`, step);
        const isStatic = offset === undefined && table.shape[0] < start + count;
        return [rowsOf(table, offset !== undefined || isStatic ? (offset ?? 0) + before : start, count), 1];
      });
    const cells = once((): CellList => {
      const own = lists.filter((list) => list.own > 0).map(({ read }) => read());
      if (own.length !== 1 || !own[0].types.includes(CELL.polyhedron))
        return own.length === 1 ? own[0] : joinedCells(own);
      const [faces, ids, links] = ["NumberOfFaces", "NumberOfFaceConnectivityIds", "NumberOfPolyhedronToFaceIds"].map(
        counted,
      );
      const startOf = (name: string, before: number): number => (this.offset(name, step) ?? 0) + before;
      const tables = {
        points: this.indices("FaceConnectivity", startOf("FaceConnectivityOffsets", ids.before), ids.own),
        faceEnds: this.indices("FaceOffsets", startOf("FaceOffsetsOffsets", faces.before) + first + p + 1, faces.own),
        faces: this.indices("PolyhedronToFaces", startOf("PolyhedronToFaceIdOffsets", links.before), links.own),
        cellEnds: this.indices("PolyhedronOffsets", lists[0].start + first + p + 1, cellCount),
      };
      return { ...own[0], faces: facesByNumber(tables) };
    });
    const cellData = data(
      "CellData",
      lists.reduce((sum, { start }) => sum + start, 0),
      cellsBefore,
      cellCount,
    );
    const pointData = data("PointData", firstPoint, points.before, points.own);
    const hasLabels = [...pointData, ...cellData].some(
      ({ numbers, name }) => numbers !== "reals" || mayHoldLabels(name),
    );
    const table = this.table("Points");
    return {
      ...{ pointCount: points.own, cellCount, cells, pointData, cellData },
      points: () =>
        withWidth(
          realsOf(table, rowsOf(table, firstPoint, points.own)),
          table.shape[1] ?? this.fail("the Points have no columns"),
          3,
        ),
      meshArrays: [
        storedAt(
          [
            this.container.file,
            this.root,
            firstPoint,
            hasLabels && step,
            ...lists.flatMap(({ start, firstId }) => [start, firstId]),
          ].join(),
        ),
      ],
      isBeforeVtk9: false,
      fail: this.fail,
    };
  }

  /** Its arrays have the axes z, y and x, after one of steps. */
  private image(step: number): Piece {
    const numbers = (name: string, count: number, fallback?: number[]): number[] => {
      const given = this.container.attribute(this.root, name) ?? fallback;
      return Array.isArray(given) && given.length === count
        ? given
        : this.fail(`the image needs ${count} numbers as its ${name}`);
    };
    const extent = extentOf(numbers("WholeExtent", 6));
    const counts = countsOf(extent);
    const data = (group: string, rows: number): PieceArray[] =>
      this.arrays(group, (table, name) => {
        const first = this.times.length > 0 && sizeOfShape(table.shape) >= rows * this.times.length ? 1 : 0;
        const axes =
          table.shape.findIndex(
            (_, axis) => axis >= first && sizeOfShape(table.shape.slice(first, axis + 1)) === rows,
          ) + 1;
        if (axes === 0) this.fail(`the array ${name} does not fit the WholeExtent`);
        return [first ? rowsOf(table, step, 1) : rowsOf(table), axes];
      });
    const direction = numbers("Direction", 9, [1, 0, 0, 0, 1, 0, 0, 0, 1]);
    const piece = {
      ...counts,
      points: () => imagePoints(extent, numbers("Origin", 3, [0, 0, 0]), numbers("Spacing", 3, [1, 1, 1]), direction),
      cells: once(() => gridCells(extent)),
      pointData: data("PointData", counts.pointCount),
      cellData: data("CellData", counts.cellCount),
      isBeforeVtk9: false,
      fail: this.fail,
    };
    checkGridSize(piece);
    return piece;
  }
}

export function vtkHdfMoments(container: Container): Moment[] {
  const whole = new HdfDataset(container, "VTKHDF");
  const isComposite = /^(MultiBlockDataSet|PartitionedDataSetCollection)$/.test(whole.type);
  const names = (container.list("VTKHDF") ?? []).filter(
    (name) => isComposite && container.attribute(`VTKHDF/${name}`, "Type") !== undefined,
  );
  const blocks = names.map((name) => new HdfDataset(container, `VTKHDF/${name}`));
  const times = [whole, ...blocks].find((dataset) => dataset.times.length > 0)?.times;
  const contentsAt = (step: number): Contents =>
    isComposite
      ? gathered(blocks.map((block, b) => asBlock(block.contentsAt(block.times.length > 0 ? step : 0), [names[b]])))
      : whole.contentsAt(step);
  return (times ?? [contentsAt(0).time ?? 0]).map((value, step) => ({
    value,
    name: container.file,
    open: () => contentsAt(step),
  }));
}

export function readVtkHdf(scanner: Scanner, context: ReadContext): Dataset {
  return datasetOfMoments(vtkHdfMoments(context.hdf5()), scanner.file, context);
}
