// A tape at work on runs of cells, a batch at a time. Any thread can do a run.

import { LANE_GROUP, LANES } from "../../kernels/loops/tape.ts";
import type { Task } from "../../kernels/tasks.ts";
import type { Linkable } from "../../kernels/webassembly.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { OPERATIONS } from "../formula/functions.ts";
import type { Gathered } from "./inputs.ts";
import type { Tape } from "./tape.ts";

/** `count` cells from `first` on, `stride` apart. */
export interface Run {
  readonly first: number;
  readonly count: number;
  readonly stride: number;
}

export interface Batches
  extends Pick<Tape, "code" | "batchStart" | "pointStart" | "rowLength" | "registerCount" | "results" | "functions"> {
  /** A row of slots for each point. */
  readonly table: Float64Array;
  readonly gathered: readonly Gathered[];
  /** The runs count the cells of the last depth. */
  readonly parents: readonly Int32Array[];
  readonly runs: readonly Run[];
  /** Of a summed tape. For each run: a compensated sum of each result, and then the sum of each one's magnitude. */
  readonly sums?: Float64Array;
  /** For each cell: a row of the results at each point, or one of their sums. */
  readonly values?: Float64Array;
  /** The tape and its gathering as one function. */
  readonly fused?: Linkable;
}

/** In the list of addresses that a fused function takes. Each source has those of its table, its rows and its cells. */
export const [REGISTERS_AT, TABLE_AT, FIRST_SOURCE, ADDRESSES_EACH] = [0, 1, 2, 3];

/** A fused function leaves the results of all points, in registers beyond the tape's own. */
export const stashOf = ({ registerCount, results }: Batches, point: number, c: number): number =>
  LANES * (registerCount + point * results.length + c);

/** A fused function gathers these itself, and finds the inputs of the others in their registers. */
export const isWithin = ({ table, rows }: Gathered, space: Workspace): boolean =>
  space.reaches(table) && (!rows || space.reaches(rows));

/** The cells of a batch at each depth, and a function that finds them. */
function finder(
  { parents }: Batches,
  space: Workspace,
): { cells: Int32Array[]; find(first: number, stride: number, count: number, lanes: number): void } {
  const cells = Array.from({ length: parents.length + 1 }, () => space.room(Int32Array, LANES));
  const list = space.bound("listCells", cells[parents.length]);
  const steps = parents.map((own, depth) => space.bound("findParents", own, cells[depth + 1], cells[depth]));
  const find = (first: number, stride: number, count: number, lanes: number): void => {
    list(first, stride, count, lanes);
    for (let depth = steps.length - 1; depth >= 0; depth--) steps[depth](lanes);
  };
  return { cells, find };
}

/** For each source: a function that brings its inputs to their registers. */
function gatherers(
  { gathered }: Batches,
  cells: Int32Array[],
  registers: Float64Array,
  space: Workspace,
): ((lanes: number) => void)[] {
  return gathered.map(({ table, width, size, rows, firstRow, depth, inputs }) => {
    const places = space.input(inputs.map((input) => LANES * input));
    return rows
      ? space.bound("gatherNodes", table, width, rows, size, cells[depth], places, registers)
      : space.bound("gatherOwn", table, firstRow * width, size * width, cells[depth], places, registers);
  });
}

/** Returns a function that does a whole batch, or returns 0 if it cannot. */
function fusedFunction(
  { fused, table, gathered }: Batches,
  cells: Int32Array[],
  registers: Float64Array,
  space: Workspace,
): ((lanes: number) => number) | undefined {
  const run = fused && space.link(fused);
  if (!run) return undefined;
  const sources = gathered.flatMap(({ table: own, width, rows, firstRow, depth }) => [
    own.byteOffset + (rows ? 0 : 8 * firstRow * width),
    rows?.byteOffset ?? 0,
    cells[depth].byteOffset,
  ]);
  const addresses = space.input(Int32Array.from([registers.byteOffset, table.byteOffset, ...sources]));
  return run.bind(undefined, addresses.byteOffset);
}

/** Returns a function that runs a stretch of the tape, with the slots from `row` on. */
function player(
  batches: Batches,
  registers: Float64Array,
  space: Workspace,
): (from: number, to: number, row: number, lanes: number) => void {
  const { code, table } = batches;
  const runTape = space.bound("runTape", code, registers, table);
  return (from, to, row, lanes) => {
    for (let at = runTape(from, to, row, lanes); at < to; at = runTape(at + 3 + code[at + 2], to, row, lanes))
      applyFunction(batches.functions.get(at) as string, code, at, registers, lanes);
  };
}

function applyFunction(name: string, code: Int32Array, at: number, registers: Float64Array, lanes: number): void {
  const apply = OPERATIONS.get(name) ?? (() => NaN);
  const [out, a, b] = [code[at + 1], code[at + 3], code[at + 2 + code[at + 2]]];
  for (let i = 0; i < lanes; i++) registers[out + i] = apply(registers[a + i], registers[b + i]);
}

export const RUN_BATCHES: Task<Batches> = {
  name: "run batches",
  prepare(batches: Batches, space: Workspace): (part: number) => void {
    const { code, batchStart, pointStart, rowLength, results, table, runs, sums, values } = batches;
    const [width, pointCount] = [results.length, table.length / rowLength];
    const registers = space.room(Float64Array, stashOf(batches, batches.fused && !sums ? pointCount : 0, 0));
    const { cells, find } = finder(batches, space);
    const [gathers, play] = [gatherers(batches, cells, registers, space), player(batches, registers, space)];
    const [within, outside] = [true, false].map((kind) =>
      gathers.filter((_, s) => isWithin(batches.gathered[s], space) === kind),
    );
    const doAtOnce = fusedFunction(batches, cells, registers, space);
    const addTerms = sums && space.bound("addTerms", sums, registers);
    const copyOut = values && space.bound("copyOut", registers, values);
    const rowsEach = sums ? 1 : pointCount;
    const copyRows = (first: number, point: number, count: number, isStashed: boolean): void => {
      for (let c = 0; copyOut && c < width; c++) {
        const from = isStashed ? stashOf(batches, point, c) : results[c];
        copyOut(from, (first * rowsEach + point) * width + c, rowsEach * width, count);
      }
    };
    const interpret = (first: number, count: number, lanes: number): void => {
      for (const gather of within) gather(lanes);
      play(batchStart, pointStart, 0, lanes);
      for (let q = 0; q < pointCount; q++) {
        play(pointStart, code.length, q * rowLength, lanes);
        if (!sums) copyRows(first, q, count, false);
      }
    };
    play(0, batchStart, 0, LANES);
    return (part) => {
      const run = runs[part];
      const at = 3 * width * part;
      sums?.fill(0, at, at + 3 * width);
      for (let done = 0; done < run.count; done += LANES) {
        const count = Math.min(LANES, run.count - done);
        const first = run.first + done * run.stride;
        const lanes = LANE_GROUP * Math.ceil(count / LANE_GROUP);
        find(first, run.stride, count, lanes);
        for (let s = 0; s < outside.length; s++) outside[s](lanes);
        if (!doAtOnce?.(lanes)) interpret(first, count, lanes);
        else for (let q = 0; q < pointCount && !sums; q++) copyRows(first, q, count, true);
        if (!addTerms) continue;
        for (let c = 0; c < width; c++) addTerms(at + 2 * c, at + 2 * width + c, results[c], results[c] + LANES, count);
        copyRows(first, 0, count, false);
      }
    };
  },
};
