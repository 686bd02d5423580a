import { RheokitError } from "./errors.ts";

export const limits = {
  /** Nodes, elements or values held in memory. Eight vertices an element still fit a 32-bit offset. */
  entities: 250_000_000,
  /** Equispaced nodes lose about a digit every three degrees, so little is left of a double beyond this. */
  degree: 20,
  /** In one element of a projection, whose work grows as their cube. P9 on a hexahedron has this many. */
  projectedNodes: 1000,
  subdivision: 100,
  /** Of a rule that is chosen for an integrand. */
  quadratureDegree: 100,
  tokenBytes: 4096,
  /** Of brackets and operators, in formulas and in product spaces. */
  nesting: 500,
  /** Of files that refer to files. */
  references: 32,
  imageSide: 8192,
  /** Of an array that is read as a scalar for each. */
  columns: 10_000,
  inflatedBytes: 2 ** 40,
} as const;

export function checkEntityCount(count: number, what: string): void {
  if (count > limits.entities) throw new RheokitError(`${count} ${what} are more than the limit of ${limits.entities}`);
}
