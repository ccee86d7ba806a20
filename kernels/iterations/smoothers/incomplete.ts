// ILU(0) in the sliced format itself. It rewrites L, D and U so that (D + L) D⁻¹ (D + U) agrees with
// A wherever A has a nonzero, and symmetric Gauss-Seidel's two sweeps then apply its inverse.
import { Real } from '../../common/real';
import { listRow, NARROW, RAGGED, RUN, raggedStart, Slices } from '../../common/slices';
import { Doubles, Ints, Span } from '../../common/span';

/** A pivot below this share of its diagonal would make the sweeps unstable. */
const LEAST_PIVOT: f64 = 1e-3;

/**
 * The row at work, by column, and lists as long as any row. Fill that is dropped stays in `sums`,
 * where nothing reads it.
 */
@unmanaged
class RowScratch {
  sums: Doubles;
  columns: Ints;
  entries: Ints;
}

/** sums ← sums - multiplier · one row of one part. */
function subtractRow(matrix: Slices, slice: i32, lane: i32, multiplier: f64, sums: Doubles): void {
  const { table } = matrix;
  const kind = table[2 * slice + 1] & 3;
  const words = matrix.columns.from(<i32>(<u32>table[2 * slice + 1] >> 2));
  const values = matrix.values.from(4 * table[2 * slice]);
  const end = 4 * (table[2 * slice + 2] - table[2 * slice]);
  if (kind === NARROW) {
    const near = sums.from(words[0]);
    const offsets = words.from(1).as<u16>();
    for (let k = lane; k < end; k += 4) near[offsets[k]] -= multiplier * <f64>values[k];
  } else if (kind === RUN) {
    for (let k = lane; k < end; k += 4) sums[words[k >> 2] + lane] -= multiplier * <f64>values[k];
  } else if (kind === RAGGED) {
    for (let k = raggedStart(words, lane), last = k + words[lane]; k < last; k++)
      sums[words[4 + k]] -= multiplier * <f64>values[k];
  } else {
    for (let k = lane; k < end; k += 4) sums[words[k]] -= multiplier * <f64>values[k];
  }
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
  const { sums, columns, entries } = scratch;
  let weak = 0;
  for (let span = begin; span < end; span++) {
    for (let row = 4 * spans[2 * span]; row < 4 * spans[2 * span + 1]; row++) {
      const slice = row >> 2;
      const lower = listRow(matrix, slice, row & 3, columns, entries, 0);
      const all = listRow(matrix, upper + slice, row & 3, columns, entries, lower);
      const usable = all > longest ? 0 : lower;
      sortBySweep(columns, entries, usable, ranks);
      for (let k = 0; k < all; k++) sums[columns[k]] = values[entries[k]];
      sums[row] = boost * <f64>diagonal[row];
      for (let k = 0; k < usable; k++) {
        const other = columns[k];
        const above = upper + (other >> 2);
        if (table[2 * above + 2] - table[2 * above] > longest) continue;
        subtractRow(matrix, above, other & 3, sums[other] * <f64>weights[other], sums);
      }
      for (let k = 0; k < all; k++) values[entries[k]] = <Real>sums[columns[k]];
      const pivot = sums[row];
      weights[row] = diagonal[row] === 0 ? 0 : <Real>(1 / pivot);
      weak += <i32>(diagonal[row] !== 0 && !(pivot / <f64>diagonal[row] > LEAST_PIVOT));
    }
  }
  return weak;
}
