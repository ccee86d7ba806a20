// Chooses and eliminates pivots, a panel at a time. Within a panel, only a copy of the candidate
// column is brought up to date, so a refused candidate is still like all the columns to its right.
import { Doubles, NONE } from '../../common/span';
import { Elimination, PANEL, ROUND_OFF, TILE } from './front';

/** LU keeps a diagonal pivot that is this much weaker than the threshold, as it adds no fill. */
const DIAGONAL_FAVOUR: f64 = 0.1;
/** What one symmetric pivot may add to an entry. A definite matrix stays below 4. */
const MOST_GROWTH: f64 = 1000;
/** How often refused candidates are tried again, once other pivots have changed them. */
const MOST_ROUNDS = 8;

// @inline
function times(column: Doubles, i: i32, weight: v128): v128 {
  return f64x2.mul(v128.load(column.address(i)), weight);
}

/** Subtracts the panel's columns, times `trial`'s entries above the diagonal, from the rest of it. */
function applyPanel(e: Elimination): void {
  const p = e.front.pivots;
  const size = e.front.size;
  const trial = e.trial;
  for (let j = e.panelStart; j < p; j += 4) {
    // Past the panel's end, the last column is taken again with the weight zero.
    const a = e.column(j);
    const b = e.column(min(j + 1, p - 1));
    const c = e.column(min(j + 2, p - 1));
    const d = e.column(min(j + 3, p - 1));
    const aWeight = f64x2.splat(trial[j]);
    const bWeight = f64x2.splat(j + 1 < p ? trial[j + 1] : 0);
    const cWeight = f64x2.splat(j + 2 < p ? trial[j + 2] : 0);
    const dWeight = f64x2.splat(j + 3 < p ? trial[j + 3] : 0);
    for (let i = p; i < size; i += 2) {
      const sum = f64x2.add(
        f64x2.add(times(a, i, aWeight), times(b, i, bWeight)),
        f64x2.add(times(c, i, cWeight), times(d, i, dWeight)),
      );
      v128.store(trial.address(i), f64x2.sub(v128.load(trial.address(i)), sum));
    }
  }
}

/** Copies the next column from row `first` on, with two zeros after it. */
function loadTrial(e: Elimination, first: i32): void {
  const column = e.column(e.front.pivots);
  const trial = e.trial;
  for (let i = first, end = e.front.size + 2; i < end; i += 2) {
    v128.store(trial.address(i), v128.load(column.address(i)));
  }
}

function largestInTrial(e: Elimination, first: i32): f64 {
  let largest = f64x2.splat(0);
  for (let i = first, end = e.front.size; i < end; i += 2) {
    largest = f64x2.pmax(largest, f64x2.abs(v128.load(e.trial.address(i))));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** Writes the next column of L, under its pivot. */
function accept(e: Elimination, pivot: f64): void {
  const p = e.front.pivots++;
  const column = e.column(p);
  const inverse = f64x2.splat(1 / pivot);
  column[p] = pivot;
  for (let i = p + 1, end = e.front.size; i < end; i += 2) {
    v128.store(column.address(i), times(e.trial, i, inverse));
  }
}

function swapRows(e: Elimination, p: i32, q: i32, columns: i32): void {
  if (p === q) return;
  for (let j = 0; j < columns; j++) e.column(j).swap(p, q);
  e.front.rows.swap(p, q);
}

function swapColumns(e: Elimination, p: i32, q: i32, firstRow: i32): void {
  for (let i = firstRow; i < e.front.size; i++) e.values.swap(p * e.stride + i, q * e.stride + i);
}

/** Exchanges the candidates p ≤ q. */
function swapCandidates(e: Elimination, p: i32, q: i32): void {
  const stride = e.stride;
  if (e.symmetric) {
    swapRows(e, p, q, p);
    e.values.swap(p * stride + p, q * stride + q);
    for (let i = p + 1; i < q; i++) e.values.swap(p * stride + i, i * stride + q);
    swapColumns(e, p, q, q + 1);
  } else {
    swapColumns(e, p, q, 0);
    e.front.columns.swap(p, q);
  }
}

function trySymmetricPivot(e: Elimination, threshold: f64): bool {
  const p = e.front.pivots;
  loadTrial(e, p);
  for (let j = e.panelStart; j < p; j++) e.trial[j] = e.column(j)[j] * e.column(j)[p];
  applyPanel(e);
  // A zero pivot over a zero column passes as round-off, for `dropNullPivots` to find.
  const pivot = abs(e.trial[p]) < ROUND_OFF ? ROUND_OFF : e.trial[p];
  const largest = largestInTrial(e, p + 1);
  const stable = abs(pivot) >= largest * min(threshold, largest / MOST_GROWTH);
  if (stable) accept(e, pivot);
  return stable;
}

function tryPivot(e: Elimination, threshold: f64): bool {
  const front = e.front;
  const p = front.pivots;
  const trial = e.trial;
  loadTrial(e, e.panelStart);
  for (let j = e.panelStart; j < p; j++) {
    const column = e.column(j);
    const weight = trial[j];
    for (let i = j + 1; i < p; i++) trial[i] -= column[i] * weight;
  }
  applyPanel(e);
  const largest = largestInTrial(e, p);
  if (largest <= ROUND_OFF) return false;
  let best = p;
  let diagonal = NONE;
  for (let i = p; i < front.candidates; i++) {
    if (abs(trial[i]) > abs(trial[best])) best = i;
    if (front.rows[i] === front.columns[p]) diagonal = i;
  }
  if (diagonal !== NONE && abs(trial[diagonal]) >= DIAGONAL_FAVOUR * threshold * largest) {
    best = diagonal;
  } else if (!(abs(trial[best]) >= threshold * largest)) {
    return false;
  }
  swapRows(e, p, best, front.size);
  trial.swap(p, best);
  for (let i = e.panelStart; i < p; i++) e.column(p)[i] = trial[i];
  accept(e, trial[p]);
  return true;
}

/** Copies the panel's rows below its pivots, so that a tile's numbers follow one another. */
function packLeft(e: Elimination): void {
  const p = e.front.pivots;
  let packed = e.left.address(0);
  for (let i = p; i < e.front.size; i += TILE) {
    for (let j = e.panelStart; j < p; j++, packed += 32) {
      v128.store(packed, v128.load(e.column(j).address(i)));
      v128.store(packed, v128.load(e.column(j).address(i), 16), 16);
    }
  }
}

/**
 * Eliminates up to `PANEL` more candidates, and returns how many: zero when the front is done. A
 * pivot must reach `threshold` times the largest entry in its column.
 */
export function factorPanel(state: usize, threshold: f64): i32 {
  const e = changetype<Elimination>(state);
  const front = e.front;
  e.panelStart = front.pivots;
  while (front.pivots < min(front.candidates, e.panelStart + PANEL)) {
    if (front.pivots === e.untried) {
      if (front.pivots === e.roundStart || e.rounds === MOST_ROUNDS) break;
      e.rounds++;
      e.roundStart = front.pivots;
      e.untried = front.candidates;
    }
    if (e.symmetric ? trySymmetricPivot(e, threshold) : tryPivot(e, threshold)) continue;
    swapCandidates(e, front.pivots, --e.untried);
  }
  packLeft(e);
  return front.pivots - e.panelStart;
}

function isRoundOff(e: Elimination, line: Doubles, step: i32): bool {
  for (let i = e.front.pivots; i < e.front.size; i++) {
    if (!(abs(line[i * step]) <= ROUND_OFF)) return false;
  }
  return true;
}

/**
 * After the last panel of an LU front, eliminates each empty column with an empty row, on the pivot
 * zero. Any other row would be an equation lost. Returns how many there were.
 */
export function pairNullPivots(state: usize): i32 {
  const e = changetype<Elimination>(state);
  const front = e.front;
  const first = front.pivots;
  for (let row = first, column = first; ; row++, column++) {
    while (column < front.candidates && !isRoundOff(e, e.column(column), 1)) column++;
    if (column === front.candidates) break;
    while (row < front.candidates && !isRoundOff(e, e.values.from(row), e.stride)) row++;
    if (row === front.candidates) break;
    const p = front.pivots++;
    swapCandidates(e, p, column);
    swapRows(e, p, row, front.size);
    e.column(p)
      .from(p)
      .fill(0, front.size - p);
  }
  return front.pivots - first;
}
