import { reportStep } from "../base/progress.ts";
import { multiplicities } from "../fem/approximation.ts";
import { barycentricRows, referenceNodes } from "../fem/basis.ts";
import type { Field } from "../fem/field.ts";
import { isInside } from "../fem/location/closest-point.ts";
import { Evaluator } from "../fem/sampling/evaluator.ts";
import { asScalar, weightedSquares } from "./magnitude.ts";
import { rangeOf } from "./range.ts";

/** The greatest magnitude anywhere. Above degree 1 it may lie between nodes. */
export function supremum(field: Field): number {
  const { mesh, degree, components } = field.space;
  const atNodes = rangeOf(asScalar(field).values);
  let greatest = Math.max(-atNodes.extreme("min"), atNodes.extreme("max"), 0);
  if (degree <= 1 || !Number.isFinite(greatest)) return greatest;
  const evaluator = new Evaluator(field.space, field.values);
  const weights = multiplicities(field.approximation.type);
  const value = new Float64Array(components);
  for (const [block, { shape, count }] of mesh.elements.entries()) {
    const site = { block, element: 0, reference: new Float64Array(3) };
    const magnitude = (): number => {
      evaluator.value(site, value);
      return Math.sqrt(weightedSquares(value, 0, weights));
    };
    const probes = referenceNodes(shape, 2 * degree);
    const rows = Float64Array.from(barycentricRows(shape).flat());
    const moves = movesIn(shape.dimension);
    for (; site.element < count; site.element++) {
      reportStep("searching", site.element, count);
      let [least, best, bestAt] = [Infinity, -1, 0];
      for (let at = 0; at < probes.length; at += 3) {
        for (let c = 0; c < 3; c++) site.reference[c] = probes[at + c];
        const found = magnitude();
        least = Math.min(least, found);
        if (found > best) [best, bestAt] = [found, at];
      }
      // Between probes this close, a polynomial rises by a small part of its variation.
      if (best + (best - least) / 2 <= greatest * (1 + 1e-14)) continue;
      const peak = probes.slice(bestAt, bestAt + 3);
      for (let step = 1 / (4 * degree); step > 1e-8; ) {
        const before = best;
        for (const move of moves) {
          for (let c = 0; c < 3; c++) site.reference[c] = peak[c] + step * move[c];
          const found = isInside(rows, site.reference, 1e-14) ? magnitude() : 0;
          if (found <= best) continue;
          best = found;
          peak.set(site.reference);
        }
        if (best <= before * (1 + 1e-15)) step /= 2;
      }
      greatest = Math.max(greatest, best);
    }
  }
  return greatest;
}

/** Along the axes and the diagonals, so that a search can follow any side. */
function movesIn(dimension: number): number[][] {
  const steps = (axis: number): number[] => (axis < dimension ? [-1, 0, 1] : [0]);
  const all = steps(0).flatMap((x) => steps(1).flatMap((y) => steps(2).map((z) => [x, y, z])));
  return all.filter((move) => move.some(Boolean));
}
