// A map gives the slot of each row or column, or -1 to leave it out. With no map, the order is
// the natural one.  Ranges count rows, unless a kernel says otherwise.

import { Real } from '../../../common/real';
import { listRow, RAGGED, Slices } from '../../../common/slices';
import { Csr, Ints, Optional, Span } from '../../../common/span';

/** A sliced matrix in the making. */
@unmanaged
export class Draft {
  /** The entries in each slot. */
  lengths: Ints;
  table: Ints;
  values: Span<Real>;
  /** The column of each value, before they are packed. */
  columns: Ints;
}

// @inline
function slotOf(map: Optional<Ints>, index: i32): i32 {
  return !map.exists ? index : map[index];
}

/** Fills `lengths`, which starts as zeros. */
export function countEntries(
  begin: i32,
  end: i32,
  A: Csr,
  rowMap: Optional<Ints>,
  columnMap: Optional<Ints>,
  lengths: Ints,
): void {
  const { indptr, indices } = A;
  for (let row = begin; row < end; row++) {
    const slot = slotOf(rowMap, row);
    if (slot < 0) continue;
    const first = indptr[row];
    const last = indptr[row + 1];
    let length = last - first;
    if (columnMap.exists) {
      for (let k = first; k < last; k++) length += columnMap[indices[k]] >> 31;
    }
    lengths[slot] = length;
  }
}

/**
 * Writes where each slice's values start, and the last one's end, and marks the ragged slices.
 * Returns the quads that it placed. Ranges count slices, and must run in order.
 */
export function placeValues(begin: i32, end: i32, lengths: Ints, table: Ints): f64 {
  const first = begin === 0 ? 0 : table[2 * begin];
  let quads = first;
  for (let slice = begin; slice < end; slice++) {
    const own = lengths.as<v128>().address(slice);
    const a = load<i32>(own);
    const b = load<i32>(own, 4);
    const c = load<i32>(own, 8);
    const d = load<i32>(own, 12);
    const longest = max(max(a, b), max(c, d));
    const packed = (a + b + c + d + 3) >> 2;
    const ragged = longest > 2 * packed + 14;
    table[2 * slice] = quads;
    table[2 * slice + 1] = select<i32>(RAGGED, 0, ragged);
    quads += select<i32>(packed, longest, ragged);
  }
  table[2 * end] = quads;
  return quads - first;
}

/** How far apart the entries of the row in a slot lie. */
// @inline
function stepOf(table: Ints, slot: i32): i32 {
  return table[2 * (slot >> 2) + 1] === RAGGED ? 1 : 4;
}

/** Where its first entry goes. */
// @inline
function startOf(table: Ints, lengths: Ints, slot: i32, step: i32): i32 {
  let start = 4 * table[2 * (slot >> 2)];
  if (step === 4) return start + (slot & 3);
  for (let earlier = slot & ~3; earlier < slot; earlier++) start += lengths[earlier];
  return start;
}

/** Scatters a matrix of one part. */
export function scatterWhole(
  begin: i32,
  end: i32,
  A: Csr,
  rowMap: Optional<Ints>,
  columnMap: Optional<Ints>,
  out: Draft,
): void {
  const { indptr, indices, data } = A;
  const { lengths, table, values, columns: draft } = out;
  for (let row = begin; row < end; row++) {
    const slot = slotOf(rowMap, row);
    if (slot < 0) continue;
    const step = stepOf(table, slot);
    let next = startOf(table, lengths, slot, step);
    const stop = next + step * lengths[slot];
    // An entry that is left out is written all the same, and the next one takes its place.
    for (let k = indptr[row]; next < stop; k++) {
      const column = slotOf(columnMap, indices[k]);
      draft[next] = column;
      values[next] = <Real>data[k];
      next += step & ~(column >> 31);
    }
  }
}

/**
 * Scatters L, D and U, where `diagonal` starts as zeros. An entry is in U if its column's rank is
 * above its row's. With no map there are no ranks, and U is empty. U's slots follow L's `slotCount`.
 */
export function scatterSplit(
  begin: i32,
  end: i32,
  A: Csr,
  map: Optional<Ints>,
  ranks: Optional<Ints>,
  slotCount: i32,
  diagonal: Span<Real>,
  out: Draft,
): void {
  const { indptr, indices, data } = A;
  const { lengths, table, values, columns: draft } = out;
  for (let row = begin; row < end; row++) {
    const slot = slotOf(map, row);
    const lowerStep = stepOf(table, slot);
    const upperStep = stepOf(table, slotCount + slot);
    let lower = startOf(table, lengths, slot, lowerStep);
    let upper = startOf(table, lengths, slotCount + slot, upperStep);
    const rank = !map.exists ? 0 : ranks[row];
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      let column = indices[k];
      const value = <Real>data[k];
      if (column === row) {
        diagonal[slot] = value;
        continue;
      }
      // A mask and no branch: on a mesh, which part comes next is a coin toss.
      let later = 0;
      if (map.exists) {
        later = (rank - ranks[column]) >> 31;
        column = map[column];
      }
      const next = lower ^ ((lower ^ upper) & later);
      draft[next] = column;
      values[next] = value;
      lower += lowerStep & ~later;
      upper += upperStep & later;
    }
  }
}

/**
 * Goes through a split matrix for its transpose, whose L is Uᵀ if `swaps`. It counts each slot's
 * entries in `placed`, which starts as zeros, and given `out` it also scatters them. Ranges count
 * slots, and must run in order. `columns` and `entries` have room for any row.
 */
export function transposeSplit(
  begin: i32,
  end: i32,
  matrix: Slices,
  swaps: bool,
  columns: Ints,
  entries: Ints,
  placed: Ints,
  out: Optional<Draft>,
): void {
  const { count, values } = matrix;
  for (let row = begin; row < end; row++) {
    for (let part = 0; part < 2; part++) {
      const length = listRow(matrix, part * count + (row >> 2), row & 3, columns, entries, 0);
      for (let k = 0; k < length; k++) {
        const slot = 4 * count * (part ^ <i32>swaps) + columns[k];
        const before = placed[slot];
        placed[slot] = before + 1;
        if (changetype<usize>(out) === 0) continue;
        const step = stepOf(out.table, slot);
        const next = startOf(out.table, out.lengths, slot, step) + step * before;
        out.columns[next] = row;
        out.values[next] = values[entries[k]];
      }
    }
  }
}

/** kept ← `map`, less the rows whose slice of U, from slice `upper` on, is empty. */
export function keepRowsWithUpper(
  begin: i32,
  end: i32,
  map: Ints,
  table: Ints,
  upper: i32,
  kept: Ints,
): void {
  for (let row = begin; row < end; row++) {
    const slot = map[row];
    const entry = table.as<u64>().address(upper + (slot >> 2));
    kept[row] = select<i32>(-1, slot, load<i32>(entry) === load<i32>(entry, 8));
  }
}
