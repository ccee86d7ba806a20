// Renumbers a matrix whose numbering is scattered, so that neighbours share cache lines.

import type { HeapArray } from '../../runtime/arena.js';
import { HeapRecord } from '../../runtime/arguments.js';
import type { Context } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { oneThread } from '../../runtime/team.js';
import { denseLength, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import { type Nodes, rowsOfNodes } from './nodes.js';

/** The vectors of a smaller matrix stay in the cache in any order. */
const LEAST_ROWS = 16384;
const WINDOWS = 16;
const WINDOW_ROWS = 256;
const MOST_SAMPLES_IN_ROW = 64;

/**
 * Whether consecutive rows read more than one new cache line of x each, in a few samples. A mesh
 * that is numbered by position reads a third of a line a row; a shuffled one, a line an entry.
 */
export function isScattered(csr: HeapCsr): boolean {
  if (csr.rows < LEAST_ROWS) return false;
  const indptr = csr.indptr.view();
  const indices = csr.indices.view();
  const lastWindow = new Uint8Array((csr.rows >> 4) + 1);
  let lines = 0;
  for (let window = 1; window <= WINDOWS; window++) {
    const first = Math.floor((window * csr.rows) / (WINDOWS + 1));
    for (let row = first; row < first + WINDOW_ROWS; row++) {
      const last = Math.min(indptr[row + 1], indptr[row] + MOST_SAMPLES_IN_ROW);
      for (let k = indptr[row]; k < last; k++) {
        if (lastWindow[indices[k] >> 4] !== window) lines++;
        lastWindow[indices[k] >> 4] = window;
      }
    }
  }
  return lines > WINDOWS * WINDOW_ROWS;
}

export interface Reordered {
  readonly csr: HeapCsr;
  /** Each new row's old number. */
  readonly order: HeapArray<'i32'>;
  /** Each old row's new number. */
  readonly positions: HeapArray<'i32'>;
}

/** The matrix in breadth-first order. The rows of each node become consecutive, and `old` is spent. */
export function reorder(old: HeapCsr, layout: Nodes, { arena, team }: Context): Reordered {
  const { findCorner, visitNodes, numberRows, sumLengths, moveRows } = kernels('layout');
  const { rows, nonzeros } = old;
  const nodes = rowsOfNodes(rows, layout);
  const { count } = nodes;
  const grain = rowGrain(old);
  const order = arena.uninitialized('i32', rows);
  const positions = arena.uninitialized('i32', rows);
  const indptr = arena.uninitialized('i32', rows + 1);
  arena.scoped((scratch) => {
    const queue = scratch.uninitialized('i32', count + 1);
    const seen = scratch.zeros('u8', count);
    const search = new HeapRecord(scratch, 'Search', { seen, queue, length: 1 });
    const corner = team.run(findCorner, count, count, { nodes, indptr: old.indptr });
    queue.view()[0] = corner;
    seen.view()[corner] = 1;
    oneThread.run(visitNodes, count, grain, {
      nodes,
      dense: denseLength(old),
      A: old,
      search,
    });
    team.run(numberRows, count, grain, {
      nodes,
      queue,
      indptr: old.indptr,
      order,
      positions,
      lengths: indptr.subarray(1),
    });
  });
  indptr.view()[0] = 0;
  oneThread.run(sumLengths, rows, 4 * grain, { indptr });
  const csr = {
    ...old,
    indptr,
    indices: arena.uninitialized('i32', nonzeros),
    data: arena.uninitialized('f64', nonzeros),
  };
  team.run(moveRows, rows, grain, { positions, A: old, out: csr });
  return { csr, order, positions };
}
