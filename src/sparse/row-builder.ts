// Builds a matrix whose row lengths are not known, in one pass. Rows are made in waves: each block
// of a wave writes to its own slab, which stays in cache, and the slabs are then copied out in
// order. Each row is made alone, so the result does not depend on how the waves are cut.

import type { Arena, HeapArray } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { freeCsr, type HeapCsr } from './csr.js';

/** The words of a `Slab` in kernels/csr-algebra/slab.ts. */
const SLAB_WORDS = 16;
const USED = 3;
const OFFSET = 7;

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
  /** Runs the kernel, with a grain of 1, on that many slabs. */
  fill(blocks: number, slabs: number): void;
}

/** An accumulator for each thread, as kernels/csr-algebra/accumulator.ts lays them out. */
export function createAccumulators({ arena, team }: Context, columns: number, width = 1): number {
  const addresses = [];
  for (let thread = 0; thread < team.threads; thread++) {
    const sums = arena.uninitialized('f64', columns * width + 1);
    team.run(kernels('csr-algebra').clearSums, columns * width, 32768, sums.pointer);
    addresses.push(sums.pointer, arena.uninitialized('i32', columns + 1).pointer);
  }
  return arena.copyOf('i32', addresses).pointer;
}

/** Column indices and values, with room to spare. */
class Entries {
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

/** The slabs of one wave. */
class Stage {
  private readonly slabs: HeapArray<'i32'>;
  private readonly entries: Entries;

  constructor(
    arena: Arena,
    private blocks: number,
    private capacity: number,
    private readonly indptr: HeapArray<'i32'>,
  ) {
    this.slabs = arena.uninitialized('i32', blocks * SLAB_WORDS);
    this.entries = new Entries(arena, blocks * this.capacity);
  }

  get pointer(): number {
    return this.slabs.pointer;
  }

  /** Deals out items from `first` on, `grain` to a slab. Returns how many slabs got some. */
  deal(first: number, items: number, grain: number): number {
    const { capacity, entries } = this;
    const words = this.slabs.view();
    const blocks = Math.min(this.blocks, Math.ceil((items - first) / grain));
    for (let block = 0, begin = first; block < blocks; block++, begin += grain) {
      const start = block * capacity;
      const end = Math.min(items, begin + grain);
      const places = [entries.indices.at(start), entries.data.at(start), this.indptr.pointer];
      words.set([begin, end, capacity, 0, ...places], block * SLAB_WORDS);
    }
    return blocks;
  }

  /** Places the slabs after `offset` entries, up to the first that overflowed. */
  collect(blocks: number, offset: number): { filled: number; total: number } {
    const words = this.slabs.view();
    let total = offset;
    let filled = 0;
    for (; filled < blocks && words[filled * SLAB_WORDS + USED] >= 0; filled++) {
      words[filled * SLAB_WORDS + OFFSET] = total;
      total += words[filled * SLAB_WORDS + USED];
    }
    return { filled, total };
  }

  /** Doubles the slabs, and has fewer of them once they are large. */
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
  const { copySlab } = kernels('csr-algebra');
  const items = rows / bundle;
  const indptr = arena.uninitialized('i32', rows + 1);
  indptr.view()[0] = 0;
  const result = new Entries(arena, 0);
  let nonzeros = 0;
  arena.scoped((scratch) => {
    const blocks = BLOCKS_PER_THREAD * team.threads;
    const capacity = 4 * Math.min(BLOCK_ENTRIES, Math.ceil(plan.expected / blocks) + 64);
    const stage = new Stage(scratch, blocks, capacity, indptr);
    for (let done = 0; done < items; ) {
      const perItem = (nonzeros + plan.expected / items + 1) / (done + 1);
      const fitting = Math.min(BLOCK_ENTRIES / perItem, BLOCK_ENTRIES, items / blocks);
      const grain = Math.ceil(done === 0 ? fitting / 4 : fitting);
      const dealt = stage.deal(done, items, grain);
      plan.fill(dealt, stage.pointer);
      const { filled, total } = stage.collect(dealt, nonzeros);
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
      team.run(copySlab, filled, 1, stage.pointer, bundle, indices.pointer, data.pointer);
      nonzeros = total;
      if (filled < dealt) stage.widen(team.threads);
    }
  });
  const matrix = { rows, columns, nonzeros, indptr, indices: result.indices, data: result.data };
  if (nonzeros <= limit) return matrix;
  freeCsr(arena, matrix);
  return undefined;
}
