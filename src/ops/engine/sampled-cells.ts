// What the engine cannot take goes point by point: a field of another mesh, or one with its own values on a domain.

import { ElementMap } from "../../fem/geometry/element-map.ts";
import type { SamplingOptions } from "../../fem/sampling/sampler.ts";
import { Sampler } from "../../fem/sampling/sampler.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Degree } from "../formula/degrees.ts";
import { followsGeometry } from "../formula/degrees.ts";
import { fillerOf } from "../formula/program.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { ContourHost } from "../regions/contour-host.ts";
import type { CellFunction, Cells } from "./cells.ts";
import { degreeWithin, pointwise } from "./cells.ts";

/** The cells of a block of a mesh or of its host, or those that are listed. */
export function sampledCells(
  parent: Mesh,
  block: number,
  options: SamplingOptions,
  listed?: Int32Array,
): Cells & { finish(): void } {
  const { host } = options;
  const mesh = host?.mesh ?? parent;
  const { shape, count } = mesh.elements[block];
  const samplers: Sampler[] = [];
  const degreeIn = (roots: readonly Scalar[], isIntegrand: boolean): Degree => {
    const all = parent.elements.map((_, b) =>
      degreeWithin(parent, b, host ? shape : parent.elements[block].shape, roots, isIntegrand),
    );
    const degree = Math.max(...all.map((each) => each.degree));
    const isBent = host instanceof ContourHost && !host.isFlat && (isIntegrand || degree > 0 || followsGeometry(roots));
    return { degree: isBent ? degree + 2 : degree, isPolynomial: !isBent && all.every((each) => each.isPolynomial) };
  };
  return {
    shape,
    count: listed?.length ?? count,

    degreeOf: degreeIn,
    functionOf({ roots }: Graph, isIntegrand: boolean): CellFunction {
      const width = roots.length;
      const sampler = new Sampler({ width, fill: fillerOf(roots) }, mesh, options);
      samplers.push(sampler);
      const map = new ElementMap(mesh, block);
      return pointwise(width, (cells, references) => {
        const out = new Float64Array(cells.length * width);
        for (const [i, cell] of cells.entries()) {
          map.select(listed?.[cell] ?? cell);
          map.moveTo(references, 3 * i);
          const value = sampler.at(map);
          const factor = isIntegrand ? (sampler.visit.density ?? map.density()) : 1;
          for (let c = 0; c < width && factor !== 0; c++) out[i * width + c] = factor * value[c];
        }
        return out;
      });
    },
    finish(): void {
      for (const sampler of samplers) sampler.finish();
    },
  };
}
