// The Topology and the Geometry of a grid.

import { sequence } from "../../base/arrays.ts";
import { quote } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { withWidth } from "../../kernels/tables.ts";
import { POLY_LINE, POLY_VERTEX } from "../cells/vtk-kinds.ts";
import { sizeOfShape } from "../containers/container.ts";
import { CELL, CellListBuilder, facesInStream, interleaved, inVtkOrder, uniformList } from "../parts/cell-lists.ts";
import type { CellList, Piece } from "../parts/piece.ts";
import { countsOf, gridCells, gridPoints, imagePoints } from "../parts/structured.ts";
import type { DataItem } from "./data-item.ts";
import { dataItemOf, dimensionsOf } from "./data-item.ts";
import type { XdmfNode } from "./node.ts";

export type GridMesh = Pick<Piece, "pointCount" | "cellCount" | "points" | "cells" | "uniformCells"> & {
  readonly address: string;
};

/** By name, with XDMF's number in a mixed topology, VTK's type, and the number of points. 0 is any number. */
const TOPOLOGIES: readonly [names: RegExp, code: number, type: number, size: number][] = [
  [/^polyvertex$/, 1, POLY_VERTEX, 0],
  [/^polyline$/, 2, POLY_LINE, 0],
  [/^polygon$/, 3, CELL.polygon, 0],
  [/^triangle$/, 4, CELL.triangle, 3],
  [/^quadrilateral$/, 5, CELL.quad, 4],
  [/^tetrahedron$/, 6, CELL.tetra, 4],
  [/^pyramid$/, 7, CELL.pyramid, 5],
  [/^wedge$/, 8, CELL.wedge, 6],
  [/^hexahedron$/, 9, CELL.hexa, 8],
  [/^polyhedron$/, 16, CELL.polyhedron, 0],
  [/^edge_3$/, 34, CELL.line3, 3],
  [/^quad(rilateral)?_9$/, 35, CELL.quad9, 9],
  [/^tri(angle)?_6$/, 36, CELL.triangle6, 6],
  [/^quad(rilateral)?_8$/, 37, CELL.quad8, 8],
  [/^tet(rahedron)?_10$/, 38, CELL.tetra10, 10],
  [/^pyramid_13$/, 39, CELL.pyramid13, 13],
  [/^wedge_15$/, 40, CELL.wedge15, 15],
  [/^wedge_18$/, 41, CELL.wedge18, 18],
  [/^hex(ahedron)?_20$/, 48, CELL.hexa20, 20],
  [/^hex(ahedron)?_24$/, 49, CELL.hexa24, 24],
  [/^hex(ahedron)?_27$/, 50, CELL.hexa27, 27],
];

/** Each cell starts with its code, unless they all have `only`. One of any size then gives that. */
function mixedCells(node: XdmfNode, stream: Int32Array, base: number, only?: number): CellList {
  const cells = new CellListBuilder();
  const byCode = new Map(TOPOLOGIES.map((row) => [row[1], row]));
  for (let at = 0; at < stream.length; ) {
    const code = only ?? stream[at++];
    const [, , type, fixed] =
      byCode.get(code) ?? node.fail(`the mixed topology has cells of the type ${code}, which is not supported`);
    if (type === CELL.polyhedron) {
      const { faces, end } =
        facesInStream(stream, at, stream.length) ?? node.fail("the topology ends within a polyhedron");
      cells.addInOrder(type, [
        faces.length,
        ...faces.flatMap((face) => [face.length, ...face.map((point) => point - base)]),
      ]);
      at = end;
      continue;
    }
    const size = fixed || stream[at++];
    if (!(size > 0 && at + size <= stream.length)) node.fail("the topology ends within a cell");
    cells.addInOrder(
      type,
      base === 0 ? stream.subarray(at, at + size) : stream.slice(at, at + size).map((point) => point - base),
    );
    at += size;
  }
  return cells.build();
}

function listedPoints(
  geometry: XdmfNode,
  kind: string,
  items: readonly DataItem[],
): Pick<GridMesh, "pointCount" | "points"> {
  const width =
    { xyz: 3, xy: 2, x: 1, x_y_z: 3, x_y: 2 }[kind] ??
    geometry.fail(`a geometry of the type ${quote(kind)} does not fit its topology`);
  const isApart = kind.includes("_");
  const pointCount = sizeOfShape(items[0].shape) / (isApart ? 1 : width);
  if (
    !Number.isInteger(pointCount) ||
    (isApart && (items.length < width || items.some(({ shape }) => sizeOfShape(shape) !== pointCount)))
  )
    geometry.fail(`the data does not fit a geometry of the type ${kind.toUpperCase()}`);
  const points = (): Float64Array =>
    isApart
      ? interleaved(
          items.slice(0, width).map(({ reals }) => reals()),
          3,
        )
      : withWidth(items[0].reals(), width, 3);
  return { pointCount, points };
}

/** XDMF lists the slowest axis first: z, y, x. */
function structuredMesh(
  topology: XdmfNode,
  geometry: XdmfNode,
  kind: string,
  items: readonly DataItem[],
): Omit<GridMesh, "address"> {
  const given =
    dimensionsOf(topology, "Dimensions", "NumberOfElements") ??
    topology.fail("a structured topology has no Dimensions");
  const inSpace = (list: ArrayLike<number>, filler: number): number[] =>
    [...Array.from(list).reverse(), filler, filler].slice(0, 3);
  const extent = { sizes: inSpace(given, 1), starts: [0, 0, 0] };
  const counts = countsOf(extent);
  const points = (): Float64Array => {
    if (kind.startsWith("origin")) {
      if (items.length < 2) geometry.fail("the geometry needs an origin and a spacing");
      const [origin, spacing] = items.map(({ reals }) => reals().subarray(-given.length));
      return imagePoints(extent, inSpace(origin, 0), inSpace(spacing, 1));
    }
    const table = kind.startsWith("vx") ? gridPoints(alongAxes()) : listedPoints(geometry, kind, items).points();
    return table.length === 3 * counts.pointCount
      ? table
      : geometry.fail(`the geometry has ${table.length / 3} points, and its topology ${counts.pointCount}`);
  };
  const alongAxes = (): ArrayLike<number>[] => {
    const axes = [0, 1, 2].map((axis) => items[axis]?.reals() ?? [0]);
    return axes.every(({ length }, axis) => length === extent.sizes[axis])
      ? axes
      : geometry.fail("the coordinates along the axes do not fit the Dimensions");
  };
  return { ...counts, points, cells: once(() => points() && gridCells(extent)) };
}

export function meshOfGrid(grid: XdmfNode): GridMesh {
  const [topology, geometry] = [grid.child("Topology"), grid.child("Geometry")];
  const name = topology.keyword("TopologyType", "Type") ?? topology.fail("a Topology has no type");
  const kind = geometry.keyword("GeometryType", "Type") ?? "xyz";
  geometry.child("DataItem");
  const coordinates = geometry.children("DataItem").map((item) => dataItemOf(item));
  const [item] = topology.children("DataItem").map((each) => dataItemOf(each));
  const address = [
    name,
    topology.attribute("Dimensions"),
    ...[item ?? [], coordinates].flat().map((each) => each.address),
  ].join("\n");
  if (/^[23]d\w+mesh$/.test(name)) return { address, ...structuredMesh(topology, geometry, kind, coordinates) };

  const located = { address, ...listedPoints(geometry, kind, coordinates) };
  const base = dimensionsOf(topology, "BaseOffset")?.[0] ?? 0;
  const announced = dimensionsOf(topology, "NumberOfElements")?.[0];
  if (name === "mixed" || name === "polyhedron") {
    const stream = item ?? topology.fail("the Topology has no DataItem");
    const cells = once(() => mixedCells(topology, stream.indices(), base, name === "mixed" ? undefined : 16));
    // Some writers give the length of the stream in place of the number of cells.
    return { ...located, cellCount: cells().types.length, cells };
  }
  const [, , type, fixed] =
    TOPOLOGIES.find(([names]) => names.test(name)) ??
    topology.fail(`a topology of the type ${quote(name)} is not supported`);
  const length = item ? sizeOfShape(item.shape) : undefined;
  const size =
    fixed || dimensionsOf(topology, "NodesPerElement")?.[0] || (item?.shape[1] ?? (type === POLY_VERTEX ? 1 : 2));
  const cellCount = (length ?? located.pointCount) / size;
  if (!Number.isInteger(cellCount) || cellCount < (announced ?? 0))
    topology.fail(`the data does not fit ${announced ?? "whole"} cells of ${size} points`);
  const order = dimensionsOf(topology, "Order") ?? [...sequence(Math.min(size, limits.columns))];
  if (order.length !== size) topology.fail(`the Order does not fit cells of ${size} points`);
  const points = (): Int32Array =>
    item ? inVtkOrder(item.indices(), { type, order }, base) : sequence(located.points().length / 3);
  const scanPoints = (visit: (indices: Int32Array) => void): void => {
    for (const piece of (base === 0 && item?.indexPieces?.()) || [points()]) visit(piece);
  };
  return {
    ...located,
    cellCount,
    cells: once(() => uniformList(type, size, points())),
    uniformCells: () => (fixed ? { type, size, points, scanPoints } : undefined),
  };
}
