import { reportStep } from "../base/progress.ts";
import { multiplicities } from "../fem/approximation.ts";
import { barycentricRows, referenceNodes, tabulate } from "../fem/basis.ts";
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
    const boundOn = upperBounds(field, block, probes);
    for (; site.element < count; site.element++) {
      reportStep("searching", site.element, count);
      if (boundOn(site.element) <= greatest * (1 + 1e-14)) continue;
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

/** The Lebesgue constant is at most this many times its greatest value at the probes. */
const BETWEEN_PROBES = 1.5;

/** For an element of the block, from its nodes alone: a bound on the magnitude, which spares the search of nearly all. */
function upperBounds(
  { space, values, approximation }: Field,
  block: number,
  probes: Float64Array,
): (element: number) => number {
  const { mesh, degree, components } = space;
  const [nodes, weights] = [space.numbering.ofElements[block], multiplicities(approximation.type)];
  const size = nodes.length / mesh.elements[block].count;
  const basis = tabulate(mesh.elements[block].shape, degree, probes);
  let lebesgue = 1;
  for (let at = 0; at < basis.length; at += size)
    lebesgue = Math.max(
      lebesgue,
      basis.subarray(at, at + size).reduce((sum, x) => sum + Math.abs(x), 0),
    );
  return (element) => {
    const first = nodes[element * size] * components;
    let farthest = 0;
    for (let n = element * size + 1; n < (element + 1) * size; n++) {
      let squares = 0;
      for (let c = 0; c < components; c++)
        squares += weights[c] * (values[nodes[n] * components + c] - values[first + c]) ** 2;
      farthest = Math.max(farthest, squares);
    }
    return Math.sqrt(weightedSquares(values, first, weights)) + BETWEEN_PROBES * lebesgue * Math.sqrt(farthest);
  };
}

/** Along the axes and the diagonals, so that a search can follow any side. */
function movesIn(dimension: number): number[][] {
  const steps = (axis: number): number[] => (axis < dimension ? [-1, 0, 1] : [0]);
  const all = steps(0).flatMap((x) => steps(1).flatMap((y) => steps(2).map((z) => [x, y, z])));
  return all.filter((move) => move.some(Boolean));
}
