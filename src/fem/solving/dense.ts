/** The inverse of an n by n matrix, by Gauss-Jordan elimination with partial pivoting. */
export function inverseOf(matrix: Float64Array, n: number): Float64Array {
  const rows = Array.from({ length: n }, (_, i) => {
    const row = new Float64Array(2 * n);
    row.set(matrix.subarray(i * n, (i + 1) * n));
    row[n + i] = 1;
    return row;
  });
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k];
    for (let j = 2 * n - 1; j >= k; j--) pivot[j] /= pivot[k];
    for (const row of rows) {
      const factor = row[k];
      if (row !== pivot && factor !== 0) for (let j = k; j < 2 * n; j++) row[j] -= factor * pivot[j];
    }
  }
  const inverse = new Float64Array(n * n);
  for (const [i, row] of rows.entries()) inverse.set(row.subarray(n), i * n);
  return inverse;
}

/** Of two matrices stored by rows, where the first has `inner` columns. */
export function productOf(a: Float64Array, b: Float64Array, inner: number): Float64Array {
  const [rows, columns] = [a.length / inner, b.length / inner];
  const result = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k];
      if (factor !== 0) for (let j = 0; j < columns; j++) result[i * columns + j] += factor * b[k * columns + j];
    }
  }
  return result;
}

export function transposeOf(matrix: Float64Array, columns: number): Float64Array {
  const rows = matrix.length / columns;
  return matrix.map((_, i) => matrix[(i % rows) * columns + Math.floor(i / rows)]);
}
