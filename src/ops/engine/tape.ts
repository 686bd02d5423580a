// Turns a graph into a tape for kernels/loops/tape.ts. What is the same for all elements goes into a table with a row for
// each reference point, and what is the same all over an element is computed once for it.
import {
  ACCUMULATE,
  ADD,
  AT_MOST,
  CALL,
  CHOOSE,
  COMBINE,
  COSINE,
  DIVIDE,
  EQUAL,
  EXPONENTIAL,
  INNER,
  LANES,
  LESS,
  MAGNITUDE,
  MULTIPLY,
  ROOT,
  SINE,
  SPREAD,
  SUBTRACT,
} from "../../kernels/loops/tape.ts";
import { OPERATIONS } from "../formula/functions.ts";
import type { Graph, Scalar, Scalars } from "../formula/scalars.ts";
import { rewriter, usesOf } from "../formula/scalars.ts";

const CODES: Record<string, number | undefined> = {
  "+": ADD,
  "-": SUBTRACT,
  "*": MULTIPLY,
  "/": DIVIDE,
  abs: MAGNITUDE,
  sqrt: ROOT,
  "<": LESS,
  "<=": AT_MOST,
  "==": EQUAL,
  "?": CHOOSE,
};
/** These differ from the platform's own in the last place, which no integral shows. */
const SERIES: Record<string, number | undefined> = { exp: EXPONENTIAL, sin: SINE, cos: COSINE };
const [BY_ELEMENT, BY_POINT] = [1, 2];
/** Up to this, a whole power is a product. */
const MOST_FACTORS = 16;

/** The same in fewer kinds of operation. */
function simplified(s: Scalars, roots: readonly Scalar[]): Scalar[] {
  const isTrue = (a: Scalar): Scalar => s.call("-", s.one, s.call("==", a, s.number(0)));
  const power = (a: Scalar, n: number): Scalar => (n === 1 ? a : s.product(power(a, n >> 1), power(a, n - (n >> 1))));
  const forms: Record<string, (a: Scalar, b: Scalar) => Scalar | undefined> = {
    same: (a) => a,
    neg: (a) => s.product(s.number(-1), a),
    sqr: (a) => s.product(a, a),
    fabs: (a) => s.call("abs", a),
    not: (a) => s.call("?", a, s.number(0), s.one),
    ">": (a, b) => s.call("<", b, a),
    ">=": (a, b) => s.call("<=", b, a),
    "!=": (a, b) => s.call("-", s.one, s.call("==", a, b)),
    "&&": (a, b) => s.product(isTrue(a), isTrue(b)),
    "||": (a, b) => isTrue(s.sum([isTrue(a), isTrue(b)])),
    "^": (a, b) =>
      b.kind === "number" && Number.isInteger(b.value) && b.value >= 1 && b.value <= MOST_FACTORS
        ? power(a, b.value)
        : undefined,
  };
  const simplify = rewriter(s, (scalar, copy) => {
    const form = scalar.kind === "call" ? forms[scalar.name === "pow" ? "^" : scalar.name] : undefined;
    const [a, b] = form && scalar.kind === "call" ? scalar.args.map(copy) : [];
    return form?.(a, b);
  });
  return roots.map(simplify);
}

export interface TapeOptions {
  /** Whether each lane has a reference point of its own, in the first three inputs. */
  readonly isScattered?: boolean;
  /** Whether each root is added up over the points, with their weights. */
  readonly isSummed?: boolean;
  /** Whether sin, cos and exp may be off in their last bit, as series that are far quicker. */
  readonly isRough?: boolean;
}

export class Tape {
  readonly code: Int32Array;
  /** Where the part for each batch starts, after the constants, and then the part for each point. */
  readonly batchStart: number;
  readonly pointStart: number;
  /** The register of each root, or of its sum. The sum of magnitudes is in the next. */
  readonly results: number[];
  registerCount: number;
  /** The names of the functions that the caller may have to apply, by the place of their operation. */
  readonly functions = new Map<number, string>();
  /** The first slot is the weight of the point. */
  private readonly slots = new Map<Scalar, number>();
  /** What is the same in all lanes, each after its operands. */
  private readonly uniform: Scalar[] = [];

  constructor({ scalars, roots: given }: Graph, inputCount: number, { isScattered, isSummed, isRough }: TapeOptions) {
    const roots = simplified(scalars, given);
    const all = [...usesOf(roots).keys()].sort((a, b) => a.id - b.id);
    const kinds = new Map<Scalar, number>();
    const kindOf = (scalar: Scalar): number => kinds.get(scalar) ?? 0;
    for (const scalar of all) {
      const own = { input: BY_ELEMENT, coordinate: isScattered ? BY_ELEMENT : BY_POINT }[scalar.kind as string] ?? 0;
      kinds.set(scalar, scalar.kind === "call" ? scalar.args.reduce((sum, arg) => sum | kindOf(arg), 0) : own);
      if (!(kindOf(scalar) & BY_ELEMENT)) this.uniform.push(scalar);
    }
    const isUniform = (scalar: Scalar): boolean => !(kindOf(scalar) & BY_ELEMENT);
    const isCombination = (scalar: Scalar & { kind: "call" }): boolean =>
      scalar.name === "inner" && scalar.args.every((arg, i) => i % 2 === 1 || isUniform(arg));
    const operandsOf = (scalar: Scalar): readonly Scalar[] => {
      if (scalar.kind !== "call" || isUniform(scalar)) return [];
      return isCombination(scalar) ? scalar.args.filter((_, i) => i % 2 === 1) : scalar.args;
    };
    const inRegisters = new Set([...roots, ...all.flatMap(operandsOf)]);
    const isGiven = (scalar: Scalar): boolean => scalar.kind !== "call" && !isUniform(scalar);
    const stageOf = (scalar: Scalar): number => Math.min(kindOf(scalar), 2);
    const order = all
      .filter((scalar) => inRegisters.has(scalar) && !isGiven(scalar))
      .sort((a, b) => stageOf(a) - stageOf(b));

    // A register is free after its last use, unless a later stage, which runs again and again, or the caller needs it.
    const lastUses = new Map<Scalar, Scalar>();
    for (const scalar of order) for (const operand of operandsOf(scalar)) lastUses.set(operand, scalar);
    const [registers, free] = [new Map<Scalar, number>(), [] as number[]];
    this.registerCount = inputCount;
    const fresh = (): number => LANES * this.registerCount++;
    const registerOf = (scalar: Scalar): number =>
      registers.get(scalar) ?? LANES * (scalar.kind === "input" ? scalar.index : (scalar as { axis: number }).axis);
    const code: number[] = [];
    const starts = [0];
    for (const scalar of order) {
      while (starts.length <= stageOf(scalar)) {
        starts.push(code.length);
        free.length = 0;
      }
      const out = free.pop() ?? fresh();
      registers.set(scalar, out);
      if (scalar.kind !== "call" || isUniform(scalar)) code.push(SPREAD, out, 1, this.slotOf(scalar));
      else if (isCombination(scalar))
        code.push(
          COMBINE,
          out,
          scalar.args.length,
          ...scalar.args.map((arg, i) => (i % 2 === 0 ? this.slotOf(arg) : registerOf(arg))),
        );
      else {
        if (scalar.name !== "inner" && CODES[scalar.name] === undefined) this.functions.set(code.length, scalar.name);
        const own =
          scalar.name === "inner" ? INNER : (CODES[scalar.name] ?? (isRough ? SERIES[scalar.name] : undefined));
        code.push(own ?? CALL, out, scalar.args.length, ...scalar.args.map(registerOf));
      }
      for (const operand of new Set(operandsOf(scalar)))
        if (
          lastUses.get(operand) === scalar &&
          registers.has(operand) &&
          stageOf(operand) === stageOf(scalar) &&
          !roots.includes(operand)
        )
          free.push(registerOf(operand));
    }
    [this.batchStart, this.pointStart] = [1, 2].map((stage) => starts[stage] ?? code.length);
    this.results = roots.map((root) => {
      if (!isSummed) return registerOf(root);
      const [sum, magnitudes] = [fresh(), fresh()];
      code.push(ACCUMULATE, sum, 2, registerOf(root), magnitudes);
      return sum;
    });
    this.code = Int32Array.from(code);
  }

  private slotOf(scalar: Scalar): number {
    if (!this.slots.has(scalar)) this.slots.set(scalar, this.slots.size + 1);
    return this.slots.get(scalar) as number;
  }

  get rowLength(): number {
    return this.slots.size + 1;
  }

  private readonly tables = new WeakMap<Float64Array, Float64Array>();

  /** A row of slots for each reference point. */
  tableAt({ points, weights }: { points: Float64Array; weights?: Float64Array }): Float64Array {
    const known = this.tables.get(points);
    if (known) return known;
    const table = new Float64Array((points.length / 3) * this.rowLength);
    const values = new Float64Array((this.uniform.at(-1)?.id ?? 0) + 1);
    const operations = this.uniform.map((scalar) => (scalar.kind === "call" ? OPERATIONS.get(scalar.name) : undefined));
    for (let q = 0; 3 * q < points.length; q++) {
      for (const [i, scalar] of this.uniform.entries()) {
        if (scalar.kind === "call")
          values[scalar.id] =
            operations[i]?.(values[scalar.args[0].id], values[scalar.args[1]?.id]) ?? uniformValue(scalar, values);
        else
          values[scalar.id] =
            scalar.kind === "coordinate" ? points[3 * q + scalar.axis] : (scalar as { value: number }).value;
      }
      table[q * this.rowLength] = weights?.[q] ?? 1;
      for (const [scalar, slot] of this.slots) table[q * this.rowLength + slot] = values[scalar.id];
    }
    this.tables.set(points, table);
    return table;
  }
}

/** Of the operations that take more than two operands. */
function uniformValue({ name, args }: Scalar & { kind: "call" }, values: Float64Array): number {
  const operands = args.map(({ id }) => values[id]);
  if (name === "?") return operands[0] ? operands[1] : operands[2];
  return operands.reduce((sum, x, i) => (i % 2 === 0 ? sum + x * operands[i + 1] : sum), 0);
}
