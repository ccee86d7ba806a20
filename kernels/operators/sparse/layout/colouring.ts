// Colours rows so that coupled rows differ. A row may be coupled to one that is not coupled to it,
// so each row also tells its later neighbours what it took.

import { thread } from '../../../common/env';
import { Csr, Ints, Span } from '../../../common/span';

/**
 * Each row takes the first colour after those of its earlier neighbours, so that a sweep by colour
 * computes just what a sweep by row does. `colours` starts as zeros. Ranges must run in order.
 */
export function colourWavefronts(begin: i32, end: i32, A: Csr, colours: Ints): void {
  const { indptr, indices } = A;
  for (let row = begin; row < end; row++) {
    const first = indptr[row];
    const last = indptr[row + 1];
    let colour = colours[row];
    for (let k = first; k < last; k++) {
      const column = indices[k];
      if (column < row) colour = max(colour, colours[column] + 1);
    }
    colours[row] = colour;
    for (let k = first; k < last; k++) {
      const column = indices[k];
      if (column > row) colours[column] = max(colours[column], colour + 1);
    }
  }
}

/** The entry of `masks` for a column: its own inside the block, and a spare one outside. */
// @inline
function maskFor(masks: Span<u64>, column: i32, first: i32, count: i32): usize {
  return masks.address(<i32>min(<u32>(column - first), <u32>count));
}

/**
 * Offers the 64 colours from `base` on to the block's rows that have none, and returns how many are
 * left. A row's mask holds the colours barred to it, until `taken` holds the one that it took.
 */
// @inline
function colourRound(
  first: i32,
  count: i32,
  base: i32,
  shift: i32,
  A: Csr,
  colours: Ints,
  touched: Span<u8>,
  taken: Span<u64>,
): i32 {
  const { indptr, indices } = A;
  const barred = taken.from(count + 1);
  taken.clear(2 * count + 2);
  let left = 0;
  for (let row = first; row < first + count; row++) {
    if (base > 0 && colours[row] < base) continue;
    const start = indptr[row];
    const stop = indptr[row + 1];
    let used = barred[row - first];
    for (let k = start; k < stop; k++) {
      const column = indices[k];
      used |= load<u64>(maskFor(taken, column, first, count));
      touched[column >> shift] = 1;
    }
    const bit = ~used & (used + 1);
    colours[row] = base + <i32>ctz(bit);
    taken[row - first] = bit;
    left += <i32>(bit === 0);
    for (let k = start; k < stop; k++) {
      const mask = maskFor(barred, indices[k], first, count);
      store<u64>(mask, load<u64>(mask) | bit);
    }
  }
  return left;
}

/**
 * Colours each block of 2^shift rows greedily, on its own, and marks in its row of the square
 * matrix `couplings` the blocks that it reads. Each thread has 16 bytes of `scratch` for a row
 * of a block, and 16 more. The range counts blocks.
 */
export function colourBlocks(
  begin: i32,
  end: i32,
  shift: i32,
  A: Csr,
  colours: Ints,
  couplings: Span<u8>,
  scratch: Span<Span<u8>>,
): void {
  const rows = A.rows;
  const blocks = ((rows - 1) >> shift) + 1;
  const masks = scratch[thread].as<u64>();
  for (let block = begin; block < end; block++) {
    const first = block << shift;
    const count = min(1 << shift, rows - first);
    const touched = couplings.from(block * blocks);
    let base = 0;
    while (colourRound(first, count, base, shift, A, colours, touched, masks) > 0) {
      base += 64;
    }
  }
}

/**
 * Gives each block the first stage that no earlier block coupled to it has. `barred` has a word
 * for each block, and starts as zeros. Ranges must run in order.
 */
export function stageBlocks(
  begin: i32,
  end: i32,
  blocks: i32,
  couplings: Span<u8>,
  barred: Ints,
  stages: Ints,
): void {
  for (let block = begin; block < end; block++) {
    for (let other = 0; other < block; other++) {
      if (couplings[block * blocks + other] | couplings[other * blocks + block]) {
        barred[stages[other]] = block;
      }
    }
    let stage = 0;
    while (block > 0 && barred[stage] === block) stage++;
    stages[block] = stage;
  }
}
