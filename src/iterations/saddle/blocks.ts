// Finds the blocks of [K Bᵀ; B -C], whose unknowns may come in any order, and the matrix
// -C - B D⁻¹ Bᵀ that stands for its Schur complement, where D is K's diagonal.

import { InputError } from '../../errors.js';
import type { HeapCopy } from '../../operators/sparse/snapshot.js';
import type { HeapArray } from '../../runtime/arena.js';
import { type Context, childContext } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { type HeapCsr, rowGrain } from '../../sparse/csr.js';
import { selectBlock, transpose, tripleProduct } from '../../sparse/products.js';
import { buildRows } from '../../sparse/row-builder.js';
import { terms } from '../../terms.js';

/** The Schur complement's stand-in may have this many times A's entries. */
const MOST_GROWTH = 3;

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

export function schurComplement(
  context: Context,
  A: HeapCsr,
  { dual, inverses }: Blocks,
): HeapCopy {
  const own = childContext(context);
  const count = dual.rows.length;
  return context.arena.scoped((arena) => {
    const scratch = { arena, team: context.team };
    const { extendDuals } = kernels('saddle', 'f64');
    const extension = buildRows(scratch, {
      rows: A.rows,
      columns: count,
      expected: A.nonzeros / 4,
      fill: (outputs) =>
        scratch.team.run(extendDuals, outputs.length, 1, {
          outputs,
          A,
          duals: dual.numbers,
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
      indices: dual.rows,
      data,
    };
    const product = tripleProduct(scratch, selection, A, extension, {
      limit: MOST_GROWTH * A.nonzeros,
    });
    if (!product) {
      throw new InputError(
        `${terms.method('saddlePoint')}: a dense column makes the Schur complement dense; use ${terms.iteration('direct')}`,
      );
    }
    // Transposing sorts the columns.
    return { csr: transpose(own, transpose(scratch, product)), arena: own.arena };
  });
}
