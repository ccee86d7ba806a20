// From entries in any order, with repeats, to canonical compressed rows.

import { InputError } from '../errors.js';
import { terms } from '../terms.js';
import type { CsrArrays } from './csr.js';

/** Rows up to this long are sorted by insertion. */
const SHORT_ROW = 96;

/** Checked triplets as compressed rows, in new arrays. */
export function compressTriplets(
  shape: readonly [number, number],
  rows: Int32Array,
  columns: Int32Array,
  values: Float64Array,
): CsrArrays {
  const indptr = new Int32Array(shape[0] + 1);
  for (let k = 0; k < rows.length; k++) indptr[rows[k] + 1]++;
  for (let row = 0; row < shape[0]; row++) indptr[row + 1] += indptr[row];
  const next = indptr.slice(0, -1);
  const indices = new Int32Array(rows.length);
  const data = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) {
    const place = next[rows[k]]++;
    indices[place] = columns[k];
    data[place] = values[k];
  }
  return canonicalize({ shape, indptr, indices, data });
}

/**
 * Sorts each row and sums its repeated columns in the order given, in place. Explicit zeros stay,
 * so that the pattern does not depend on the values.
 */
export function canonicalize({ shape, indptr, indices, data }: CsrArrays): CsrArrays {
  let kept = 0;
  for (let row = 0, begin = 0; row < shape[0]; row++) {
    const end = indptr[row + 1];
    const increasing = isIncreasing(indices, begin, end);
    if (increasing && kept === begin) {
      kept = end;
    } else {
      if (!increasing) sortRow(indices, data, begin, end);
      kept = mergeRow(row, indices, data, begin, end, kept);
    }
    indptr[row + 1] = kept;
    begin = end;
  }
  if (kept === data.length) return { shape, indptr, indices, data };
  return { shape, indptr, indices: indices.slice(0, kept), data: data.slice(0, kept) };
}

function isIncreasing(indices: Int32Array, begin: number, end: number): boolean {
  for (let k = begin + 1; k < end; k++) if (indices[k] <= indices[k - 1]) return false;
  return true;
}

/** A stable sort by column. */
export function sortRow(indices: Int32Array, data: Float64Array, begin: number, end: number): void {
  if (end - begin <= SHORT_ROW) {
    for (let k = begin + 1; k < end; k++) {
      const column = indices[k];
      const value = data[k];
      let place = k;
      for (; place > begin && indices[place - 1] > column; place--) {
        indices[place] = indices[place - 1];
        data[place] = data[place - 1];
      }
      indices[place] = column;
      data[place] = value;
    }
    return;
  }
  // A key is the column above the old place, so that the engine's own sort does the work.
  const keys = new BigUint64Array(end - begin);
  const halves = new Int32Array(keys.buffer);
  for (let k = 0; k < keys.length; k++) {
    halves[2 * k] = k;
    halves[2 * k + 1] = indices[begin + k];
  }
  keys.sort();
  const values = data.slice(begin, end);
  for (let k = 0; k < keys.length; k++) {
    data[begin + k] = values[halves[2 * k]];
    indices[begin + k] = halves[2 * k + 1];
  }
}

/** Moves a sorted row down to `target`, summing repeats. Returns its new end. */
function mergeRow(
  row: number,
  indices: Int32Array,
  data: Float64Array,
  begin: number,
  end: number,
  target: number,
): number {
  let kept = target;
  for (let k = begin; k < end; kept++) {
    const column = indices[k];
    let sum = data[k++];
    while (k < end && indices[k] === column) sum += data[k++];
    if (!Number.isFinite(sum)) throw overflowAt(row, column, sum);
    indices[kept] = column;
    data[kept] = sum;
  }
  return kept;
}

export function overflowAt(row: number, column: number, sum: number): InputError {
  return new InputError(`the repeated entries in ${terms.row(row, column)} sum to ${sum}`);
}
