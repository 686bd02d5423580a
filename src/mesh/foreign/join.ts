import { sameItems } from "../../base/arrays.ts";
import { localEntities } from "../reference/shapes.ts";
import { firstAtPlace, vertexReaches } from "./coincident.ts";
import type { RawMesh } from "./raw-mesh.ts";

/** Whether no two cells of the file share a vertex. `cellOf` tells which elements are parts of one cell. */
export function isExploded(raw: RawMesh, cellOf: (position: number) => number): boolean {
  const list = raw.elements[raw.elementDimension];
  if (raw.elementDimension < 1 || list.count < 2) return false;
  // One more than the cell: most meshes fail at once, and the table is then never touched.
  const owners = new Int32Array(raw.nodeCount + raw.derived.count);
  for (const { kind, size, first, count, start } of list.runs) {
    for (let i = 0; i < count; i++) {
      const cell = cellOf(first + i) + 1;
      for (let v = 0; v < kind.shape.vertexCount; v++) {
        const node = list.nodes.items[start + i * size + v];
        if (owners[node] > 0 && owners[node] !== cell) return false;
        owners[node] = cell;
      }
    }
  }
  return true;
}

/** Makes every element use `joined[vertex]` in place of a vertex, and keeps the old nodes for the data. */
export function applyJoins(raw: RawMesh, joined: Int32Array): void {
  if (joined.every((node, i) => node === i)) return;
  for (const list of raw.elements) {
    const before = list.nodes.view().slice();
    const nodes = list.nodes.items;
    for (const { kind, size, count, start } of list.runs) {
      for (let at = start; at < start + count * size; at += size)
        for (let v = at; v < at + kind.shape.vertexCount; v++) nodes[v] = joined[nodes[v]];
    }
    if (!sameItems(before, list.nodes.view())) list.unjoined = before;
  }
  for (let node = 0; node < joined.length; node++) if (joined[node] !== node) raw.excused.push(node);
}

/** A member of a domain may have points of its own too, which no element uses. */
export function placesOfVertices(raw: RawMesh): Int32Array {
  const reaches = vertexReaches(raw);
  const greatest = reaches.reduce((a, b) => Math.max(a, b), 0);
  for (const list of raw.elements.slice(0, raw.elementDimension)) {
    list.forEach(({ shape }, _, start) => {
      for (const node of list.nodes.items.subarray(start, start + shape.vertexCount))
        if (reaches[node] < 0) reaches[node] = greatest;
    });
  }
  return firstAtPlace(raw.allCoordinates(), raw.width, reaches);
}

/**
 * Joins the pieces of a parallel run. Points that are doubled within a piece are the lips of a crack, so at such a
 * place only the points of sides or elements that two pieces share are joined.
 */
export function joinPieces(raw: RawMesh, pieceOf: Int32Array): void {
  const places = placesOfVertices(raw);
  const isCracked = new Uint8Array(places.length);
  // Pieces follow one another, so the points that one has at a place come in a row.
  const lastPiece = new Int32Array(places.length).fill(-1);
  const isVertex = new Uint8Array(places.length);
  for (const node of raw.elements[raw.elementDimension].nodes.view()) isVertex[node] = 1;
  for (let node = 0; node < places.length; node++) {
    if (isVertex[node] === 0) continue;
    if (lastPiece[places[node]] === pieceOf[node]) isCracked[places[node]] = 1;
    lastPiece[places[node]] = pieceOf[node];
  }
  // A patch may come before the volume, but it is the volume's points that stay.
  const leaders = places.map((place) => (isVertex[place] ? place : -1));
  for (let node = 0; node < places.length; node++)
    if (isVertex[node] && leaders[places[node]] < 0) leaders[places[node]] = node;
  const joined = places.map((place, node) => {
    if (isCracked[place] && isVertex[node]) return node;
    return leaders[place] < 0 ? place : leaders[place];
  });
  const rootOf = (node: number): number => (joined[node] === node ? node : rootOf(joined[node]));
  for (const [ours, theirs] of isCracked.includes(1) ? sidesAtCracks(raw, places, isCracked) : []) {
    if (pieceOf[ours[0]] === pieceOf[theirs[0]]) continue;
    for (const [v, node] of ours.entries()) {
      const roots = [rootOf(node), rootOf(theirs[v])];
      joined[Math.max(...roots)] = Math.min(...roots);
    }
  }
  applyJoins(
    raw,
    joined.map((_, node) => rootOf(node)),
  );
}

/** The pairs of sides that lie on each other and touch a cracked place, with their vertices in matching order. */
function sidesAtCracks(raw: RawMesh, places: Int32Array, isCracked: Uint8Array): number[][][] {
  const list = raw.elements[raw.elementDimension];
  const sides = new Map<string, number[][]>();
  list.forEach(({ shape }, _, start) => {
    for (const local of [shape.dimension - 1, shape.dimension].flatMap((d) => localEntities(shape, d))) {
      if (!local.some((v) => isCracked[places[list.nodes.items[start + v]]])) continue;
      const nodes = local.map((v) => list.nodes.items[start + v]).sort((a, b) => places[a] - places[b]);
      const key = nodes.map((node) => places[node]).join();
      sides.set(key, [...(sides.get(key) ?? []), nodes]);
    }
  });
  return [...sides.values()].filter(({ length }) => length === 2);
}
