import type { IntList } from "../../base/arrays.ts";
import { intList, sequence } from "../../base/arrays.ts";
import { once } from "../../base/lazy.ts";
import type { RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import type { CellCollector } from "../cells/collector.ts";
import type { Piece } from "./piece.ts";

interface Gathered {
  readonly label?: number;
  /** Positions among the raw elements of each dimension. */
  readonly members: IntList[];
}

/** Makes future domains of the groups that the pieces name, once their cells are in the mesh. */
export function addPieceGroups(raw: RawMesh, pieces: readonly Piece[], collector: CellCollector): void {
  if (!pieces.some(({ groups }) => groups)) return;
  const elementsOf = once(() =>
    elementsOfCells(
      raw,
      pieces.reduce((sum, { cellCount }) => sum + cellCount, 0),
    ),
  );
  const byName = new Map<string, Gathered>();
  let [firstCell, firstPoint] = [0, 0];
  for (const piece of pieces) {
    for (const { name, label, cells, sides } of piece.groups?.() ?? []) {
      // A block and a set of sides may have one name, and are two domains.
      const key = `${sides !== undefined} ${cells !== undefined}\n${label}\n${name}`;
      const group = byName.get(key) ?? { label, members: raw.elements.map(() => intList()) };
      byName.set(key, group);
      if (cells) {
        const { dimensions, firsts, counts } = elementsOf();
        for (let i = 0; i < cells.length; i++) {
          const cell = firstCell + cells[i];
          if (!(cells[i] >= 0 && cells[i] < piece.cellCount))
            piece.fail(`${name} has cell ${cells[i]}, which the mesh lacks`);
          for (let n = 0; n < counts[cell]; n++) group.members[dimensions[cell]].push(firsts[cell] + n);
        }
      }
      if (sides) {
        elementsOf();
        const before = raw.elements.map(({ count }) => count);
        collector.addSides(piece, sides, firstPoint);
        for (const [d, { count }] of raw.elements.entries())
          group.members[d].append(sequence(count - before[d], before[d]));
      }
    }
    firstCell += piece.cellCount;
    firstPoint += piece.pointCount;
  }
  for (const [key, { label, members }] of byName) {
    const name = key.replace(/^.*\n.*\n/, "");
    for (const dimension of [3, 2, 1, 0].filter((d) => members[d].length > 0))
      raw.groups.push({ name, label, dimension, members: members[dimension].view() });
  }
}

/** The elements of one cell follow one another. A ghost has none. */
function elementsOfCells(
  raw: RawMesh,
  cellCount: number,
): { dimensions: Uint8Array; firsts: Int32Array; counts: Int32Array } {
  const [dimensions, firsts, counts] = [
    new Uint8Array(cellCount),
    new Int32Array(cellCount),
    new Int32Array(cellCount),
  ];
  for (const [dimension, list] of raw.elements.entries()) {
    const labels = list.labels.items;
    for (let position = list.count - 1; position >= 0; position--) {
      const cell = labels[position];
      dimensions[cell] = dimension;
      firsts[cell] = position;
      counts[cell]++;
    }
  }
  return { dimensions, firsts, counts };
}
