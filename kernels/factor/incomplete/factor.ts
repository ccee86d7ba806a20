// Incomplete LU row by row: on the matrix's own pattern (Meijerink and van der Vorst, 1977), or with
// a drop tolerance and a limit on the fill (Saad's ILUT, 1994).

import { Queue } from '../../common/queue';
import { ScaledMatrix } from '../../common/scaled-matrix';
import { Doubles, Ints, NONE } from '../../common/span';
import { Triangle } from './triangles';

/** In the scaled matrix, whose rows are about 1 in size, a pivot below this counts as zero. */
const ZERO_PIVOT: f64 = 1e-10;
/** A shift follows the diagonal's sign, unless that is this small; then it follows the pivot's. */
const WEAK_DIAGONAL: f64 = 1e-3;
/** An entry above this shows that the factorisation is unstable. */
const MOST_GROWTH: f64 = 1e12;
/** A row may use, and keep, this many times its own share of the fill, if others have left it. */
const MOST_SHARES: f64 = 4;

/** What `factorRows` returns, unless it is a row of the matrix that has no pivot. */
// @shared
export const ROWS_FACTORED = -1;
const UNSTABLE = -2;

@unmanaged
class Incomplete {
  scaled: ScaledMatrix;
  /** The place of each column, and the row at each place. */
  places: Ints;
  rows: Ints;
  lower: Triangle;
  upper: Triangle;
  inverses: Doubles;
  /** The row at work, in full; the row that last used each column; its columns left and right. */
  work: Doubles;
  usedBy: Ints;
  pending: Queue;
  left: Ints;
  right: Ints;
  rightCount: i32 = 0;
  /** The matrix's entries in the rows so far. */
  entries: i32 = 0;
  repairs: i32 = 0;
  /** The pivots whose sign is not their diagonal's. */
  flips: i32 = 0;
}

export function numberRows(f: Incomplete, order: Ints): void {
  const n = f.scaled.matrix.rows;
  for (let place = 0; place < n; place++) f.places[order[place]] = place;
  for (let row = 0; row < n; row++) f.rows[f.places[f.scaled.partners[row]]] = row;
  f.usedBy.fill(NONE, n);
}

function addEntry(f: Incomplete, i: i32, j: i32, value: f64): void {
  f.usedBy[j] = i;
  f.work[j] = value;
  if (j < i) f.pending.offer(j, j);
  if (j > i) f.right[f.rightCount++] = j;
}

/** Hoare's selection: moves the `wanted` columns with the largest entries to the front. */
function selectLargest(columns: Ints, count: i32, wanted: i32, work: Doubles): void {
  for (let low = 0, high = count - 1; low < wanted && wanted <= high; ) {
    const split = abs(work[columns[(low + high) >> 1]]);
    let i = low;
    let j = high;
    while (i <= j) {
      while (abs(work[columns[i]]) > split) i++;
      while (abs(work[columns[j]]) < split) j--;
      if (i <= j) columns.swap(i++, j--);
    }
    if (wanted <= j) high = j;
    else low = i;
  }
}

function keep(
  triangle: Triangle,
  i: i32,
  columns: Ints,
  count: i32,
  most: i32,
  work: Doubles,
): void {
  selectLargest(columns, count, most, work);
  let slot = triangle.starts[i];
  for (let k = 0; k < min(count, most); k++, slot++) {
    triangle.columns[slot] = columns[k];
    triangle.values[slot] = work[columns[k]];
  }
  triangle.starts[i + 1] = slot;
}

/** Eliminates row i's entries left of the diagonal, and returns how many multipliers it lists. */
function eliminateLeft(f: Incomplete, i: i32, dropTolerance: f64, fills: bool, most: i32): i32 {
  const work = f.work;
  const usedBy = f.usedBy;
  const columns = f.upper.columns;
  const values = f.upper.values;
  let count = 0;
  while (f.pending.length > 0) {
    const p = f.pending.take();
    const multiplier = work[p] * f.inverses[p];
    if (max(abs(multiplier), abs(work[p])) < dropTolerance) continue;
    work[p] = multiplier;
    f.left[count++] = p;
    // Past this, a row could run through all the rows before it.
    const widens = fills && count <= most;
    for (let k = f.upper.starts[p], end = f.upper.starts[p + 1]; k < end; k++) {
      const j = columns[k];
      if (usedBy[j] === i) work[j] -= multiplier * values[k];
      else if (widens) addEntry(f, i, j, -multiplier * values[k]);
    }
  }
  return count;
}

/**
 * Factors a range of rows, after all those before it. With `fill` zero it keeps the matrix's
 * pattern; otherwise each triangle gets up to `fill / 2` times the matrix's entries. Each pivot
 * grows by `shift` times its row's size, after Manteuffel (1980).
 */
export function factorRows(
  first: i32,
  last: i32,
  f: Incomplete,
  dropTolerance: f64,
  fill: f64,
  shift: f64,
): i32 {
  const matrix = f.scaled.matrix;
  const work = f.work;
  const n = matrix.rows;
  for (let i = first; i < last; i++) {
    const row = f.rows[i];
    const length = matrix.indptr[row + 1] - matrix.indptr[row];
    f.rightCount = 0;
    f.entries += length;
    addEntry(f, i, i, 0);
    for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
      addEntry(f, i, f.places[matrix.indices[k]], f.scaled.entry(row, k));
    }
    const diagonal = work[i];
    const most = fill > 0 ? <i32>min<f64>(n, 0.5 * MOST_SHARES * fill * length) : n;
    const leftCount = eliminateLeft(f, i, dropTolerance, fill > 0, 2 * most);

    let rightCount = 0;
    let largest = abs(work[i]);
    for (let k = 0; k < f.rightCount; k++) {
      const size = abs(work[f.right[k]]);
      largest = max(largest, size);
      if (size >= dropTolerance) f.right[rightCount++] = f.right[k];
    }
    if (!(largest <= MOST_GROWTH)) return UNSTABLE;
    const budget = fill > 0 ? <i32>min<f64>(i32.MAX_VALUE, 0.5 * fill * f.entries) : i32.MAX_VALUE;
    keep(f.lower, i, f.left, leftCount, min(most, budget - f.lower.starts[i]), work);
    keep(f.upper, i, f.right, rightCount, min(most, budget - f.upper.starts[i]), work);

    const lean = abs(diagonal) > WEAK_DIAGONAL ? diagonal : work[i];
    work[i] += copysign(shift * max(1, abs(diagonal)), lean);
    if (abs(work[i]) < ZERO_PIVOT) {
      if (fill === 0 && diagonal === 0 && largest >= ZERO_PIVOT) return row;
      // A pivot the size of its row changes M by rank one, and lets nothing grow.
      work[i] = diagonal < 0 ? -1 : 1;
      f.repairs++;
    }
    if (work[i] * diagonal < 0) f.flips++;
    f.inverses[i] = 1 / work[i];
  }
  return ROWS_FACTORED;
}
