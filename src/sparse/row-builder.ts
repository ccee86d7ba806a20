// Builds a matrix whose row lengths are not known, in one pass. Rows are made in waves: each block
// of a wave writes to its own buffer, which stays in cache, and the buffers are then copied out in
// order. Each row is made alone, so the result does not depend on how the waves are cut.

import type { Arena, HeapArray } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import type { Records } from '../runtime/generated/kernels.js';
import { kernels } from '../runtime/kernels.js';
import { freeCsr, type HeapCsr } from './csr.js';

/** The entries that a block aims to write. */
const BLOCK_ENTRIES = 4096;
const BLOCKS_PER_THREAD = 16;

export interface RowPlan {
  readonly rows: number;
  readonly columns: number;
  /** The rows that the kernel makes together. */
  readonly bundle?: number;
  /** About how many entries there will be. */
  readonly expected: number;
  readonly fill: Fill;
}

/** Runs a kernel with one block for each buffer. */
export type Fill = (outputs: readonly HeapRecord<'RowBuffer'>[]) => void;

/** A sparse accumulator for each thread, with `width` sums for each column. */
export function createAccumulators(
  { arena, team }: Context,
  columns: number,
  width = 1,
): Records['Accumulator'][] {
  return Array.from({ length: team.threads }, () => {
    const sums = arena.uninitialized('f64', columns * width + 1);
    team.run(kernels('algebra').clearSums, columns * width, 32768, { sums });
    return { sums, list: arena.uninitialized('i32', columns + 1) };
  });
}

/** Column indices and values, with room to spare. */
class GrowingEntries {
  indices: HeapArray<'i32'>;
  data: HeapArray<'f64'>;

  constructor(
    private readonly arena: Arena,
    capacity: number,
  ) {
    this.indices = arena.uninitialized('i32', capacity);
    this.data = arena.uninitialized('f64', capacity);
  }

  /** Keeps the first `kept` entries. */
  resize(capacity: number, kept: number): void {
    this.data = this.moved(this.data, capacity, kept);
    this.indices = this.moved(this.indices, capacity, kept);
  }

  private moved<T extends 'i32' | 'f64'>(old: HeapArray<T>, capacity: number, kept: number) {
    if (kept === 0) this.arena.free(old);
    const array = this.arena.uninitialized(old.type, capacity);
    if (kept === 0) return array;
    array.view().set(old.view().subarray(0, kept));
    this.arena.free(old);
    return array;
  }
}

/** The buffers of one wave. */
class Wave {
  private readonly buffers: HeapRecord<'RowBuffer'>[] = [];
  private readonly entries: GrowingEntries;

  constructor(
    private readonly arena: Arena,
    private blocks: number,
    private capacity: number,
    private readonly indptr: HeapArray<'i32'>,
  ) {
    this.entries = new GrowingEntries(arena, blocks * this.capacity);
  }

  /** Deals out items from `first` on, `grain` to a buffer. Returns the buffers that got some. */
  deal(first: number, items: number, grain: number): HeapRecord<'RowBuffer'>[] {
    const { arena, buffers, capacity, entries, indptr } = this;
    const blocks = Math.min(this.blocks, Math.ceil((items - first) / grain));
    for (let block = 0, begin = first; block < blocks; block++, begin += grain) {
      const end = Math.min(items, begin + grain);
      const indices = entries.indices.subarray(block * capacity);
      const data = entries.data.subarray(block * capacity);
      buffers[block] ??= new HeapRecord(arena, 'RowBuffer', { indptr });
      buffers[block].set({ begin, end, indices, data, capacity, used: 0 });
    }
    return buffers.slice(0, blocks);
  }

  /** Places the buffers after `offset` entries, up to the first that overflowed. */
  collect(blocks: number, offset: number): { filled: number; total: number } {
    let total = offset;
    let filled = 0;
    for (; filled < blocks; filled++) {
      const used = this.buffers[filled].get('used');
      if (used < 0) break;
      this.buffers[filled].set({ offset: total });
      total += used;
    }
    return { filled, total };
  }

  /** Doubles the buffers, and has fewer of them once they are large. */
  widen(threads: number): void {
    this.capacity *= 2;
    if (this.capacity > 16 * BLOCK_ENTRIES) this.blocks = Math.max(threads, this.blocks >> 1);
    this.entries.resize(this.blocks * this.capacity, 0);
  }
}

/** Builds the matrix in `context.arena`. With a `limit`, gives up once it has more entries. */
export function buildRows(context: Context, plan: RowPlan): HeapCsr;
export function buildRows(context: Context, plan: RowPlan, limit: number): HeapCsr | undefined;
export function buildRows({ arena, team }: Context, plan: RowPlan, limit = Infinity) {
  const { rows, columns, bundle = 1 } = plan;
  const { copyBuffer } = kernels('algebra');
  const items = rows / bundle;
  const indptr = arena.uninitialized('i32', rows + 1);
  indptr.view()[0] = 0;
  const result = new GrowingEntries(arena, 0);
  let nonzeros = 0;
  arena.scoped((scratch) => {
    const blocks = BLOCKS_PER_THREAD * team.threads;
    const capacity = 4 * Math.min(BLOCK_ENTRIES, Math.ceil(plan.expected / blocks) + 64);
    const wave = new Wave(scratch, blocks, capacity, indptr);
    for (let done = 0; done < items; ) {
      const perItem = (nonzeros + plan.expected / items + 1) / (done + 1);
      const fitting = Math.min(BLOCK_ENTRIES / perItem, BLOCK_ENTRIES, items / blocks);
      const grain = Math.ceil(done === 0 ? fitting / 4 : fitting);
      const buffers = wave.deal(done, items, grain);
      plan.fill(buffers);
      const { filled, total } = wave.collect(buffers.length, nonzeros);
      done = Math.min(items, done + filled * grain);
      if (total > limit) {
        nonzeros = total;
        return;
      }
      if (total > result.data.length) {
        // The first rows are often a boundary's, and short: trust them only as they add up.
        const projected = (1.1 * total * items) / done;
        const room = done < items / 16 ? Math.max(2 * total, plan.expected / 12) : projected;
        const wanted = done === items ? total : Math.min(Math.max(room, 1.25 * total), limit);
        result.resize(Math.ceil(wanted), nonzeros);
      }
      const { indices, data } = result;
      team.run(copyBuffer, filled, 1, { buffers, bundle, indices, data });
      nonzeros = total;
      if (filled < buffers.length) wave.widen(team.threads);
    }
  });
  const matrix = { rows, columns, nonzeros, indptr, indices: result.indices, data: result.data };
  if (nonzeros <= limit) return matrix;
  freeCsr(arena, matrix);
  return undefined;
}
