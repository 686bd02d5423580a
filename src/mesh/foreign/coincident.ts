import { sequence } from "../../base/arrays.ts";
import { boundsOf } from "../mesh.ts";
import { localEntities } from "../reference/shapes.ts";
import type { RawMesh } from "./raw-mesh.ts";

/** Points are one place within both these shares: of the shortest edge at either, and of the largest coordinate. */
const [SHARE_OF_EDGE, SHARE_OF_COORDINATE] = [1e-3, 1e-5];
/** No mesh is likely to have many points in a plane across this direction. */
export const SWEEP = [0.7548776662, 0.5698402909, 0.3247179572];

/** For each node of the file: how near another must be to be at its place, or -1 if it is no vertex of an element. */
export function vertexReaches(raw: RawMesh): Float64Array {
  const [coordinates, width] = [raw.allCoordinates(), raw.width];
  const list = raw.elements[raw.elementDimension];
  const nodes = list.nodes.items;
  const { min, max } = boundsOf(coordinates, width);
  const most = SHARE_OF_COORDINATE * Math.max(...max, ...min.map((x) => -x));
  const squares = new Float64Array(coordinates.length / width).fill(Infinity);
  for (const { kind, size, count, start } of list.runs) {
    const ends = kind.shape.dimension > 0 ? localEntities(kind.shape, 1).flat() : [];
    for (let at = start; at < start + count * size; at += size) {
      for (let i = 0; i < ends.length; i += 2) {
        const a = nodes[at + ends[i]];
        const b = nodes[at + ends[i + 1]];
        let squared = 0;
        for (let c = 0; c < width; c++) squared += (coordinates[a * width + c] - coordinates[b * width + c]) ** 2;
        // The ends of a collapsed edge are one place.
        if (squared === 0) continue;
        if (squared < squares[a]) squares[a] = squared;
        if (squared < squares[b]) squares[b] = squared;
      }
    }
  }
  return squares.map((squared) => (squared === Infinity ? -1 : Math.min(most, SHARE_OF_EDGE * Math.sqrt(squared))));
}

/** For each point: the first one at the same place. A point with a negative reach stays alone. */
export function firstAtPlace(coordinates: Float64Array, width: number, reaches: Float64Array): Int32Array {
  const count = reaches.length;
  const heights = new Float64Array(count);
  for (let i = 0; i < count; i++)
    for (let c = 0; c < width; c++) heights[i] += SWEEP[c] * (coordinates[i * width + c] - coordinates[c]);
  const {
    min: [low],
    max: [high],
  } = boundsOf(heights, 1);
  // A key holds the height and the number of a point, since plain numbers sort far faster than indices.
  const span = 2 ** Math.ceil(Math.log2(count + 1));
  const step = (high - low || 1) / (2 ** 52 / span);
  const [keys, order] = [new Float64Array(count), new Int32Array(count)];
  for (let i = 0; i < count; i++) keys[i] = (Math.floor((heights[i] - low) / step) || 0) * span + i;
  keys.sort();
  for (let k = 0; k < count; k++) order[k] = keys[k] - span * Math.floor(keys[k] / span);
  const leaders = sequence(count);
  for (let k = 0; k < count; k++) {
    const a = order[k];
    if (leaders[a] !== a || reaches[a] < 0) continue;
    for (let m = k + 1; m < count && heights[order[m]] - heights[a] <= reaches[a] + 2 * step; m++) {
      const b = order[m];
      let squared = 0;
      for (let c = 0; c < width; c++) squared += (coordinates[a * width + c] - coordinates[b * width + c]) ** 2;
      if (leaders[b] === b && Math.sqrt(squared) <= Math.min(reaches[a], reaches[b])) leaders[b] = a;
    }
  }
  const firsts = new Int32Array(count).fill(-1);
  for (let i = 0; i < count; i++) {
    if (firsts[leaders[i]] < 0) firsts[leaders[i]] = i;
    leaders[i] = firsts[leaders[i]];
  }
  return leaders;
}
