import { intList, realList } from "../../base/arrays.ts";
import { columnsOf, gatherRows } from "../../kernels/tables.ts";
import { VertexSets } from "../../mesh/connectivity/vertex-sets.ts";
import { type Bounds, diagonal } from "../../mesh/mesh.ts";
import { CELL_SIZES, type Layer, type Scene } from "../scene/scene.ts";

/** A draft keeps a layer whole up to this many cells. */
const MOST_CELLS = 1500;
/** Cells of the grid along the diagonal of the scene, in which the points of a larger layer are merged. */
const GRID = 20;

/** The same layer with all its points in a cell of the grid as one, at their mean. */
function coarsened(layer: Layer, { min }: Bounds, step: number): Layer {
  const { kind, points, cells, values } = layer;
  const size = CELL_SIZES[kind];
  const groups = new Map<number, number>();
  const groupOf = new Int32Array(points.length / 3).fill(-1);
  const sums = realList();
  const [kept, seen] = [intList(), new VertexSets(size, GRID ** 3, MOST_CELLS)];
  const group = (point: number): number => {
    if (groupOf[point] >= 0) return groupOf[point];
    let key = 0;
    for (let c = 0; c < 3; c++) key = key * 4 * GRID + Math.round((points[3 * point + c] - min[c]) / step);
    const own = groups.get(key) ?? sums.extend(5) / 5;
    groups.set(key, own);
    for (let c = 0; c < 3; c++) sums.items[5 * own + c] += points[3 * point + c];
    sums.items[5 * own + 3] += values?.[point] ?? 0;
    sums.items[5 * own + 4]++;
    groupOf[point] = own;
    return own;
  };
  const corners = new Int32Array(size);
  for (let start = 0; start < cells.length; start += size) {
    for (let v = 0; v < size; v++) corners[v] = group(cells[start + v]);
    const isFlat =
      size > 1 && (corners[0] === corners[1] || corners[size - 1] === corners[0] || corners[2] === corners[1]);
    if (!isFlat && seen.number(corners, 0) * size === kept.length) for (const corner of corners) kept.push(corner);
  }
  const means = sums.view().map((sum, i) => sum / sums.items[i - (i % 5) + 4]);
  return {
    ...layer,
    points: columnsOf(means, 5, [0, 1, 2]),
    cells: kept.view(),
    values: values && columnsOf(means, 5, [3]),
  };
}

/** Only the points that a layer uses: those of a skin are all the nodes of its mesh. */
function compact(layer: Layer): Layer {
  const used = Int32Array.from(new Set(layer.cells));
  const numberOf = new Map(Array.from(used, (point, i) => [point, i]));
  const { points, cells, values } = layer;
  return {
    ...layer,
    points: gatherRows(points, 3, used),
    cells: cells.map((point) => numberOf.get(point) ?? 0),
    values: values && gatherRows(values, 1, used),
  };
}

/** A solid with few enough cells to be drawn in a few milliseconds, while it is being turned. */
export function draftOf(scene: Scene): Scene {
  const step = diagonal(scene.bounds) / GRID;
  const hasFaces = scene.layers.some(({ kind, backdrop }) => kind === "faces" && !backdrop);
  const layers = scene.layers.flatMap((layer) => {
    const count = layer.cells.length / CELL_SIZES[layer.kind];
    // Fine lines on faces cost the most, and are missed the least.
    if (hasFaces && layer.kind !== "faces" && layer.name !== "outline" && count > MOST_CELLS / 10) return [];
    return [count <= MOST_CELLS ? compact(layer) : coarsened(layer, scene.bounds, step)];
  });
  return { ...scene, layers };
}
