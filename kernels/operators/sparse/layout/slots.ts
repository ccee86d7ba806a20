// From colours to slots. A row's rank is its place in a sweep: its block's stage, shifted left like
// a block's number, plus its colour. Ranges count blocks, unless a kernel says otherwise.

import { at } from '../../../common/access';
import { thread } from '../../../common/env';
import { Csr, Ints, Optional, Span } from '../../../common/span';

/** Rows are sorted by the lengths of their two parts, each cut to this many bits. */
const LENGTH_BITS = 6;
// @shared
export const LENGTH_KEYS = 4096;

/** The order of a sweep over rows that come in blocks of 2^shift. */
@unmanaged
class Ranking {
  shift: i32;
  rows: i32;
  ranks: Ints;
  /** The first slot of each colour within its block, at the index of a row of that block. */
  starts: Ints;
  /** Each block's first slot, and the last one's end. */
  bases: Ints;
}

@unmanaged
class SlotAssignment {
  count: i32;
  /** The slot of each row, and the row in each slot or -1. */
  slots: Ints;
  rows: Ints;
  /** The entries of L by slot, and then those of U. */
  lengths: Ints;
}

// @inline
function increment(counts: Ints, index: i32): i32 {
  const count = counts[index];
  counts[index] = count + 1;
  return count;
}

/** Turns counts into starts from `first` on, each count rounded up to a multiple of `unit`. */
function accumulate(counts: Ints, length: i32, first: i32, unit: i32): i32 {
  for (let i = 0; i < length; i++) {
    const count = counts[i];
    counts[i] = first;
    first += (count + unit - 1) & -unit;
  }
  return first;
}

/** Turns the colours in `ranks` into ranks, fills `starts`, and leaves each block's size in `bases`. */
export function rankRows(begin: i32, end: i32, stages: Ints, ranking: Ranking): void {
  const { shift, rows, ranks, starts, bases } = ranking;
  for (let block = begin; block < end; block++) {
    const first = block << shift;
    const last = min(rows, first + (1 << shift));
    const counts = starts.from(first);
    const base = stages[block] << shift;
    let colours = 0;
    counts.clear(last - first);
    for (let row = first; row < last; row++) {
      const colour = ranks[row];
      increment(counts, colour);
      colours = max(colours, colour + 1);
      ranks[row] = base + colour;
    }
    bases[block + 1] = accumulate(counts, colours, 0, 4);
  }
}

/**
 * Counts each row's entries in L and in U, side by side in `lengths`. With no ranks, L is all but
 * the diagonal. The range counts rows.
 */
export function countParts(
  begin: i32,
  end: i32,
  A: Csr,
  ranks: Optional<Ints>,
  lower: Ints,
  upper: Ints,
): void {
  const { indptr, indices } = A;
  for (let row = begin; row < end; row++) {
    const first = indptr[row];
    const last = indptr[row + 1];
    let earlier = 0;
    let later = 0;
    if (!ranks.exists) {
      for (let k = first; k < last; k++) earlier += <i32>(indices[k] !== row);
    } else {
      const rank = ranks[row];
      for (let k = first; k < last; k++) {
        const other = ranks[indices[k]];
        earlier += <i32>(other < rank);
        later += <i32>(other > rank);
      }
    }
    lower[row] = earlier;
    upper[row] = later;
  }
}

/** Lengths to 32 exactly, and in steps of 4 from there. */
// @inline
function lengthClass(length: i32): i32 {
  return min(min(length, 24 + (length >> 2)), (1 << LENGTH_BITS) - 1);
}

// @inline
function lengthKey(lower: Ints, upper: Ints, row: i32): i32 {
  return (lengthClass(lower[row]) << LENGTH_BITS) | lengthClass(upper[row]);
}

/**
 * Gives the rows their slots: by colour, and within a colour by length, so that the rows of a slice
 * are alike. Each thread has a word of `scratch` for each row of a block, and `LENGTH_KEYS` more.
 */
export function assignSlots(
  begin: i32,
  end: i32,
  ranking: Ranking,
  lower: Ints,
  upper: Ints,
  out: SlotAssignment,
  scratch: Span<Ints>,
): void {
  const { shift, rows: rowCount, ranks, starts, bases } = ranking;
  const { count: slotCount, slots, rows, lengths } = out;

  const counts = scratch[thread];
  const sorted = counts.from(LENGTH_KEYS);
  for (let block = begin; block < end; block++) {
    const first = block << shift;
    const last = min(rowCount, first + (1 << shift));
    counts.clear(LENGTH_KEYS);
    for (let row = first; row < last; row++) increment(counts, lengthKey(lower, upper, row));
    accumulate(counts, LENGTH_KEYS, 0, 1);
    for (let row = first; row < last; row++) {
      sorted[increment(counts, lengthKey(lower, upper, row))] = row;
    }
    const base = bases[block];
    const size = bases[block + 1] - base;
    memory.fill(rows.address(base), 0xff, at<i32>(0, size));
    lengths.from(base).clear(size);
    lengths.from(slotCount + base).clear(size);
    for (let i = 0; i < last - first; i++) {
      const row = sorted[i];
      const slot = base + increment(starts, first + (ranks[row] & ((1 << shift) - 1)));
      slots[row] = slot;
      rows[slot] = row;
      lengths[slot] = lower[row];
      lengths[slotCount + slot] = upper[row];
    }
  }
}

/** target[i] ← source[from[i]], or -1 where from[i] is negative. The range counts elements. */
export function gatherIndices(begin: i32, end: i32, from: Ints, source: Ints, target: Ints): void {
  for (let i = begin; i < end; i++) {
    const index = from[i];
    target[i] = index < 0 ? -1 : source[index];
  }
}
