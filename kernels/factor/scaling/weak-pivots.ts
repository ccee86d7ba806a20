import { ScaledMatrix } from '../../common/scaled-matrix';
import { Csr, Ints, NONE } from '../../common/span';

/** A scaled diagonal entry below this is no pivot until a neighbour's elimination adds to it. */
const WEAK: f64 = 1e-3;
/** A neighbour adds enough if its entry is at least this share of the row's largest. */
const STRONG: f64 = 0.1;
const STRONG_ROW = -2;
const WEAK_ROW = -3;
const MOVED_ROW = -4;

export function countOffDiagonal(matrix: Csr): i32 {
  let count = 0;
  for (let row = 0; row < matrix.rows; row++) {
    for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
      if (matrix.indices[k] !== row) count++;
    }
  }
  return count;
}

/**
 * Gives each row with a weak diagonal, such as a constraint, a neighbour of its own with a strong
 * one, and moves it behind that neighbour in the order if it is not yet. Pivots would otherwise be
 * delayed, and the fill would outgrow its prediction. The rows must not be permuted. `scratch` holds
 * two integers a row.
 */
export function postponeWeakPivots(scaled: ScaledMatrix, order: Ints, scratch: Ints): void {
  const matrix = scaled.matrix;
  const n = matrix.rows;
  const places = scratch;
  // One of the three marks, or for a strong row that is taken, its weak row.
  const states = places.from(n);
  for (let place = 0; place < n; place++) places[order[place]] = place;
  for (let row = 0; row < n; row++) {
    states[row] = WEAK_ROW;
    for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
      if (matrix.indices[k] === row && abs(scaled.entry(row, k)) >= WEAK) states[row] = STRONG_ROW;
    }
  }
  for (let place = 0; place < n; place++) {
    const row = order[place];
    if (states[row] !== WEAK_ROW) continue;
    const end = matrix.indptr[row + 1];
    let largest: f64 = 0;
    for (let k = matrix.indptr[row]; k < end; k++)
      largest = max(largest, abs(scaled.entry(row, k)));
    let earliest = NONE;
    for (let k = matrix.indptr[row]; k < end; k++) {
      const other = matrix.indices[k];
      if (states[other] !== STRONG_ROW || abs(scaled.entry(row, k)) <= STRONG * largest) continue;
      if (earliest === NONE || places[other] < places[earliest]) earliest = other;
    }
    if (earliest === NONE) continue;
    states[earliest] = row;
    if (places[earliest] > place) states[row] = MOVED_ROW;
  }
  // Rows only move back, so the new order never overtakes the old one.
  for (let place = 0, placed = 0; place < n; place++) {
    const row = order[place];
    const state = states[row];
    if (state !== MOVED_ROW) order[placed++] = row;
    if (state >= 0 && states[state] === MOVED_ROW) order[placed++] = state;
  }
}
