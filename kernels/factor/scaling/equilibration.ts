import { ScaledMatrix } from '../../common/scaled-matrix';
import { Csr, Doubles } from '../../common/span';
import { scaleFor } from './powers';

function largestInRow(matrix: Csr, row: i32): f64 {
  let largest: f64 = 0;
  for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
    largest = max(largest, abs(matrix.data[k]));
  }
  return largest;
}

/**
 * Bunch's (1971) scaling: each row in turn takes the largest scale that keeps its diagonal, and its
 * entries towards earlier rows, near 1 or below. Rows with a strong diagonal go first, so that the
 * definite block of a saddle point gets a unit diagonal. The scales arrive as zeros.
 */
export function scaleSymmetric(scaled: ScaledMatrix): void {
  const matrix = scaled.matrix;
  const scales = scaled.rowScales;
  for (let pass = 0, strength: f64 = 1e-2; pass < 6; pass++, strength *= 1e-4) {
    for (let row = 0; row < matrix.rows; row++) {
      if (scales[row] !== 0) continue;
      const largest = largestInRow(matrix, row);
      if (largest === 0) continue;
      let diagonal: f64 = 0;
      let size: f64 = 0;
      for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
        if (matrix.indices[k] === row) diagonal = abs(matrix.data[k]);
        size = max(size, abs(matrix.data[k]) * scales[matrix.indices[k]]);
      }
      if (pass < 5 && diagonal <= strength * largest) continue;
      // The earlier scales are rounded up by as much as 2, which must not count against this one.
      size = max(0.5 * size, sqrt(diagonal));
      scales[row] = scaleFor(size > 0 ? size : sqrt(largest));
    }
  }
}

/** Starting from the column scales, scales each row's largest entry to 1, and then each column's. */
export function equilibrate(scaled: ScaledMatrix, columnSizes: Doubles): void {
  const matrix = scaled.matrix;

  columnSizes.fill(0, matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    const end = matrix.indptr[row + 1];
    let size: f64 = 0;
    for (let k = matrix.indptr[row]; k < end; k++) {
      size = max(size, abs(matrix.data[k]) * scaled.columnScales[matrix.indices[k]]);
    }
    const scale = largestInRow(matrix, row) > 0 ? scaleFor(size) : 0;
    scaled.rowScales[row] = scale;
    for (let k = matrix.indptr[row]; k < end; k++) {
      const column = matrix.indices[k];
      columnSizes[column] = max(columnSizes[column], scale * abs(matrix.data[k]));
    }
  }
  for (let j = 0; j < matrix.rows; j++) scaled.columnScales[j] = scaleFor(columnSizes[j]);
}
