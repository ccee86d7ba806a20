// A sparse accumulator that adds with no branch and no marker array. It is a dense array of sums, in which -0
// means "untouched", and a list of the touched columns. No sum is -0 unless both terms are.
import { Csr, Doubles, Ints } from '../../common/span';
import { RowBuffer } from './row-buffer';

export const UNTOUCHED: i64 = 1 << 63;

/** The doubles in a panel: one sum for each of six rows or columns, in three SIMD vectors. */
// @shared
export const PANEL = 6;

/** One thread's sums, a double or a panel for each column, and room to list every column and one more. */
@unmanaged
export class Accumulator {
  sums: Doubles;
  list: Ints;
}

/** Adds to one sum, and returns the new length of the list. */
// @inline
export function add(sums: Doubles, list: Ints, count: i32, column: i32, value: f64): i32 {
  const sum = sums.address(column);
  const isNew = <i32>(load<i64>(sum) === UNTOUCHED);
  store<f64>(sum, load<f64>(sum) + (value + 0.0));
  list[count] = column;
  return count + isNew;
}

/** Adds `weight` times one row of a matrix. */
// @inline
export function addRow(sums: Doubles, list: Ints, count: i32, weight: f64, row: i32, A: Csr): i32 {
  const { indptr, indices, data } = A;
  const last = indptr[row + 1];
  for (let k = indptr[row]; k < last; k++) {
    count = add(sums, list, count, indices[k], weight * data[k]);
  }
  return count;
}

/** Returns one sum and clears it. */
// @inline
export function take(sums: Doubles, column: i32): f64 {
  const sum = sums[column];
  sums.as<i64>()[column] = UNTOUCHED;
  return sum;
}

/** Moves the nonzero sums, times `factor`, to a row of `out`. Returns whether they fit. */
// @inline
export function flush(
  sums: Doubles,
  list: Ints,
  count: i32,
  factor: f64,
  out: RowBuffer,
  row: i32,
): bool {
  if (!out.fits(count)) {
    discard(sums, list, count, 1);
    return false;
  }
  const { indices, data } = out;
  let position = out.used;
  for (let k = 0; k < count; k++) {
    const column = list[k];
    const value = factor * take(sums, column);
    if (value === 0) continue;
    indices[position] = column;
    data[position++] = value;
  }
  out.endRow(row, position);
  return true;
}

/** Clears the listed sums, each of `width` doubles. */
export function discard(sums: Doubles, list: Ints, count: i32, width: i32): void {
  for (let k = 0; k < count; k++) {
    const first = list[k] * width;
    for (let lane = 0; lane < width; lane++) sums.as<i64>()[first + lane] = UNTOUCHED;
  }
}

// @inline
export function panelAt(sums: Doubles, column: i32): usize {
  return sums.address(column * PANEL);
}

/** Adds `weight` times the panel (a, b, c) to one column's panel of sums. */
// @inline
export function addPanel(
  sums: Doubles,
  list: Ints,
  count: i32,
  column: i32,
  weight: v128,
  a: v128,
  b: v128,
  c: v128,
): i32 {
  const sum = panelAt(sums, column);
  const isNew = <i32>(load<i64>(sum) === UNTOUCHED);
  v128.store(sum, f64x2.add(v128.load(sum), f64x2.add(f64x2.mul(weight, a), f64x2.splat(0))));
  v128.store(sum, f64x2.add(v128.load(sum, 16), f64x2.mul(weight, b)), 16);
  v128.store(sum, f64x2.add(v128.load(sum, 32), f64x2.mul(weight, c)), 32);
  list[count] = column;
  return count + isNew;
}
