import { clearCancelledRows } from '../../iterations/multigrid/algebraic/coarsener.js';
import type { Context } from '../../runtime/context.js';
import type { CsrArrays, HeapCsr } from '../../sparse/csr.js';
import { transpose, tripleProduct } from '../../sparse/products.js';
import type { Partition } from '../partition.js';
import type { RowsTransfers } from './level.js';
import {
  assemble,
  download,
  localise,
  mapColumns,
  type Rows,
  sliceRows,
  upload,
  withGhostRows,
} from './rows.js';

export interface Projection extends RowsTransfers {
  readonly coarse: Rows;
}

/**
 * Pᵀ A P, with its rows shared out by `owners`, or undefined if any rank's part passes its limit.
 * Each rank multiplies its own rows of A, and sends what they add to each coarse row to its owner.
 */
export function project(
  context: Context,
  rows: Rows,
  A: HeapCsr,
  prolongator: CsrArrays,
  owners: Partition,
  { bundle, limit }: { bundle: number; limit: number },
): Projection | undefined {
  const { arena } = context;
  const { mpi, owned } = rows.halo;
  const extended = localise(mpi, owners, withGhostRows(rows.halo, prolongator));
  const { halo } = extended;
  const P = upload(arena, sliceRows(extended, 0, owned));
  const R = transpose(context, P);
  const options = { bundle: halo.length > 0 ? bundle : 1, limit };
  const part = tripleProduct(context, R, A, upload(arena, extended), options);
  if (mpi.any(!part) || !part) return undefined;
  clearCancelledRows(context, R, A, part, bundle);
  const name = (index: number) => halo.toGlobal(index);
  const terms = mapColumns(download(part, halo.length), owners.total, name);
  return {
    P,
    R,
    halo,
    coarse: localise(mpi, owners, assemble(mpi, owners, terms, name)),
  };
}
