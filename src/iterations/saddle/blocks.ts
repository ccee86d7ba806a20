// Finds the blocks of [K Bᵀ; B -C], whose unknowns may come in any order, and condenses A onto either.

import { InputError } from '../../errors.js';
import type { HeapCopy } from '../../operators/sparse/snapshot.js';
import type { HeapArray } from '../../runtime/arena.js';
import { type Context, childContext } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { BLOCK_ENTRIES, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import { selectBlock, transpose, tripleProduct } from '../../sparse/products.js';
import { buildRows } from '../../sparse/row-builder.js';
import { terms } from '../../terms.js';

/** A condensed block may have this many times A's entries. */
const MOST_GROWTH = 3;

export type Doubles = HeapArray<'f64'>;

/** The unknowns of one block, and each unknown's number in it, or -1. */
export interface BlockUnknowns {
  readonly rows: HeapArray<'i32'>;
  readonly numbers: HeapArray<'i32'>;
}

export interface Blocks {
  readonly primal: BlockUnknowns;
  readonly dual: BlockUnknowns;
  /** 1 / A's diagonal, or 0. */
  readonly inverses: HeapArray<'f64'>;
}

/** The primal unknowns are those whose diagonal is positive, as most of a loaded matrix's is. */
export function findBlocks({ arena, team }: Context, A: HeapCsr): Blocks {
  const inverses = arena.uninitialized('f64', A.rows);
  team.run(kernels('rows').invertRowDiagonal, A.rows, rowGrain(A), { A, weights: inverses });
  const [primal, dual] = [true, false].map((isPrimal) => {
    const [rows, numbers] = [0, 1].map(() => arena.uninitialized('i32', A.rows));
    const [rowOf, numberOf, inverseOf] = [rows.view(), numbers.view(), inverses.view()];
    let count = 0;
    for (let row = 0; row < A.rows; row++) {
      numberOf[row] = inverseOf[row] > 0 === isPrimal ? count : -1;
      if (numberOf[row] >= 0) rowOf[count++] = row;
    }
    return { rows: rows.subarray(0, count), numbers };
  });
  if (dual.rows.length === 0 || dual.rows.length > primal.rows.length) {
    throw new InputError(
      `${terms.method('saddlePoint')} needs some rows, and at most half, whose diagonal is zero or of the other sign, ` +
        `and A has ${dual.rows.length} of ${A.rows}; ${terms.nameNoIteration}, and one that fits is chosen`,
    );
  }
  return { primal, dual, inverses };
}

export function blockOf(
  context: Context,
  A: HeapCsr,
  rows: BlockUnknowns,
  columns: BlockUnknowns,
): HeapCopy {
  const own = childContext(context);
  return {
    csr: selectBlock(own, A, rows.rows, columns.numbers, columns.rows.length),
    arena: own.arena,
  };
}

/**
 * The Schur complement on the `kept` unknowns, if the other block were diagonal with these
 * `inverses`. Undefined if a dense row or column would fill it.
 */
export function condense(
  context: Context,
  A: HeapCsr,
  kept: BlockUnknowns,
  inverses: HeapArray<'f64'>,
): HeapCopy | undefined {
  const count = kept.rows.length;
  return context.arena.scoped((arena) => {
    const scratch = { arena, team: context.team };
    const { extendBlock } = kernels('saddle', 'f64');
    const extension = buildRows(scratch, {
      rows: A.rows,
      columns: count,
      expected: A.nonzeros / 4,
      fill: (outputs) =>
        scratch.team.run(extendBlock, outputs.length, 1, {
          outputs,
          A,
          kept: kept.numbers,
          inverses,
        }),
    });
    const indptr = arena.copyOf(
      'i32',
      new Int32Array(count + 1).map((_, row) => row),
    );
    const data = arena.copyOf('f64', new Float64Array(count).fill(1));
    const selection = {
      rows: count,
      columns: A.rows,
      nonzeros: count,
      indptr,
      indices: kept.rows,
      data,
    };
    const product = tripleProduct(scratch, selection, A, extension, {
      limit: MOST_GROWTH * A.nonzeros,
    });
    if (!product) return undefined;
    const own = childContext(context);
    // Transposing sorts the columns.
    return { csr: transpose(own, transpose(scratch, product)), arena: own.arena };
  });
}

/** target ← the block's part of a whole vector. */
export function takeBlock(
  { team }: Context,
  { rows }: BlockUnknowns,
  source: Doubles,
  target: Doubles,
): void {
  team.run(kernels('saddle', 'f64').moveIn, rows.length, BLOCK_ENTRIES, {
    from: rows,
    source,
    target,
  });
}

/** The block's part of a whole vector ← source. */
export function putBlock(
  { team }: Context,
  { rows }: BlockUnknowns,
  source: Doubles,
  target: Doubles,
): void {
  team.run(kernels('saddle', 'f64').moveOut, rows.length, BLOCK_ENTRIES, {
    factor: 1,
    source,
    to: rows,
    target,
  });
}

/** r ← b - M x, for a block of any shape. r may be b. */
export function subtractProduct(
  { team }: Context,
  b: Doubles,
  M: HeapCsr,
  x: Doubles,
  r: Doubles,
): void {
  team.run(kernels('rows').residualRows, M.rows, rowGrain(M), { A: M, b, x, r });
}
