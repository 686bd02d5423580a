import { RheokitError } from "../../base/errors.ts";
import { reportProgress } from "../../base/progress.ts";
import { forEachPiece, type Workspace } from "../../kernels/workspace.ts";
import { formatShort } from "../../text/format-real.ts";

const TOLERANCE = 1e-16;
const MAX_ITERATIONS = 5000;
/** How many vectors a solver takes of the matrix's workspace. */
export const SOLVER_VECTORS = 5;

/** As kernels/loops/sparse.ts describes it. */
export interface SymmetricMatrix {
  readonly space: Workspace;
  readonly diagonal: Float64Array;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly entries: Float64Array;
}

/**
 * Conjugate gradients with a symmetric Gauss-Seidel preconditioner, for a positive definite matrix. Scaled to
 * L + I + Lᵀ, Eisenstat's form (I + L)⁻¹ A (I + Lᵀ)⁻¹ costs only two triangular solves a step.
 */
export class Solver {
  private readonly vectors: Float64Array[];

  /** Scales the matrix in place. An empty row gets the solution 0. */
  constructor(private readonly matrix: SymmetricMatrix) {
    const { space, diagonal, starts, columns, entries } = matrix;
    this.overRows((from, to) => space.loops.scaleRows(starts, columns, entries, from, to, diagonal));
    this.vectors = Array.from({ length: SOLVER_VECTORS }, () => space.room(Float64Array, diagonal.length));
  }

  /** Replaces the right-hand side at `offset`, `offset + stride`, ... by the solution. */
  solve(vector: Float64Array, offset: number, stride: number): void {
    const { diagonal: scales } = this.matrix;
    const [solution, , direction] = this.vectors;
    let largest = 0;
    for (let i = 0; i < scales.length; i++)
      largest = Math.max(largest, Math.abs(scales[i] * vector[offset + i * stride]));
    if (largest === 0) return;
    // A power of two keeps squares of very large or small values in range, and costs no digit.
    const unit = 2 ** Math.floor(Math.log2(largest));
    for (let i = 0; i < scales.length; i++) direction[i] = (scales[i] * vector[offset + i * stride]) / unit;
    this.iterate();
    for (let i = 0; i < scales.length; i++) vector[offset + i * stride] = scales[i] * solution[i] * unit;
  }

  /** From the right-hand side in `direction`. */
  private iterate(): void {
    const { space, starts, columns, entries, diagonal } = this.matrix;
    const { loops } = space;
    const [solution, residual, direction, upper, lower] = this.vectors;
    const solveLower = (out: Float64Array): number =>
      this.sumOverRows((from, to, sum) =>
        loops.solveLower(starts, columns, entries, from, to, direction, upper, out, sum),
      );
    const advance = (step: number): number =>
      this.sumOverRows((from, to, sum) => loops.advance(from, to, solution, residual, step, upper, lower, sum));
    const turn = (kept: number): void =>
      this.overRows((from, to) => loops.turn(from, to, direction, residual, kept, upper));
    for (const vector of [solution, upper, lower]) vector.fill(0);
    solveLower(residual);
    const initial = advance(0);
    turn(0);
    for (let iteration = 0, squared = initial; !(squared <= TOLERANCE ** 2 * initial); iteration++) {
      const reached = Math.sqrt(squared / initial);
      if (iteration === MAX_ITERATIONS || !Number.isFinite(reached)) {
        throw new RheokitError(
          `the projection did not reach rounding error: the relative residual is ${formatShort(reached)}`,
        );
      }
      reportProgress("solving", Math.log(reached) / Math.log(TOLERANCE));
      const { length: size } = diagonal;
      this.overRows((from, to) => loops.solveUpper(starts, columns, entries, size - to, size - from, upper));
      const next = advance(squared / solveLower(lower));
      turn(next / squared);
      squared = next;
    }
  }

  private overRows(loop: (from: number, to: number) => void): void {
    forEachPiece(this.matrix.diagonal.length, (first, count) => loop(first, first + count));
  }

  private sumOverRows(loop: (from: number, to: number, sum: number) => number): number {
    let sum = 0;
    this.overRows((from, to) => {
      sum = loop(from, to, sum);
    });
    return sum;
  }
}
