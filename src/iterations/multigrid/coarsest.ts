import { factorise } from '../../factor/factorisation.js';
import type { Context } from '../../runtime/context.js';
import type { HeapCsr } from '../../sparse/csr.js';
import type { CoarsestLevel } from './cycle.js';

export interface CoarsestOptions {
  readonly symmetric: boolean;
  /** The relative error of the entries: a pivot that it could explain counts as zero. */
  readonly tolerance?: number;
}

/**
 * Factors a multigrid hierarchy's last level, which may be singular, in f64 for vectors of either
 * precision. It keeps nothing of `matrix`.
 */
export function coarsestSolver(
  { arena, team }: Context,
  matrix: HeapCsr,
  { symmetric, tolerance = 1e-13 }: CoarsestOptions,
): CoarsestLevel {
  const own = arena.child();
  const { factors } = factorise({ arena: own, team }, matrix, { symmetric, tolerance });
  return {
    summary: { rows: matrix.rows, nonzeros: matrix.nonzeros, bytes: own.bytes },
    solve: (b, x) => factors.solve(b, x),
    solveTransposed: (b, x) => factors.solve(b, x, true),
  };
}
