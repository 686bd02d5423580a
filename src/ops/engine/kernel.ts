import { reportProgress } from "../../base/progress.ts";
import type { Quadrature } from "../../fem/quadrature.ts";
import { newArray } from "../../kernels/heap.ts";
import { LANES } from "../../kernels/loops/tape.ts";
import { STAGE_BYTES, Stage } from "../../kernels/stage.ts";
import { totalOf } from "../../kernels/sum.ts";
import { startTask } from "../../kernels/tasks.ts";
import { repaysOwnCode, Workspace } from "../../kernels/workspace.ts";
import type { Scalar } from "../formula/scalars.ts";
import { usesOf } from "../formula/scalars.ts";
import { type Batches, RUN_BATCHES, type Run } from "./batches.ts";
import { fuse, savingOf } from "./fusing.ts";
import type { CellInputs, Gathered } from "./inputs.ts";
import type { TapeOptions } from "./tape.ts";
import { Tape } from "./tape.ts";

const ONE_POINT = { points: new Float64Array(3) };
/** Of a tape: the length, for one cell, that is worth an item of other work, and that which takes about a millisecond. */
const [LENGTH_OF_ITEM, LENGTH_OF_MILLISECOND] = [64, 2e7];
/** A table outside the heap is copied into it if it has at most this many bytes for each cell in hand. */
const COPIED_EACH = 256;
/** Cells in a run, where the caller does not say. */
const RUN_LENGTH = 16 * LANES;

/** The cells from 0 to `count`. */
export const runsOf = (count: number, length = RUN_LENGTH): Run[] =>
  Array.from({ length: Math.ceil(count / length) }, (_, i) => ({
    first: i * length,
    count: Math.min(length, count - i * length),
    stride: 1,
  }));

interface Request {
  readonly rule: { points: Float64Array; weights?: Float64Array };
  readonly runs: readonly Run[];
  /** The runs count through this list, or else through all the cells. */
  readonly listed?: Int32Array;
  /** A reference point for each that is listed. */
  readonly references?: Float64Array;
  readonly sums?: Float64Array;
  readonly values?: Float64Array;
}

/** A tape for the cells of one block, which are counted within it. */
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

  /** For each listed cell, or each of the first so many, and each of the points in it: a row of the roots. */
  atEach(cells: Int32Array | number, points: Float64Array, out?: Float64Array): Float64Array {
    const [count, listed] = typeof cells === "number" ? [cells] : [cells.length, cells];
    const length = (count * points.length * this.width) / 3;
    const values = out?.subarray(0, length) ?? newArray(Float64Array, length);
    this.run({ rule: { points }, runs: runsOf(count), listed, values });
    return values;
  }

  /** A row of the roots for each cell, at a point of its own. */
  at(cells: Int32Array, references: Float64Array): Float64Array {
    const values = new Float64Array(cells.length * this.width);
    this.run({ rule: ONE_POINT, runs: runsOf(cells.length), listed: cells, references, values });
    return values;
  }

  /** Of a summed tape. For each run: the sum of each root, and then those of their magnitudes. `values` takes each cell's own. */
  sums(runs: readonly Run[], rule: Quadrature, listed?: Int32Array, values?: Float64Array): Float64Array[] {
    const { width } = this;
    const sums = new Float64Array(3 * width * runs.length);
    this.run({ rule, runs, listed, sums, values });
    return runs.map((_, i) => {
      const own = sums.subarray(3 * width * i);
      return new Float64Array(2 * width).map((_, c) => (c < width ? totalOf(own, 2 * c) : own[width + c]));
    });
  }

  /** By the table of a rule: how many cells have had it. */
  private readonly uses = new WeakMap<Float64Array, number>();

  private countUse(table: Float64Array, count: number): number {
    const total = (this.uses.get(table) ?? 0) + count;
    this.uses.set(table, total);
    return total;
  }

  private run({ rule, runs, listed, references, sums, values }: Request): void {
    const { code, batchStart, pointStart, rowLength, registerCount, results, functions } = this.tape;
    const table = this.tape.tableAt(rule);
    const parents = listed ? [...this.parents, listed] : this.parents;
    const place = { size: 1, width: 3, firstRow: 0, depth: parents.length, inputs: Int32Array.of(0, 1, 2) };
    const gathered = references ? [...this.gathered, { ...place, table: references }] : this.gathered;
    const count = runs.reduce((sum, run) => sum + run.count, 0);
    const length = count * (pointStart - batchStart + (table.length / rowLength) * (code.length - pointStart));
    const bytes = 8 * LANES * registerCount + code.byteLength + table.byteLength + STAGE_BYTES;
    Workspace.borrow(length / LENGTH_OF_ITEM, bytes, (space) => {
      const stage = new Stage(space, COPIED_EACH * count);
      const batches: Batches = {
        ...{ batchStart, pointStart, rowLength, registerCount, results, functions, runs },
        ...{ code: space.input(code), table: space.input(table) },
        ...{ sums: sums && stage.result(sums), values: values && stage.result(values) },
        parents: parents.map((own) => stage.input(own)),
        gathered: gathered.map((own) => ({
          ...own,
          table: stage.input(own.table),
          rows: own.rows && stage.input(own.rows),
        })),
      };
      const isFusable = space.isShared && repaysOwnCode(this.countUse(table, count) * savingOf(batches));
      const fused = isFusable ? fuse(batches, space) : undefined;
      startTask(RUN_BATCHES, { ...batches, fused }, space, {
        parts: runs.length,
        milliseconds: stage.hasAll ? length / LENGTH_OF_MILLISECOND : undefined,
        onPart: sums && ((part) => reportProgress("integrating", part / runs.length)),
      })();
      stage.deliver();
    });
  }
}
