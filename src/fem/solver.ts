import { RheokitError } from "../base/errors.ts";
import { reportProgress } from "../base/progress.ts";
import { formatShort } from "../text/format-real.ts";
import type { SymmetricMatrix } from "./mass-matrix.ts";

const TOLERANCE = 1e-16;
const MAX_ITERATIONS = 5000;

/**
 * Conjugate gradients with a symmetric Gauss-Seidel preconditioner, for a positive definite matrix. Scaled to
 * L + I + Lᵀ, Eisenstat's form (I + L)⁻¹ A (I + Lᵀ)⁻¹ costs only two triangular solves a step.
 */
export class Solver {
  private readonly scales: Float64Array;

  /** Scales the matrix in place. An empty row gets the solution 0. */
  constructor(private readonly matrix: SymmetricMatrix) {
    const { diagonal, starts, columns, entries } = matrix;
    const scales = new Float64Array(diagonal.length);
    for (let i = 0; i < scales.length; i++) {
      scales[i] = diagonal[i] === 0 ? 0 : 1 / Math.sqrt(diagonal[i]);
      for (let k = starts[i]; k < starts[i + 1]; k++) entries[k] *= scales[i] * scales[columns[k]];
    }
    this.scales = scales;
  }

  /** Replaces the right-hand side at `offset`, `offset + stride`, ... by the solution. */
  solve(vector: Float64Array, offset: number, stride: number): void {
    const { scales, matrix } = this;
    const n = scales.length;
    const [solution, residual, direction, upper, lower] = Array.from({ length: 5 }, () => new Float64Array(n));
    let largest = 0;
    for (let i = 0; i < n; i++) largest = Math.max(largest, Math.abs(scales[i] * vector[offset + i * stride]));
    if (largest === 0) return;
    // A power of two keeps squares of very large or small values in range, and costs no digit.
    const unit = 2 ** Math.floor(Math.log2(largest));
    for (let i = 0; i < n; i++) direction[i] = (scales[i] * vector[offset + i * stride]) / unit;
    solveLower(matrix, direction, upper, residual);
    direction.set(residual);
    upper.set(residual);
    const initial = dot(residual, residual);
    let squared = initial;
    for (let iteration = 0; !(squared <= TOLERANCE ** 2 * initial); iteration++) {
      const reached = Math.sqrt(squared / initial);
      if (iteration === MAX_ITERATIONS || !Number.isFinite(reached)) {
        throw new RheokitError(
          `the projection did not reach rounding error: the relative residual is ${formatShort(reached)}`,
        );
      }
      reportProgress("solving", Math.log(reached) / Math.log(TOLERANCE));
      solveUpper(matrix, upper);
      const step = squared / solveLower(matrix, direction, upper, lower);
      const next = advance(solution, residual, step, upper, lower);
      turn(direction, residual, next / squared, upper);
      squared = next;
    }
    for (let i = 0; i < n; i++) vector[offset + i * stride] = scales[i] * solution[i] * unit;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** x = (I + Lᵀ)⁻¹ x */
function solveUpper({ starts, columns, entries }: SymmetricMatrix, x: Float64Array): void {
  for (let i = x.length - 1; i > 0; i--) {
    const known = x[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) x[columns[k]] -= entries[k] * known;
  }
}

/** lower = (I + L)⁻¹ (p - upper). Returns p · (upper + lower). */
function solveLower(matrix: SymmetricMatrix, p: Float64Array, upper: Float64Array, lower: Float64Array): number {
  const { starts, columns, entries } = matrix;
  let curvature = 0;
  for (let i = 0; i < p.length; i++) {
    let x = p[i] - upper[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) x -= entries[k] * lower[columns[k]];
    lower[i] = x;
    curvature += p[i] * (upper[i] + x);
  }
  return curvature;
}

/** Returns the squared norm of the new residual. */
function advance(
  x: Float64Array,
  residual: Float64Array,
  step: number,
  upper: Float64Array,
  lower: Float64Array,
): number {
  let squared = 0;
  for (let i = 0; i < x.length; i++) {
    x[i] += step * upper[i];
    residual[i] -= step * (upper[i] + lower[i]);
    squared += residual[i] * residual[i];
  }
  return squared;
}

function turn(direction: Float64Array, residual: Float64Array, kept: number, copy: Float64Array): void {
  for (let i = 0; i < direction.length; i++) copy[i] = direction[i] = residual[i] + kept * direction[i];
}
