// ILU(0) in the sliced format itself. It rewrites L, D and U so that (D + L) D⁻¹ (D + U) agrees with
// A wherever A has a nonzero, and symmetric Gauss-Seidel's two sweeps then apply its inverse.
import { Real } from '../../common/real';
import { listRow, Slices } from '../../common/slices';
import { Ints, Span } from '../../common/span';

/** A pivot below this share of its diagonal would make the sweeps unstable. */
const LEAST_PIVOT: f64 = 1e-3;

/** One thread's room: where the row at work keeps each column, or 0, and lists as long as any row. */
@unmanaged
class RowScratch {
  places: Ints;
  columns: Ints;
  entries: Ints;
}

/** By insertion, as rows are short and nearly in order. */
// @inline
function sortBySweep(columns: Ints, entries: Ints, count: i32, ranks: Ints): void {
  for (let i = 1; i < count; i++) {
    for (let j = i; j > 0 && ranks[columns[j] >> 2] < ranks[columns[j - 1] >> 2]; j--) {
      columns.swap(j, j - 1);
      entries.swap(j, j - 1);
    }
  }
}

/**
 * Factors the spans of one stage in place, with the diagonal multiplied by `boost`. `ranks` has each
 * slice's place in a sweep, and `weights` receives 1 / D. Rows longer than `longest` are left as they
 * are. Returns the number of pivots that are too small.
 */
export function factorSlices(
  begin: i32,
  end: i32,
  spans: Ints,
  matrix: Slices,
  diagonal: Span<Real>,
  boost: f64,
  longest: i32,
  ranks: Ints,
  scratch: RowScratch,
  weights: Span<Real>,
): f64 {
  const { values, table, count: upper } = matrix;
  const { places, columns, entries } = scratch;
  let weak = 0;
  for (let span = begin; span < end; span++) {
    for (let row = 4 * spans[2 * span]; row < 4 * spans[2 * span + 1]; row++) {
      const slice = row >> 2;
      const lower = listRow(matrix, slice, row & 3, columns, entries, 0);
      const all = listRow(matrix, upper + slice, row & 3, columns, entries, lower);
      const usable = all > longest ? 0 : lower;
      sortBySweep(columns, entries, usable, ranks);
      for (let k = 0; k < all; k++) places[columns[k]] = entries[k] + 1;
      let pivot = boost * <f64>diagonal[row];
      for (let k = 0; k < usable; k++) {
        const other = columns[k];
        const above = upper + (other >> 2);
        if (table[2 * above + 2] - table[2 * above] > longest) continue;
        const multiplier = values[entries[k]] * weights[other];
        const last = listRow(matrix, above, other & 3, columns, entries, all);
        for (let q = all; q < last; q++) {
          const place = places[columns[q]];
          const change = multiplier * values[entries[q]];
          if (place !== 0) values[place - 1] -= change;
          else if (columns[q] === row) pivot -= change;
        }
      }
      for (let k = 0; k < all; k++) places[columns[k]] = 0;
      weights[row] = diagonal[row] === 0 ? 0 : <Real>(1 / pivot);
      weak += <i32>(diagonal[row] !== 0 && !(pivot / <f64>diagonal[row] > LEAST_PIVOT));
    }
  }
  return weak;
}
