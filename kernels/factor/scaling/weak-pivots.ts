import { ScaledMatrix, WEAK } from '../../common/scaled-matrix';
import { Csr, Ints, NONE } from '../../common/span';

/** A neighbour adds enough if its entry is at least this share of the row's largest. */
const STRONG: f64 = 0.1;
// The state of a row, unless it is the number of the weak row that has taken it.
const STRONG_ROW = -2;
const WEAK_ROW = -3;
const SERVED_ROW = -4;
const MOVED_ROW = -5;

export function countOffDiagonal(matrix: Csr): i32 {
  let count = 0;
  for (let row = 0; row < matrix.rows; row++) {
    for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
      if (matrix.indices[k] !== row) count++;
    }
  }
  return count;
}

/** Marks the rows with a weak diagonal, and returns how many there are. */
export function findWeakPivots(begin: i32, end: i32, scaled: ScaledMatrix, states: Ints): i32 {
  const { indptr, indices } = scaled.matrix;
  let count = 0;
  for (let row = begin; row < end; row++) {
    let k = indptr[row];
    const last = indptr[row + 1];
    while (k < last && indices[k] !== row) k++;
    const isWeak = k === last || !(abs(scaled.entry(row, k)) >= WEAK);
    states[row] = isWeak ? WEAK_ROW : STRONG_ROW;
    count += <i32>isWeak;
  }
  return count;
}

/**
 * The earliest free neighbour with a large entry: a strong row, or else a weak one for a 2×2 pivot.
 */
function findPartner(scaled: ScaledMatrix, row: i32, places: Ints, states: Ints): i32 {
  const { indptr, indices } = scaled.matrix;
  const end = indptr[row + 1];
  let largest: f64 = 0;
  for (let k = indptr[row]; k < end; k++) {
    const size = abs(scaled.entry(row, k));
    if (size > largest) largest = size;
  }
  let partner = NONE;
  let earliest: u32 = u32.MAX_VALUE;
  for (let k = indptr[row]; k < end; k++) {
    const other = indices[k];
    const state = states[other];
    if (other === row || (state !== STRONG_ROW && state !== WEAK_ROW)) continue;
    const rank = <u32>places[other] | ((<u32>(state === WEAK_ROW)) << 31);
    if (rank >= earliest || abs(scaled.entry(row, k)) <= STRONG * largest) continue;
    earliest = rank;
    partner = other;
  }
  return partner;
}

/**
 * After `findWeakPivots`, gives each weak row, such as a constraint, a neighbour of its own. The
 * rows must not be permuted. `places` is scratch, and ranges of the order must run in turn.
 */
export function pairWeakPivots(
  begin: i32,
  end: i32,
  scaled: ScaledMatrix,
  order: Ints,
  states: Ints,
  places: Ints,
): void {
  for (let place = 0; begin === 0 && place < scaled.matrix.rows; place++)
    places[order[place]] = place;
  for (let place = begin; place < end; place++) {
    const row = order[place];
    if (states[row] !== WEAK_ROW) continue;
    const partner = findPartner(scaled, row, places, states);
    if (partner === NONE) continue;
    states[partner] = row;
    states[row] = places[partner] > place ? MOVED_ROW : SERVED_ROW;
  }
}

/**
 * Moves each weak row behind its neighbour, if it is not yet. Pivots would otherwise be delayed,
 * and the fill would outgrow its prediction.
 */
export function postponeWeakPivots(n: i32, order: Ints, states: Ints): void {
  // Rows only move back, so the new order never overtakes the old one.
  for (let place = 0, placed = 0; place < n; place++) {
    const row = order[place];
    const state = states[row];
    if (state !== MOVED_ROW) order[placed++] = row;
    if (state >= 0 && states[state] === MOVED_ROW) order[placed++] = state;
  }
}
