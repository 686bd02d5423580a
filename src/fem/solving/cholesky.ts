/** Replaces the lower triangle of a dense positive definite matrix by its Cholesky factor. */
export function factorize(a: Float64Array, n: number): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[i * n + j];
      for (let k = 0; k < j; k++) sum -= a[i * n + k] * a[j * n + k];
      a[i * n + j] = i === j ? Math.sqrt(sum) : sum / a[j * n + j];
    }
  }
}

/** Replaces the right-hand side at `offset`, `offset + stride`, ... by the solution. */
export function solveFactorized(a: Float64Array, n: number, x: Float64Array, offset: number, stride: number): void {
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) x[offset + i * stride] -= a[i * n + k] * x[offset + k * stride];
    x[offset + i * stride] /= a[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) x[offset + i * stride] -= a[k * n + i] * x[offset + k * stride];
    x[offset + i * stride] /= a[i * n + i];
  }
}
