// Scalings that take the largest entries of rows and columns near 1.
import { ScaledMatrix, WEAK } from '../../common/scaled-matrix';
import { Doubles, NONE, Optional } from '../../common/span';
import { scaleFor } from './powers';

/** `max`, without its slow care for NaN. */
// @inline
function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/**
 * A pass of Bunch's (1971) scaling: each row in turn takes the largest scale that keeps its
 * diagonal, and its entries towards the rows scaled so far, near 1 or below. It leaves the rows
 * whose diagonal is less than `strength` times their largest entry, and returns how many. The
 * scales begin as zeros. Ranges must run in order.
 */
export function scaleSymmetric(begin: i32, end: i32, scaled: ScaledMatrix, strength: f64): i32 {
  const { indptr, indices, data } = scaled.matrix;
  const scales = scaled.rowScales;
  let left = 0;
  for (let row = begin; row < end; row++) {
    if (scales[row] !== 0) continue;
    let largest: f64 = 0;
    let diagonalAt = NONE;
    let size: f64 = 0;
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      diagonalAt = select(k, diagonalAt, indices[k] === row);
      largest = larger(largest, abs(data[k]));
      size = larger(size, abs(data[k]) * scales[indices[k]]);
    }
    const diagonal = diagonalAt === NONE ? 0 : abs(data[diagonalAt]);
    if (diagonal < strength * largest) {
      left++;
      continue;
    }
    // The earlier scales are rounded up by as much as 2, which must not count against this one.
    size = max(0.5 * size, sqrt(diagonal));
    scales[row] = scaleFor(size > 0 ? size : sqrt(largest));
    if (diagonal * scales[row] * scales[row] < WEAK) scaled.weakRows++;
  }
  return left;
}

/**
 * Starting from the column scales if there are any yet, scales each row's largest entry to 1, and raises `columnSizes`
 * to the entries of the scaled rows. Ranges must run in order.
 */
export function scaleRows(
  begin: i32,
  end: i32,
  scaled: ScaledMatrix,
  columnScales: Optional<Doubles>,
  columnSizes: Doubles,
): void {
  const { indptr, indices, data } = scaled.matrix;
  const { rowScales } = scaled;
  for (let row = begin; row < end; row++) {
    const last = indptr[row + 1];
    let size: f64 = 0;
    for (let k = indptr[row]; k < last; k++)
      size = larger(size, abs(data[k]) * (columnScales.exists ? columnScales[indices[k]] : 1));
    const scale = scaleFor(size);
    rowScales[row] = scale;
    for (let k = indptr[row]; k < last; k++) {
      columnSizes[indices[k]] = larger(columnSizes[indices[k]], scale * abs(data[k]));
    }
  }
}

/** Scales each column's largest entry to 1. Returns the largest scale. */
export function scaleColumns(
  begin: i32,
  end: i32,
  scaled: ScaledMatrix,
  columnSizes: Doubles,
): f64 {
  const { columnScales } = scaled;
  let largest: f64 = 0;
  for (let j = begin; j < end; j++) {
    columnScales[j] = scaleFor(columnSizes[j]);
    largest = larger(largest, columnScales[j]);
  }
  return largest;
}
