import { positionsByLabel, type RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import type { PieceArray } from "./piece.ts";
import { labelRank } from "./roles.ts";

export const isMask = (array: PieceArray): boolean =>
  array.width === 1 &&
  array.numbers === "bytes" &&
  !array.name.startsWith("vtk") &&
  array.values().every((x) => x === 0 || x === 1);

/** A byte array of 0 and 1 is a domain, as we write them. Failing those, an array of labels gives `unnamedN`. */
export function addDomains(raw: RawMesh, cellData: readonly PieceArray[]): void {
  const masks = cellData.filter(isMask);
  const tags = cellData.filter(({ isTags }) => isTags);
  const labels = cellData.find((array) => labelRank(array) === 2) ?? cellData.find((array) => labelRank(array) === 1);
  for (const array of [masks, tags, labels ? [labels] : []].find(({ length }) => length > 0) ?? []) {
    const values = array.values();
    for (const [dimension, list] of raw.elements.entries()) {
      const groups = positionsByLabel(list.labels.view().map((cell) => values[cell]));
      groups.delete(0);
      for (const [label, members] of [...groups].sort(([a], [b]) => a - b)) {
        if (masks.length > 0) raw.groups.push({ name: array.name, dimension, members, dropIfWhole: false });
        else raw.groups.push({ name: `unnamed${label}`, label, dimension, members, dropIfWhole: !array.isTags });
      }
    }
  }
}
