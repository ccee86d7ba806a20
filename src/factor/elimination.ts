// Drives the kernels of kernels/factor front by front, and finds room for what delayed pivots add.
import type { Arena, HeapArray } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { intArrays, record } from './record.js';
import type { ScaledMatrix } from './scaling.js';
import { type FrontTree, workspaceFor } from './symbolic.js';

const FRONT_WORDS = 8;
const TILE = 4;
/** An update of fewer multiplications than this is one block. */
const PARALLEL_WORK = 400_000;
const TILES_A_BLOCK = 6;
const GROWTH = 1.25;

export interface Elimination {
  /** The address of the fronts' records. */
  readonly table: number;
  readonly nonzeros: number;
  readonly largestFront: number;
  readonly negativePivots: number;
}

/** Hands out pieces of one predicted array, and then of smaller ones. */
class Store {
  private chunk: HeapArray;
  private used = 0;

  constructor(
    private readonly arena: Arena,
    private readonly type: 'i32' | 'f64',
    private readonly predicted: number,
  ) {
    this.chunk = arena.uninitialized(type, predicted);
  }

  take(length: number): number {
    if (this.used + length > this.chunk.length) {
      const size = Math.max(length, Math.ceil(this.predicted / 8));
      this.chunk = this.arena.uninitialized(this.type, size);
      this.used = 0;
    }
    this.used += length;
    return this.chunk.at(this.used - length);
  }
}

function startElimination(scratch: Arena, scaled: ScaledMatrix, tree: FrontTree, table: number) {
  const { rows } = scaled.csr;
  const { countEntries, sortEntries } = kernels('numeric');
  const symmetric = scaled.pivots === 'symmetric';
  const entryStarts = scratch.zeros('i32', tree.count + 1);
  const entries = countEntries(scaled.record.pointer, tree.pointer, symmetric, entryStarts.pointer);
  const state = record(scratch, {
    tree: tree.pointer,
    table,
    symmetric: Number(symmetric),
    entryStarts,
    ...intArrays(scratch, entries, 'entryRows', 'entryColumns'),
    entryValues: scratch.uninitialized('f64', entries),
    ...intArrays(scratch, rows, 'rowSlots', 'columnSlots', 'childSlots'),
  });
  sortEntries(state, scaled.record.pointer);
  return state;
}

/**
 * Factors with the pivot threshold given. Returns undefined if some unknown finds no pivot, or if
 * it `mayGiveUp` and delayed pivots take the work far past its prediction.
 */
export function eliminate(
  { arena, team }: Context,
  scaled: ScaledMatrix,
  tree: FrontTree,
  threshold: number,
  mayGiveUp: boolean,
): Elimination | undefined {
  const { openFront, stackTop, assembleFront, storeFront } = kernels('numeric');
  const { factorPanel, updateColumns, pairNullPivots } = kernels('numeric');
  const symmetric = scaled.pivots === 'symmetric';
  const triangles = symmetric ? 1 : 2;
  const mostSize = 3 * tree.largestFront + 200;
  const mostFlops = 6 * tree.flops + 1e7;
  const table = arena.uninitialized('i32', FRONT_WORDS * tree.count).pointer;
  const unknowns = new Store(arena, 'i32', triangles * tree.unknowns);
  const factors = new Store(arena, 'f64', tree.nonzeros);
  return arena.scoped((scratch) => {
    const state = startElimination(scratch, scaled, tree, table);
    let workspace = scratch.uninitialized('f64', workspaceFor(tree.largestFront).entries);
    let stack = scratch.uninitialized('f64', tree.stackEntries);
    const result = { table, nonzeros: 0, largestFront: 0, negativePivots: 0 };
    let eliminated = 0;
    let flops = 0;
    for (let front = 0; front < tree.count; front++) {
      const size = openFront(state, front);
      if (mayGiveUp && (size > mostSize || flops > mostFlops)) return undefined;
      const { stride, entries } = workspaceFor(size);
      if (entries > workspace.length) {
        scratch.free(workspace);
        workspace = scratch.uninitialized('f64', Math.ceil(GROWTH * entries));
      }
      const list = unknowns.take(triangles * size);
      assembleFront(state, front, list, workspace.pointer, stride, stack.pointer);

      let rest = size;
      for (let width = factorPanel(state, threshold); width > 0; ) {
        rest -= width;
        const tiles = Math.ceil(rest / TILE);
        const grain = width * rest * rest < PARALLEL_WORK ? tiles : TILES_A_BLOCK;
        team.run(updateColumns, tiles, grain, state);
        width = factorPanel(state, threshold);
      }
      if (!symmetric) rest -= pairNullPivots(state);
      const pivots = size - rest;
      // A front that eliminates little still costs its assembly, and its search for pivots.
      flops += triangles * (size * size + (size ** 3 - rest ** 3) / 3);

      const top = stackTop(state);
      const needed = top + (symmetric ? (rest * (rest + 1)) / 2 : rest * rest);
      if (needed > stack.length) {
        const larger = scratch.uninitialized('f64', Math.ceil(GROWTH * needed));
        larger.view().set(stack.view().subarray(0, top));
        scratch.free(stack);
        stack = larger;
      }
      const triangle = pivots * rest + (pivots * (pivots + 1)) / 2;
      const lower = factors.take(triangle);
      const upper = symmetric ? lower : factors.take(triangle);
      result.negativePivots += storeFront(state, lower, upper, stack.pointer);
      result.nonzeros += triangles * triangle;
      result.largestFront = Math.max(result.largestFront, size);
      eliminated += pivots;
    }
    return eliminated === scaled.csr.rows ? result : undefined;
  });
}
