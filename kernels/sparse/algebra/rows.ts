// What both coarsenings need to know of a row.
import { Csr } from '../../common/span';

/** A row whose other entries sum to less than this share of its diagonal is left to the smoother. */
export const DOMINANCE: f64 = 0.2;

export function entryOf(row: i32, column: i32, A: Csr): f64 {
  const { indptr, indices, data } = A;
  const last = indptr[row + 1];
  for (let k = indptr[row]; k < last; k++) {
    if (indices[k] === column) return data[k];
  }
  return 0;
}

// @inline
export function diagonalOf(row: i32, A: Csr): f64 {
  return entryOf(row, row, A);
}

/**
 * The row's strongest coupling: its largest entry of the sign opposite to the diagonal's, with that
 * sign. So an entry's strength is its ratio to this. It is 0 for a row that the smoother can solve.
 */
// @inline
export function strongestCoupling(row: i32, A: Csr): f64 {
  const { indptr, indices, data } = A;
  let diagonal: f64 = 0;
  let total: f64 = 0;
  // The lanes hold the largest a and the largest -a.
  let extremes = f64x2.splat(0);
  const last = indptr[row + 1];
  for (let k = indptr[row]; k < last; k++) {
    const value = data[k];
    if (indices[k] === row) {
      diagonal = value;
    } else {
      total += abs(value);
      extremes = f64x2.pmax(extremes, f64x2(value, -value));
    }
  }
  if (total <= DOMINANCE * abs(diagonal)) return 0;
  return diagonal < 0 ? f64x2.extract_lane(extremes, 0) : -f64x2.extract_lane(extremes, 1);
}
