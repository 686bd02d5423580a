// Exodus and others store each component as an array of its own.

import { once } from "../../base/lazy.ts";
import { interleaved } from "./cell-lists.ts";
import type { JoinedArray } from "./joined-arrays.ts";
import type { PieceArray } from "./piece.ts";

const COMPONENT = /^(.*[^_\s])[_\s]([xyz]{1,2}|[XYZ]{1,2})$|^(.+?)([XYZ]{1,2})$/;

/** `disp` for `disp_x` and `disp_y`, and `stress` for `stress_xx` and its kin, unless that name is taken. */
export function composedArrays(arrays: readonly JoinedArray[], taken: readonly string[]): JoinedArray[] {
  const families = new Map<string, Map<string, JoinedArray>>();
  for (const array of arrays.filter(({ width, lattice }) => width === 1 && !lattice)) {
    const [stem, ending] = COMPONENT.exec(array.name)?.slice(1).filter(Boolean) ?? [];
    if (!ending || taken.includes(stem)) continue;
    const key = `${ending.length}${stem}`;
    families.set(key, (families.get(key) ?? new Map()).set(ending.toLowerCase(), array));
  }
  return [...families].flatMap(([key, members]) => {
    const parts = [...members.values()];
    if (!(members.has("x") && members.has("y")) && !(members.has("xx") && members.has("yy"))) return [];
    const values = once(() => interleaved(parts.map((part) => part.values())));
    const hasGaps = parts.some((part) => part.hasGaps);
    return {
      ...parts[0],
      pieces: undefined,
      name: key.slice(1),
      width: parts.length,
      componentNames: [...members.keys()],
      values,
      hasGaps,
    };
  });
}

/** The components that such an array lacks, and that a mesh of that dimension would have. */
export function lackingComponents({ componentNames: names = [] }: PieceArray, dimension: number): string[] {
  const isVector = names[0]?.length === 1;
  const wanted = isVector
    ? ["x", "y", "z"].slice(0, dimension)
    : ["xx", "yy", "zz", "xy", "xz", "yz"].slice(0, dimension < 3 ? 4 : 6);
  return wanted.filter((name) => !names.includes(name) && !names.includes([...name].reverse().join("")));
}
