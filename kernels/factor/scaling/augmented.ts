import { ScaledMatrix } from '../../common/scaled-matrix';
import { Csr, openBuckets } from '../../common/span';

function append(target: Csr, fills: bool, row: i32, column: i32, value: f64): void {
  const slot = target.indptr[row + 1]++;
  if (!fills) return;
  target.indices[slot] = column;
  target.data[slot] = value;
}

/** Writes [δI B; Bᵀ -δI], where B is the matrix with its rows scaled. `indptr` arrives as zeros. */
export function buildAugmented(scaled: ScaledMatrix, delta: f64, target: Csr): void {
  const matrix = scaled.matrix;
  const n = matrix.rows;
  for (let pass = 0; pass < 2; pass++) {
    const fills = pass === 1;
    if (fills) openBuckets(target.indptr, 2 * n);
    for (let row = 0; row < n; row++) {
      append(target, fills, row, row, delta);
      append(target, fills, n + row, n + row, -delta);
      for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
        const value = scaled.rowScales[row] * matrix.data[k];
        append(target, fills, row, n + matrix.indices[k], value);
        append(target, fills, n + matrix.indices[k], row, value);
      }
    }
  }
}
