import { counted, RheokitError } from "../base/errors.ts";
import { sideUses } from "../mesh/connectivity/adjacency.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { elementMeasures } from "./mesh-measures.ts";
import { elementQualities, FLAT_QUALITY } from "./quality.ts";

/** What is wrong with a mesh, one sentence for each kind of fault. Empty if it is sound. */
export function checkMesh(mesh: Mesh): string[] {
  const faults: string[] = [];
  const report = (
    items: Float64Array | Int32Array,
    isWrong: (x: number) => boolean,
    noun: string,
    fault: string,
  ): void => {
    const wrong: number[] = [];
    for (let i = 0; i < items.length; i++) if (isWrong(items[i])) wrong.push(i);
    const listed = `${wrong.slice(0, 5).join(", ")}${wrong.length > 5 ? ", ..." : ""}`;
    if (wrong.length > 0) faults.push(`${counted(wrong.length, noun)} ${fault}: ${listed}`);
  };
  const measures = elementMeasures(mesh, true);
  report(measures, (x) => x < 0, "element", "with inverted orientation");
  const folds = elementQualities(mesh).map((quality, e) => (measures[e] < 0 ? 0 : quality));
  report(folds, (x) => x < -FLAT_QUALITY, "element", "with a fold, inverted in part");
  report(measures, (x) => x === 0, "element", "of zero measure");
  report(measures, (x) => !Number.isFinite(x), "element", "with a coordinate that is not finite");
  for (let dimension = 1; dimension < mesh.elementDimension; dimension++) {
    try {
      mesh.connectivity(dimension);
    } catch (error) {
      if (!(error instanceof RheokitError)) throw error;
      return [...faults, error.message];
    }
  }
  // Curves and surfaces may branch.
  if (mesh.elementDimension === mesh.dimension)
    report(sideUses(mesh).uses, (uses) => uses > 2, "side", "shared by over two elements");
  return faults;
}
