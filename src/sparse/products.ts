// Transposes and products of matrices in the heap, square or not.

import type { HeapArray } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { PANEL } from '../runtime/generated/constants.js';
import { kernels } from '../runtime/kernels.js';
import type { HeapCsr } from './csr.js';
import { buildRows, createAccumulators, type Fill } from './row-builder.js';

/** Writes the entries in each column to `totals`. Returns the counters that a scatter needs. */
export function countColumns({ arena, team }: Context, M: HeapCsr, totals: HeapArray<'i32'>) {
  const { countColumns, totalColumns } = kernels('algebra');
  const { rows, columns, nonzeros } = M;
  const worthwhile = Math.min(4 * team.threads, nonzeros / 16384, nonzeros / columns);
  const grain = Math.ceil(rows / Math.max(1, Math.floor(worthwhile) || 1)) || 1;
  const chunks = Math.ceil(rows / grain);
  const counters = arena.uninitialized('i32', chunks * columns);
  team.run(countColumns, rows, grain, { grain, A: M, counters });
  team.run(totalColumns, columns, 4096, { chunks, columns, counters, totals });
  return { grain, counters };
}

/** Mᵀ, with sorted columns. */
export function transpose({ arena, team }: Context, M: HeapCsr): HeapCsr {
  const { runningSums, scatterColumns } = kernels('algebra');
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
    const ends = result.indptr.subarray(1);
    const { grain, counters } = countColumns({ arena: scratch, team }, M, ends);
    runningSums({ count: columns, values: ends });
    team.run(scatterColumns, rows, grain, { grain, A: M, counters, out: result });
  });
  return result;
}

/** The listed rows of M, with its columns renumbered by `columnMap`, which is -1 for those left out. */
export function selectBlock(
  context: Context,
  M: HeapCsr,
  rows: HeapArray<'i32'>,
  columnMap: HeapArray<'i32'>,
  columns: number,
): HeapCsr {
  const { selectRows } = kernels('algebra');
  const expected = Math.ceil(M.nonzeros * (rows.length / M.rows) * (columns / M.columns));
  const fill: Fill = (outputs) =>
    context.team.run(selectRows, outputs.length, 1, { outputs, A: M, rows, columnMap });
  return buildRows(context, { rows: rows.length, columns, expected, fill });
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
  const { tripleProduct, bundledTripleProduct } = kernels('algebra');
  return context.arena.scoped((arena) => {
    const width = bundle > 1 ? PANEL : 1;
    const fine = createAccumulators({ arena, team }, A.columns, width);
    const coarse = createAccumulators({ arena, team }, P.columns, width);
    const args = { R, A, P, fine, coarse, bundle };
    const kernel: typeof bundledTripleProduct = bundle > 1 ? bundledTripleProduct : tripleProduct;
    const fill: Fill = (outputs) => team.run(kernel, outputs.length, 1, { ...args, outputs });
    const plan = { rows: R.rows, columns: P.columns, bundle, expected: A.nonzeros / 2, fill };
    return buildRows(context, plan, limit);
  });
}

/** Numbers the roots, the nodes that are their own label, in order. Other nodes get -1. */
export function numberRoots(
  { arena, team }: Context,
  labels: HeapArray<'i32'>,
): { count: number; numbers: HeapArray<'i32'> } {
  const { countRoots, runningSums, numberRoots } = kernels('algebra');
  const { length } = labels;
  const grain = Math.max(32768, Math.ceil(length / 1024));
  const numbers = arena.uninitialized('i32', length);
  const starts = arena.zeros('i32', Math.ceil(length / grain) + 1);
  const count = team.run(countRoots, length, grain, { grain, labels, counts: starts });
  runningSums({ count: starts.length, values: starts });
  team.run(numberRoots, length, grain, { grain, labels, starts, numbers });
  arena.free(starts);
  return { count, numbers };
}
