import type { Quadrature } from "../../fem/quadrature.ts";
import { LANE_GROUP } from "../../kernels/loops/tape.ts";
import { totalOf } from "../../kernels/sum.ts";
import { Workspace } from "../../kernels/workspace.ts";
import type { Scalar } from "../formula/scalars.ts";
import { usesOf } from "../formula/scalars.ts";
import type { CellInputs, Gathered } from "./inputs.ts";
import type { TapeOptions } from "./tape.ts";
import { LANES, Tape } from "./tape.ts";

const ONE_POINT = { points: new Float64Array(3) };
/** Lanes times operations that are worth an item of other work. */
const OPERATIONS_IN_ITEM = 64;

/** A tape at work on batches of the elements of one block. Elements are counted within the block. */
export class Kernel {
  private readonly tape: Tape;
  private readonly gathered: readonly Gathered[];
  private readonly parents: readonly Int32Array[];
  readonly width: number;

  constructor({ inputs }: { inputs: CellInputs }, roots: readonly Scalar[], options: TapeOptions = {}) {
    this.tape = new Tape({ scalars: inputs.scalars, roots }, inputs.count, options);
    const used = new Set([...usesOf(roots).keys()].flatMap((scalar) => (scalar.kind === "input" ? scalar.index : [])));
    this.gathered = inputs.gathered
      .map((source) => ({ ...source, inputs: source.inputs.map((input) => (used.has(input) ? input : -1)) }))
      .filter((source) => source.inputs.some((input) => input >= 0));
    this.parents = [...inputs.parents];
    this.width = roots.length;
  }

  /**
   * Goes through the elements a batch at a time. `visit` gets the registers, with the inputs gathered, and a function that
   * runs the tape: for the batch without a point, or for one point of one of the rules.
   */
  private inBatches(
    elements: Int32Array,
    rules: readonly { points: Float64Array; weights?: Float64Array }[],
    visit: (
      registers: Float64Array,
      first: number,
      count: number,
      run: (rule?: number, point?: number) => void,
      space: Workspace,
    ) => void,
  ): void {
    const { tape } = this;
    const given = rules.map((rule) => tape.tableAt(rule));
    const pointCount = rules.reduce((sum, { points }) => sum + points.length / 3, 0);
    const bytes =
      8 * LANES * tape.registerCount + tape.code.byteLength + given.reduce((sum, table) => sum + table.byteLength, 0);
    Workspace.borrow((elements.length * pointCount * tape.code.length) / OPERATIONS_IN_ITEM, bytes, (space) => {
      const [code, tables] = [space.input(tape.code), given.map((table) => space.input(table))];
      const registers = space.zeros(Float64Array, LANES * tape.registerCount);
      let lanes = LANES;
      const runPart = (from: number, to: number, table: Float64Array, row: number): void => {
        for (let at = from; at < to; at += 3 + code[at + 2]) {
          at = space.loops.runTape(code, at, to, registers, table, row, lanes);
          if (at < to)
            applyFunction(tape.functions.get(at) as (a: number, b: number) => number, code, at, registers, lanes);
          else break;
        }
      };
      const run = (rule?: number, point = 0): void =>
        rule === undefined
          ? runPart(tape.batchStart, tape.pointStart, tables[0], 0)
          : runPart(tape.pointStart, code.length, tables[rule], point * tape.rowLength);
      runPart(0, tape.batchStart, tables[0], 0);
      for (let first = 0; first < elements.length; first += LANES) {
        const count = Math.min(LANES, elements.length - first);
        lanes = LANE_GROUP * Math.ceil(count / LANE_GROUP);
        const { parents } = this;
        copyCells(elements, first, count, batches[parents.length]);
        for (let depth = parents.length; depth > 0; depth--)
          findParents(parents[depth - 1], batches[depth], count, batches[depth - 1]);
        for (const source of this.gathered) gather(source, batches[source.depth], count, registers);
        visit(registers, first, count, run, space);
      }
    });
  }

  /** For each element, and each of the points in it: a row of the roots. */
  atEach(
    elements: Int32Array,
    points: Float64Array,
    out: Float64Array = new Float64Array((elements.length * points.length * this.width) / 3),
  ): Float64Array {
    const [size, { width }] = [points.length / 3, this];
    this.inBatches(elements, [{ points }], (registers, first, count, run) => {
      run();
      for (let q = 0; q < size; q++) {
        run(0, q);
        for (let c = 0; c < width; c++)
          copyOut(registers, this.tape.results[c], count, out, (first * size + q) * width + c, size * width);
      }
    });
    return out;
  }

  /** A row of the roots for each element, at a point of its own. */
  at(elements: Int32Array, references: Float64Array): Float64Array {
    const { width } = this;
    const out = new Float64Array(elements.length * width);
    this.inBatches(elements, [ONE_POINT], (registers, first, count, run) => {
      for (let c = 0; c < 3; c++)
        for (let i = 0; i < count; i++) registers[c * LANES + i] = references[(first + i) * 3 + c];
      run();
      for (let c = 0; c < width; c++) copyOut(registers, this.tape.results[c], count, out, first * width + c, width);
    });
    return out;
  }

  /** Of a summed tape: for each root its sum over all the elements, and then those of their magnitudes. With `each`, the first root's over each element too. */
  sums(elements: Int32Array, rule: Quadrature, each?: Float64Array): Float64Array {
    const {
      width,
      tape: { results },
    } = this;
    const totals = new Float64Array(3 * width);
    let own: Float64Array | undefined;
    this.inBatches(elements, [rule], (registers, first, count, run, space) => {
      own ??= space.zeros(Float64Array, 3 * width);
      for (const result of results) registers.fill(0, result, result + 2 * LANES);
      run();
      for (let q = 0; q < rule.weights.length; q++) run(0, q);
      for (let c = 0; c < width; c++)
        space.loops.addTerms(own, 2 * c, 2 * width + c, registers, results[c], results[c] + LANES, count);
      if (first + count === elements.length) totals.set(own);
      each?.set(registers.subarray(results[0], results[0] + count), first);
    });
    return Float64Array.from({ length: 2 * width }, (_, c) => (c < width ? totalOf(totals, 2 * c) : totals[width + c]));
  }
}

/** The cells in hand, at each depth: elements, those of a domain, cells of a surface, and parts of them. */
const batches = Array.from({ length: 4 }, () => new Int32Array(LANES));

function copyCells(cells: Int32Array, first: number, count: number, out: Int32Array): void {
  for (let i = 0; i < count; i++) out[i] = cells[first + i];
}

function findParents(parents: Int32Array, cells: Int32Array, count: number, out: Int32Array): void {
  for (let i = 0; i < count; i++) out[i] = parents[cells[i]];
}

function gather(
  { table, width, size, rows, firstRow, inputs }: Gathered,
  batch: Int32Array,
  count: number,
  registers: Float64Array,
): void {
  // A scalar on four nodes is the other common case, and one pass over its rows serves all its nodes.
  if (rows && width === 1 && size === 4 && inputs.every((input, n) => input === inputs[0] + n)) {
    gatherFour(table, rows, batch, count, registers, LANES * inputs[0]);
    return;
  }
  for (let n = 0; n < size; n++) {
    const at = n * width;
    // Points and vectors are most of the work, and one row serves their three columns.
    if (rows && width === 3 && inputs[at] >= 0 && inputs[at + 1] >= 0 && inputs[at + 2] >= 0) {
      gatherThree(
        table,
        rows,
        batch,
        size,
        n,
        count,
        registers,
        LANES * inputs[at],
        LANES * inputs[at + 1],
        LANES * inputs[at + 2],
      );
      continue;
    }
    for (let column = 0; column < width; column++) {
      const out = LANES * inputs[at + column];
      if (out < 0) continue;
      if (rows)
        for (let i = 0; i < count; i++)
          registers[(out + i) | 0] = table[(Math.imul(rows[(Math.imul(batch[i], size) + n) | 0], width) + column) | 0];
      else
        for (let i = 0; i < count; i++) registers[out + i] = table[(firstRow + batch[i] * size + n) * width + column];
    }
  }
}

function gatherThree(
  table: Float64Array,
  rows: Int32Array,
  batch: Int32Array,
  size: number,
  n: number,
  count: number,
  registers: Float64Array,
  a: number,
  b: number,
  c: number,
): void {
  for (let i = 0; i < count; i++) {
    const at = Math.imul(3, rows[(Math.imul(batch[i], size) + n) | 0]);
    registers[(a + i) | 0] = table[at];
    registers[(b + i) | 0] = table[(at + 1) | 0];
    registers[(c + i) | 0] = table[(at + 2) | 0];
  }
}

function gatherFour(
  table: Float64Array,
  rows: Int32Array,
  batch: Int32Array,
  count: number,
  registers: Float64Array,
  out: number,
): void {
  for (let i = 0; i < count; i++) {
    const at = batch[i] << 2;
    registers[(out + i) | 0] = table[rows[at]];
    registers[(out + i + LANES) | 0] = table[rows[(at + 1) | 0]];
    registers[(out + i + 2 * LANES) | 0] = table[rows[(at + 2) | 0]];
    registers[(out + i + 3 * LANES) | 0] = table[rows[(at + 3) | 0]];
  }
}

function copyOut(
  registers: Float64Array,
  from: number,
  count: number,
  out: Float64Array,
  start: number,
  stride: number,
): void {
  for (let i = 0; i < count; i++) out[start + i * stride] = registers[from + i];
}

function applyFunction(
  apply: (a: number, b: number) => number,
  code: Int32Array,
  at: number,
  registers: Float64Array,
  lanes: number,
): void {
  const [out, a, b] = [code[at + 1], code[at + 3], code[at + 2 + code[at + 2]]];
  for (let i = 0; i < lanes; i++) registers[out + i] = apply(registers[a + i], registers[b + i]);
}
