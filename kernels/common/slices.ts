// The sliced format: ELLPACK with four rows a slice (SELL-C-σ with C = 4; Kreutzer et al., 2014).
//
// A slice's values are `width` quads, and quad k holds entry k of each of the four rows. Short rows
// are filled with zeros, at a column that the slice reads anyway. The table has two words a slice:
// its first quad, and its first word of columns shifted left by two, above one of these kinds.

import { Real } from './real';
import { Ints, Span } from './span';

/** Each quad's columns are consecutive. One word a quad: the first column. */
export const RUN = 0;
/** One word for the least column, then four 16-bit offsets from it for each quad. */
export const NARROW = 1;
/** Four words a quad. */
export const WIDE = 2;
/**
 * Rows too uneven to fill: their values follow one another. Four words for the lengths, then one
 * word an entry.
 */
export const RAGGED = 3;

/** The slices of one matrix, or those of L and then those of U. */
@unmanaged
export class Slices {
  /** The slices in each part, so that U starts here. */
  count: i32;
  table: Ints;
  columns: Ints;
  values: Span<Real>;
}

/** Where a row's first entry lies in a ragged slice, whose first words are the lengths. */
// @inline
export function raggedStart(words: Ints, lane: i32): i32 {
  let start = 0;
  for (let before = 0; before < lane; before++) start += words[before];
  return start;
}

/** Lists the columns of a row's nonzeros in one part, and their places in `values`, from `count` on. */
// @inline
export function listRow(
  matrix: Slices,
  slice: i32,
  lane: i32,
  columns: Ints,
  entries: Ints,
  count: i32,
): i32 {
  const { table, values } = matrix;
  const kind = table[2 * slice + 1] & 3;
  const words = matrix.columns.from(<i32>(<u32>table[2 * slice + 1] >> 2));
  const first = 4 * table[2 * slice];
  let k = lane;
  let end = 4 * table[2 * slice + 2] - first;
  if (kind === RAGGED) {
    k = raggedStart(words, lane);
    end = k + words[lane];
  }
  for (const step = kind === RAGGED ? 1 : 4; k < end; k += step) {
    if (kind === NARROW) columns[count] = words[0] + <i32>words.from(1).as<u16>()[k];
    else if (kind === RUN) columns[count] = words[k >> 2] + lane;
    else columns[count] = words[kind === RAGGED ? 4 + k : k];
    entries[count] = first + k;
    count += <i32>(values[first + k] !== 0);
  }
  return count;
}
