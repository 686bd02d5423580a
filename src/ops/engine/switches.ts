// A comparison of quantities that vary within an element cuts through it. On either side it is a constant.

import type { Mesh } from "../../mesh/mesh.ts";
import { roundingOf } from "../../text/rounding.ts";
import type { Graph, Scalar } from "../formula/scalars.ts";
import { rewriter, usesOf } from "../formula/scalars.ts";
import { rangeOf } from "../range.ts";
import type { Cells } from "./cells.ts";

/** One such comparison. It holds where its level is negative, and with `holdsAtZero` where that is 0 too. */
export interface Switch {
  readonly comparison: Scalar;
  readonly level: Scalar;
  readonly holdsAtZero: boolean;
  /** Within this of 0, the level is 0 but for the rounding of a file. */
  readonly doubt: number;
  /** Of `abs` and its kin, whose level may be mere rounding. Where it is, nothing is cut. */
  readonly isKink: boolean;
}

/** Each doubles the number of formulas. */
const MOST_SWITCHES = 12;
/** The bit of a mask that leaves a switch as it is. */
export const uncutBit = (index: number): number => 1 << (MOST_SWITCHES + index);
/** Of a number that was computed, as a share of the largest of its kind. */
const COMPUTED = 1e-13;

/** How far rounding may have moved the coordinates and the fields in a scalar: at most, and as a share of their size. */
function doubtsIn(scalar: Scalar, mesh: Mesh): { absolute: number; relative: number; computed: number } {
  const doubts = { absolute: 0, relative: 0, computed: 0 };
  for (const part of usesOf([scalar]).keys()) {
    const table =
      part.kind === "coordinate"
        ? mesh.nodes
        : part.kind === "field" && part.axes.length === 0
          ? part.field.values
          : undefined;
    const size = table ? largestIn(table) : Number(part.kind === "normal");
    const doubt = Math.max(COMPUTED * size, table ? roundingOf(table, size) : 0);
    doubts.absolute = Math.max(doubts.absolute, doubt);
    doubts.computed = Math.max(doubts.computed, COMPUTED * size);
    if (size > 0) doubts.relative = Math.max(doubts.relative, doubt / size);
  }
  return doubts;
}

const sizes = new WeakMap<Float64Array, number>();

function largestIn(table: Float64Array): number {
  const size = sizes.get(table) ?? rangeOf(table).largestMagnitude;
  sizes.set(table, size);
  return size;
}

/** The same condition, with equality that allows for rounding. At nodes, the other comparisons do too. */
export function tolerant({ scalars: s, roots }: Graph, mesh: Mesh, isAtNodes: boolean): Graph {
  const change = rewriter(s, (scalar, copy) => {
    if (
      scalar.kind !== "call" ||
      !(isAtNodes ? ["==", "!=", "<", "<=", ">", ">="] : ["==", "!="]).includes(scalar.name)
    )
      return undefined;
    const [a, b] = scalar.args.map(copy);
    const { absolute, relative } = doubtsIn(scalar, mesh);
    // The doubt of a small value is far less than that of the largest, unless it is a difference of large ones.
    const ofSize = s.product(s.number(2 * relative), s.sum([s.call("abs", a), s.call("abs", b)]));
    const isNear = s.call(
      "<=",
      s.call("abs", s.call("-", a, b)),
      s.sum([ofSize, s.number(Math.min(absolute, (COMPUTED * absolute) / (relative || 1)))]),
    );
    const holdsThere = ["==", "<=", ">="].includes(scalar.name);
    return s.call("?", isNear, s.number(Number(holdsThere)), s.call(scalar.name, a, b));
  });
  return { scalars: s, roots: roots.map(change) };
}

/** The same with its kinks as comparisons, and the comparisons that cut through the cells. */
export function switchesOf(given: Graph, cells: Cells, mesh: Mesh): { graph: Graph; switches: Switch[] } {
  const { scalars: s } = given;
  const varies = (scalar: Scalar): boolean => cells.degreeOf([scalar], false).degree > 0;
  const switches: Switch[] = [];
  const change = rewriter(s, (scalar, copy) => {
    if (scalar.kind !== "call") return undefined;
    const { name, args } = scalar;
    // What is tested for being near stays as it is: it holds on whole cells, or on none.
    if (
      name === "<=" &&
      args[0].kind === "call" &&
      args[0].name === "abs" &&
      args[1].kind === "call" &&
      args[1].name === "+"
    )
      return scalar;
    if (!/^([<>]=?|f?abs|min|max|sign)$/.test(name) || !varies(scalar) || switches.length >= MOST_SWITCHES)
      return undefined;
    const [a, b = s.number(0)] = args.map(copy);
    const isComparison = /^[<>]/.test(name);
    const comparison = s.call(isComparison ? name : "<", a, b);
    if (!switches.some((each) => each.comparison === comparison)) {
      const level = name.startsWith(">") ? s.call("-", b, a) : s.call("-", a, b);
      switches.push({
        comparison,
        level,
        holdsAtZero: name.endsWith("="),
        doubt: doubtsIn(comparison, mesh)[isComparison ? "absolute" : "computed"],
        isKink: !isComparison,
      });
    }
    if (isComparison) return comparison;
    if (name === "sign") return s.call("?", comparison, s.number(-1), s.call("?", a, s.one, a));
    if (name.endsWith("abs")) return s.call("?", comparison, s.call("neg", a), a);
    return name === "min" ? s.call("?", comparison, a, b) : s.call("?", comparison, b, a);
  });
  return { graph: { ...given, roots: given.roots.map(change) }, switches };
}

/** The graph where each switch holds or not, by the bits of `mask`. */
export function switched(graph: Graph, switches: readonly Switch[], mask: number): Graph {
  const { scalars: s } = graph;
  const isFalse = (scalar: Scalar): boolean => scalar.kind === "number" && scalar.value === 0;
  const change = rewriter(s, (scalar, copy) => {
    const bit = switches.findIndex(({ comparison }) => comparison === scalar);
    if (bit >= 0 && !(mask & uncutBit(bit))) return s.number((mask >> bit) & 1);
    return scalar.kind === "call" && scalar.name === "&&" && scalar.args.map(copy).some(isFalse)
      ? s.number(0)
      : undefined;
  });
  return { ...graph, roots: graph.roots.map(change) };
}
