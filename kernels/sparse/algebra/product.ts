// Sparse products, a row at a time (Gustavson, 1978). A triple product keeps each row of R A in an
// accumulator just long enough to multiply it by P, so R A is never stored.

import { get } from '../../common/access';
import { thread } from '../../common/env';
import { Csr, Doubles, Ints, Span } from '../../common/span';
import {
  Accumulator,
  addPanel,
  addRow,
  discard,
  flush,
  PANEL,
  panelAt,
  take,
  UNTOUCHED,
} from './accumulator';
import { RowBuffer } from './row-buffer';
import { diagonalOf } from './rows';

/** Accumulates one row of L M, and returns its length. */
function multiplyRow(row: i32, L: Csr, A: Csr, sums: Doubles, list: Ints): i32 {
  const { indptr: lIndptr, indices: lIndices, data: lData } = L;
  let count = 0;
  const last = lIndptr[row + 1];
  for (let k = lIndptr[row]; k < last; k++) {
    const weight = lData[k];
    count = addRow(sums, list, count, weight, lIndices[k], A);
  }
  return count;
}

/** Moves an accumulated row, times a matrix, to another accumulator. */
function multiplySums(
  from: Doubles,
  fromList: Ints,
  fromCount: i32,
  A: Csr,
  sums: Doubles,
  list: Ints,
): i32 {
  let count = 0;
  for (let k = 0; k < fromCount; k++) {
    const row = fromList[k];
    count = addRow(sums, list, count, take(from, row), row, A);
  }
  return count;
}

export function tripleProduct(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  R: Csr,
  A: Csr,
  P: Csr,
  fine: Span<Accumulator>,
  coarse: Span<Accumulator>,
): void {
  const out = outputs[block];
  const { sums: ra, list: raList } = fine[thread];
  const { sums: rap, list: rapList } = coarse[thread];
  for (let row = out.begin; row < out.end; row++) {
    const raCount = multiplyRow(row, R, A, ra, raList);
    const count = multiplySums(ra, raList, raCount, P, rap, rapList);
    if (!flush(rap, rapList, count, 1, out, row)) return;
  }
}

/** Adds the outer product of the panel (a, b, c) and one row of a matrix. */
function addPanelRow(
  sums: Doubles,
  list: Ints,
  count: i32,
  a: v128,
  b: v128,
  c: v128,
  row: i32,
  A: Csr,
): i32 {
  const { indptr, indices, data } = A;
  const last = indptr[row + 1];
  for (let k = indptr[row]; k < last; k++) {
    const weight = f64x2.splat(data[k]);
    count = addPanel(sums, list, count, indices[k], weight, a, b, c);
  }
  return count;
}

/** Entry k of rows `lane` and `lane + 1`, of `height` rows that lie `length` apart. */
// @inline
function columnPair(data: Doubles, k: i32, length: i32, lane: i32, height: i32): v128 {
  const low = lane < height ? data[k + lane * length] : 0;
  const high = lane + 1 < height ? data[k + (lane + 1) * length] : 0;
  return f64x2(low, high);
}

/** The triple product where R's rows come in bundles with one pattern, a panel of rows at a time. */
export function bundledTripleProduct(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  R: Csr,
  A: Csr,
  P: Csr,
  fine: Span<Accumulator>,
  coarse: Span<Accumulator>,
  bundle: i32,
): void {
  const { indptr: rIndptr, indices: rIndices, data: rData } = R;
  const out = outputs[block];
  const { sums: ra, list: raList } = fine[thread];
  const { sums: rap, list: rapList } = coarse[thread];
  const cleared = i64x2.splat(UNTOUCHED);
  for (let top = out.begin * bundle, height = 0; top < out.end * bundle; top += height) {
    height = min(PANEL, bundle - (top % bundle));
    const first = rIndptr[top];
    const length = rIndptr[top + 1] - first;
    let raCount = 0;
    for (let k = first; k < first + length; k++) {
      const a = columnPair(rData, k, length, 0, height);
      const b = columnPair(rData, k, length, 2, height);
      const c = columnPair(rData, k, length, 4, height);
      const row = rIndices[k];
      raCount = addPanelRow(ra, raList, raCount, a, b, c, row, A);
    }
    let count = 0;
    for (let k = 0; k < raCount; k++) {
      const row = raList[k];
      const panel = panelAt(ra, row);
      const a = v128.load(panel);
      const b = v128.load(panel, 16);
      const c = v128.load(panel, 32);
      v128.store(panel, cleared);
      v128.store(panel, cleared, 16);
      v128.store(panel, cleared, 32);
      count = addPanelRow(rap, rapList, count, a, b, c, row, P);
    }
    const fits = out.fits(count * height);
    for (let lane = 0; fits && lane < height; lane++) {
      for (let k = 0; k < count; k++) {
        const column = rapList[k];
        out.put(out.used + k, column, get<f64>(panelAt(rap, column), lane));
      }
      out.endRow(top + lane, out.used + count);
    }
    discard(rap, rapList, count, PANEL);
    if (!fits) return;
  }
}

/**
 * A floating component that has shrunk to one coarse node leaves rows of pure rounding error, which
 * only the size of the terms that cancelled can tell from small rows. Sets them to zero.
 */
export function clearCancelledRows(
  begin: i32,
  end: i32,
  R: Csr,
  A: Csr,
  coarse: Csr,
  bundle: i32,
  tolerance: f64,
): void {
  const { indptr: rIndptr, indices: rIndices, data: rData } = R;
  const { indptr, data } = coarse;
  for (let row = begin; row < end; row++) {
    const first = indptr[row];
    const length = indptr[row + 1] - first;
    if (length > bundle) continue;
    let terms: f64 = 0;
    for (let k = rIndptr[row], last = rIndptr[row + 1]; k < last; k++) {
      const weight = rData[k];
      terms += weight * weight * abs(diagonalOf(rIndices[k], A));
    }
    if (abs(diagonalOf(row, coarse)) > tolerance * terms) continue;
    data.from(first).clear(length);
  }
}
