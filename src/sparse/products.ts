// Transposes and products of matrices in the heap, square or not.

import type { HeapArray } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { csrPointers, type HeapCsr } from './csr.js';
import { buildRows, createAccumulators } from './row-builder.js';

/** The doubles in a panel of kernels/csr-algebra/accumulator.ts. */
export const PANEL = 6;

/** Writes the entries in each column from `totals` on. Returns the counters that a scatter needs. */
export function countColumns({ arena, team }: Context, M: HeapCsr, totals: number) {
  const { countColumns, totalColumns } = kernels('csr-algebra');
  const { rows, columns, nonzeros, indptr, indices } = M;
  const worthwhile = Math.min(4 * team.threads, nonzeros / 16384, nonzeros / columns);
  const grain = Math.ceil(rows / Math.max(1, Math.floor(worthwhile) || 1)) || 1;
  const chunks = Math.ceil(rows / grain);
  const counters = arena.uninitialized('i32', chunks * columns).pointer;
  team.run(countColumns, rows, grain, grain, columns, indptr.pointer, indices.pointer, counters);
  team.run(totalColumns, columns, 4096, chunks, columns, counters, totals);
  return { grain, counters };
}

/** Mᵀ, with sorted columns. */
export function transpose({ arena, team }: Context, M: HeapCsr): HeapCsr {
  const { runningSums, scatterColumns } = kernels('csr-algebra');
  const { rows, columns, nonzeros } = M;
  const result = {
    rows: columns,
    columns: rows,
    nonzeros,
    indptr: arena.uninitialized('i32', columns + 1),
    indices: arena.uninitialized('i32', nonzeros),
    data: arena.uninitialized('f64', nonzeros),
  };
  result.indptr.view()[0] = 0;
  arena.scoped((scratch) => {
    const { grain, counters } = countColumns({ arena: scratch, team }, M, result.indptr.at(1));
    team.run(runningSums, 1, 1, columns, result.indptr.at(1));
    const arrays = [...csrPointers(M), counters, ...csrPointers(result)] as const;
    team.run(scatterColumns, rows, grain, grain, columns, ...arrays);
  });
  return result;
}

export interface ProductOptions {
  /** R's rows come in bundles of this many with the same columns in the same order. */
  readonly bundle?: number;
  /** The most entries that the product may have. */
  readonly limit?: number;
}

/** R A P, or undefined if it passes the limit. Sums that are exactly zero may be left out. */
export function tripleProduct(
  context: Context,
  R: HeapCsr,
  A: HeapCsr,
  P: HeapCsr,
  { bundle = 1, limit = Infinity }: ProductOptions = {},
): HeapCsr | undefined {
  const { team } = context;
  const { tripleProduct, bundledTripleProduct } = kernels('csr-algebra');
  return context.arena.scoped((arena) => {
    const width = bundle > 1 ? PANEL : 1;
    const fine = createAccumulators({ arena, team }, A.columns, width);
    const coarse = createAccumulators({ arena, team }, P.columns, width);
    const arrays = [...csrPointers(R), ...csrPointers(A), ...csrPointers(P), fine, coarse] as const;
    const fill = (blocks: number, slabs: number) =>
      bundle > 1
        ? team.run(bundledTripleProduct, blocks, 1, slabs, ...arrays, bundle)
        : team.run(tripleProduct, blocks, 1, slabs, ...arrays);
    const plan = { rows: R.rows, columns: P.columns, bundle, expected: A.nonzeros / 2, fill };
    return buildRows(context, plan, limit);
  });
}

/** Numbers the roots, the nodes that are their own label, in order. Other nodes get -1. */
export function numberRoots(
  { arena, team }: Context,
  labels: HeapArray<'i32'>,
): { count: number; numbers: HeapArray<'i32'> } {
  const { countRoots, runningSums, numberRoots } = kernels('csr-algebra');
  const { length, pointer } = labels;
  const grain = Math.max(32768, Math.ceil(length / 1024));
  const numbers = arena.uninitialized('i32', length);
  const starts = arena.zeros('i32', Math.ceil(length / grain) + 1);
  const count = team.run(countRoots, length, grain, grain, pointer, starts.pointer);
  runningSums(0, 1, starts.length, starts.pointer);
  team.run(numberRoots, length, grain, grain, pointer, starts.pointer, numbers.pointer);
  arena.free(starts);
  return { count, numbers };
}
