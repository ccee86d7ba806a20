// Finds the matrix's entries by place. Rows are read where they lie, and LU needs columns too.
import { Real } from '../../common/real';
import { NONE, openBuckets } from '../../common/span';
import { Elimination } from './workspace';

/**
 * Fills `rowAt`. For LU it counts each column's entries below the diagonal, and returns their sum.
 */
export function placeRows(begin: i32, end: i32, e: Elimination): i32 {
  const { matrix, partners } = e.scaled;
  const { indptr, indices } = matrix;
  const { places } = e.tree;
  const { rowAt, lowerStarts, symmetric } = e;
  let count = 0;
  for (let row = begin; row < end; row++) {
    const i = places[partners[row]];
    rowAt[i] = row;
    if (symmetric) continue;
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const j = places[indices[k]];
      lowerStarts[j + 1] += <i32>(j < i);
      count += <i32>(j < i);
    }
  }
  return count;
}

/** Copies the entries that `placeRows` counted. Ranges must run in order. */
export function transposeLower(begin: i32, end: i32, e: Elimination): void {
  const { matrix, partners, rowScales, columnScales } = e.scaled;
  const { indptr, indices, data } = matrix;
  const { places } = e.tree;
  const { lowerStarts, lowerRows, lowerValues } = e;
  if (begin === 0) openBuckets(lowerStarts, matrix.rows);
  for (let row = begin; row < end; row++) {
    const i = places[partners[row]];
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const j = places[indices[k]];
      // Other entries go to the spare slot in front, which saves a branch that would be a guess.
      const next = lowerStarts[j + 1];
      const slot = select(next, NONE, j < i);
      lowerStarts[j + 1] = next + <i32>(j < i);
      lowerRows[slot] = i;
      lowerValues[slot] = <Real>(rowScales[row] * data[k] * columnScales[indices[k]]);
    }
  }
}
