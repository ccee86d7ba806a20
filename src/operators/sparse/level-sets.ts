// What a breadth-first search says of a matrix's graph, for far less than an ordering costs.

import type { Arena } from '../../runtime/arena.js';
import { HeapRecord } from '../../runtime/arguments.js';
import { kernels } from '../../runtime/kernels.js';
import { oneThread } from '../../runtime/team.js';
import { denseLength, type HeapCsr, rowGrain } from '../../sparse/csr.js';

/** The growth of a ball is taken once it holds this many rows, or this share of all. */
const BALL_ROWS = 3000;
const BALL_SHARE = 1 / 16;

function search(arena: Arena, A: HeapCsr, count: number) {
  const levels = arena.zeros('i32', A.rows);
  const queue = arena.uninitialized('i32', A.rows);
  const state = new HeapRecord(arena, 'LevelSearch', { levels, queue });
  const args = { A, dense: denseLength(A), search: state };
  oneThread.run(kernels('survey').visitLevels, count, rowGrain(A), args);
  return { levels, queue, state };
}

/**
 * How many times more rows one more step reaches from a large ball. It falls towards 1 on any
 * mesh, and stays above 2 on a network in which every row is near every other.
 */
export function expansionOf(arena: Arena, A: HeapCsr): number {
  const count = Math.ceil(Math.min(BALL_ROWS, BALL_SHARE * A.rows));
  return arena.scoped((scratch) => search(scratch, A, count).state.get('length') / count);
}

/** The rows in a typical level set that cut the graph in two, with the wide sets counting most. */
export function separatorOf(arena: Arena, A: HeapCsr): number {
  return arena.scoped((scratch) => {
    const { state } = search(scratch, A, A.rows);
    return state.get('cubes') / state.get('squares') || 0;
  });
}
