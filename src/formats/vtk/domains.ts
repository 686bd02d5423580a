import { positionsByLabel, type RawMesh } from "../../mesh/raw-mesh.ts";
import type { VtkArray } from "./piece.ts";

export const isMask = (array: VtkArray): boolean =>
  array.width === 1 &&
  array.numbers === "bytes" &&
  !array.name.startsWith("vtk") &&
  array.values().every((x) => x === 0 || x === 1);

const isLabels = ({ name, width, numbers }: VtkArray): boolean =>
  width === 1 && numbers !== "reals" && /label|material|physical|region|entityids|medit|^ref/i.test(name);

/** A byte array of 0 and 1 is a domain, as we write them. Failing those, an array of labels gives `unnamedN`. */
export function addDomains(raw: RawMesh, cellData: readonly VtkArray[]): void {
  const masks = cellData.filter(isMask);
  const labels = cellData.find(isLabels);
  for (const array of masks.length > 0 || !labels ? masks : [labels]) {
    const values = array.values();
    for (const [dimension, list] of raw.elements.entries()) {
      const groups = positionsByLabel(list.labels.view().map((cell) => values[cell]));
      groups.delete(0);
      for (const [label, members] of [...groups].sort(([a], [b]) => a - b)) {
        const name = masks.length > 0 ? array.name : `unnamed${label}`;
        raw.groups.push({ name, dimension, members, dropIfWhole: masks.length === 0 });
      }
    }
  }
}
