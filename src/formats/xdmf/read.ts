import { sequence } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import { quote } from "../../base/errors.ts";
import { once, remembered } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import type { Scanner } from "../../text/scanner.ts";
import { sizeOfShape } from "../containers/container.ts";
import type { Dataset } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { pointList } from "../parts/cell-lists.ts";
import type { Moment } from "../parts/moments.ts";
import { datasetOfMoments, groupedByTime } from "../parts/moments.ts";
import type { Contents, Piece, PieceArray, PieceGroup } from "../parts/piece.ts";
import { globalsOf, shortestTime, storedAt } from "../parts/piece.ts";
import { mayHoldLabels } from "../parts/roles.ts";
import { checkGridSize } from "../parts/structured.ts";
import { checkpointArray } from "./checkpoint.ts";
import { dataItemOf } from "./data-item.ts";
import type { GridMesh } from "./mesh.ts";
import { meshOfGrid } from "./mesh.ts";
import { XdmfNode } from "./node.ts";

/** A grid that has a mesh of its own. */
interface Leaf {
  readonly grid: XdmfNode;
  readonly time?: number;
  /** Of the block that it is, within a spatial collection or a tree. */
  readonly block?: string;
}

const TENSOR6_ORDER = ["00", "01", "02", "11", "12", "22"];
/** Includes can repeat a grid without bound, and no run has this many. */
const MOST_GRIDS = 2_000_000;

/** One time, or one for each grid of a collection. */
function timesOf(grid: XdmfNode): number[] {
  const [time] = grid.children("Time");
  if (!time) return [];
  const text = time.attribute("Value");
  if (text !== undefined) return [parseRealToken(text) ?? time.fail(`the time ${quote(text)} is no number`)];
  const numbers = [...dataItemOf(time.child("DataItem")).reals()];
  if (time.keyword("TimeType", "Type") !== "hyperslab") return numbers;
  const [start, stride] = numbers;
  return grid.children("Grid").map((_, i) => start + i * stride);
}

function addLeaves(leaves: Leaf[], parent: XdmfNode, inherited: Omit<Leaf, "grid">, depth = 0): void {
  if (depth > limits.references || leaves.length > MOST_GRIDS) parent.fail("its grids go round in a loop");
  const isTemporal = parent.keyword("CollectionType") === "temporal";
  const times = isTemporal ? timesOf(parent) : [];
  const grids = parent.children("Grid");
  const areBlocks = !isTemporal && parent.element.name === "Grid" && grids.length > 1;
  for (const [i, grid] of grids.entries()) {
    const kind = grid.keyword("GridType", "Type") ?? "uniform";
    const own = grid.keyword("CollectionType") === "temporal" ? undefined : timesOf(grid)[0];
    const time = own ?? (isTemporal ? (times[i] ?? timeWithin(grid) ?? i) : inherited.time);
    const place = {
      time: time === undefined ? time : shortestTime(time),
      block: areBlocks ? grid.attribute("Name") : inherited.block,
    };
    if (kind === "collection" || kind === "tree") addLeaves(leaves, grid, place, depth + 1);
    else if (kind === "uniform") leaves.push({ grid, ...place });
    else grid.fail(`a grid of the type ${quote(kind)} is not supported`);
  }
}

const timeWithin = (grid: XdmfNode): number | undefined => grid.children("Grid").flatMap(timesOf)[0];

const centreOf = (attribute: XdmfNode): string => attribute.keyword("Center") ?? "node";

function arrayOf(node: XdmfNode, rows: number | undefined, isTags: boolean): PieceArray {
  const name = node.attribute("Name") ?? "unnamed";
  const item = dataItemOf(node.child("DataItem"));
  const size = sizeOfShape(item.shape);
  const width = size / (rows ?? size);
  if (!Number.isInteger(width) || width < 1 || width > limits.columns)
    node.fail(`the attribute ${name} has ${size} numbers for ${rows} ${centreOf(node)}s`);
  const kind = node.keyword("AttributeType", "Type");
  return {
    ...{ name, width, isTags, values: once(item.reals), pieces: item.pieces },
    numbers: width === 1 && centreOf(node) === "cell" ? item.numbers() : "reals",
    tensorOrder: kind === "tensor6" ? TENSOR6_ORDER : undefined,
    componentNames: kind === "tensor" && width === 4 ? ["xx", "xy", "yx", "yy"] : undefined,
  };
}

/** FEniCS writes the tags of cells or facets as a grid with no time, and one array of whole numbers. */
function holdsTags({ grid, time }: Leaf): boolean {
  const attributes = grid.children("Attribute");
  return (
    time === undefined &&
    attributes.length === 1 &&
    centreOf(attributes[0]) === "cell" &&
    dataItemOf(attributes[0].child("DataItem")).numbers() !== "reals"
  );
}

function groupsOf({ grid, block }: Leaf, cellCount: number): PieceGroup[] {
  const sets = grid.children("Set").flatMap((set): PieceGroup[] => {
    const [name, kind] = [set.attribute("Name") ?? "set", set.keyword("SetType", "Type")];
    if (kind !== "cell" && kind !== "node") return [];
    const members = dataItemOf(set.child("DataItem")).indices();
    return [kind === "cell" ? { name, cells: members } : { name, sides: pointList(members) }];
  });
  return block ? [{ name: block, cells: sequence(cellCount) }, ...sets] : sets;
}

/** Grids that have the very same mesh are one piece. */
function contentsOfGrids(leaves: readonly Leaf[], meshOf: (grid: XdmfNode) => GridMesh, note: Note): Contents {
  const byMesh = new Map<string, Leaf[]>();
  for (const leaf of leaves)
    byMesh.set(meshOf(leaf.grid).address, [...(byMesh.get(meshOf(leaf.grid).address) ?? []), leaf]);
  const [globals, unread]: [PieceArray[], string[]] = [[], []];
  const pieces = Array.from(byMesh.values(), (own): Piece => {
    const [{ grid }] = own;
    const mesh = meshOf(grid);
    const data = { node: new Map<string, PieceArray>(), cell: new Map<string, PieceArray>() };
    const labels: string[] = [];
    for (const leaf of own) {
      for (const node of leaf.grid.children("Attribute")) {
        const [name, centre] = [node.attribute("Name") ?? "unnamed", centreOf(node)];
        const isFunction = node.keyword("ItemType") === "finiteelementfunction";
        if (!isFunction && centre !== "node" && centre !== "cell") {
          const item = dataItemOf(node.child("DataItem"));
          if (sizeOfShape(item.shape) === 1) globals.push(arrayOf(node, undefined, false));
          else unread.push(name);
          continue;
        }
        const array = isFunction
          ? checkpointArray(node, name, mesh.cellCount)
          : arrayOf(node, centre === "node" ? mesh.pointCount : mesh.cellCount, holdsTags(leaf));
        const arrays = data[centre === "node" && !isFunction ? "node" : "cell"];
        if (arrays.has(name)) note(`${name} is given twice at one time, as after a restart: took the later values`);
        arrays.set(name, array);
        if (array.numbers !== "reals" || mayHoldLabels(name)) labels.push(dataItemOf(node.child("DataItem")).address);
      }
      unread.push(
        ...leaf.grid
          .children("Set")
          .filter((set) => /face|edge/.test(set.keyword("SetType", "Type") ?? ""))
          .map((set) => set.attribute("Name") ?? "set"),
      );
    }
    const hasGroups = own.some((leaf) => leaf.block || leaf.grid.children("Set").length > 0);
    const sets = own.flatMap((leaf) =>
      leaf.grid.children("Set").map((set) => dataItemOf(set.child("DataItem")).address),
    );
    const piece = {
      ...mesh,
      pointData: [...data.node.values()],
      cellData: [...data.cell.values()],
      groups: hasGroups ? () => own.flatMap((leaf) => groupsOf(leaf, mesh.cellCount)) : undefined,
      meshArrays: [mesh.address, own[0].block ?? "", ...labels, ...sets].map(storedAt),
      isBeforeVtk9: false,
      fail: (reason: string) => grid.fail(reason),
    };
    if (!mesh.uniformCells) checkGridSize(piece);
    return piece;
  });
  return { ...globalsOf(globals), unread, pieces };
}

/** A grid with no time belongs to every step. */
export function readXdmf(scanner: Scanner, context: ReadContext): Dataset {
  const root = XdmfNode.root(scanner, context);
  const leaves: Leaf[] = [];
  for (const domain of root.children("Domain")) addLeaves(leaves, domain, {});
  if (leaves.length === 0) root.fail("the file has no Grid");
  const timeless = leaves.filter(({ time }) => time === undefined);
  const groups = groupedByTime(
    leaves.flatMap((leaf) => (leaf.time === undefined ? [] : { ...leaf, value: leaf.time })),
  );
  const meshOf = recentMeshes();
  const note: Note = (message) => context.note?.(`${scanner.file}: ${message}`);
  const moments = (groups.length > 0 ? groups : [[]]).map((group): Moment => {
    // A bare mesh is there for the steps to refer to, and they may have moved on to others.
    const always = timeless.filter(
      ({ grid }) => group.length === 0 || grid.children("Attribute").length + grid.children("Set").length > 0,
    );
    const open = (): Contents => ({ ...contentsOfGrids([...group, ...always], meshOf(), note), time: group[0]?.value });
    return { value: group[0]?.value ?? 0, name: scanner.file, open };
  });
  return datasetOfMoments(moments, scanner.file, context);
}

/** Returns a function to call for each step, which gives the meshes of grids. Those of the last step are kept. */
function recentMeshes(): () => (grid: XdmfNode) => GridMesh {
  let last = new Map<XdmfNode, [geometry: XdmfNode, mesh: GridMesh]>();
  return () => {
    const [before, now] = [last, new Map<XdmfNode, [XdmfNode, GridMesh]>()];
    last = now;
    return remembered((grid: XdmfNode) => {
      const [topology, geometry] = [grid.child("Topology"), grid.child("Geometry")];
      const known = [now, before].map((meshes) => meshes.get(topology)).find((each) => each?.[0] === geometry);
      now.set(topology, known ?? [geometry, meshOfGrid(grid)]);
      return (now.get(topology) as [XdmfNode, GridMesh])[1];
    });
  };
}
