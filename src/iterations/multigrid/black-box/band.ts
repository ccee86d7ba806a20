import type { Precision } from '../../../runtime/arena.js';
import { HeapRecord } from '../../../runtime/arguments.js';
import type { Context } from '../../../runtime/context.js';
import { gridKernels } from '../../../runtime/kernels.js';
import { oneThread } from '../../../runtime/team.js';
import type { HeapCsr } from '../../../sparse/csr.js';
import type { CoarsestLevel } from '../cycle.js';

/** The rows times the band's width squared, at which a sparse factorisation catches up. */
const MOST_WORK = 6e6;
const GRAIN = 64;

/**
 * Factors a symmetric matrix with sorted rows as a band, which needs no ordering and no other module.
 * It is undefined if the band is too wide, or the matrix is not semidefinite.
 */
export function bandSolver(
  context: Context,
  precision: Precision,
  A: HeapCsr,
): CoarsestLevel | undefined {
  const { rows, nonzeros } = A;
  const [indptr, indices] = [A.indptr.view(), A.indices.view()];
  let width = 0;
  for (let row = 0; row < rows; row++) width = Math.max(width, indices[indptr[row + 1] - 1] - row);
  if (rows * width ** 2 > MOST_WORK) return undefined;
  const arena = context.arena.child();
  const pitch = (width + 2) & ~1;
  const band = new HeapRecord(arena, 'Band', {
    rows,
    pitch,
    couplings: arena.zeros('f64', (rows + pitch) * pitch),
    inversePivots: arena.zeros('f64', rows),
    work: arena.zeros('f64', rows + pitch),
  });
  const { loadBand, factorBand, solveBand } = gridKernels('stencil', precision);
  loadBand({ A, band });
  if (oneThread.run(factorBand, rows, GRAIN, { band }) === 0) {
    const summary = { rows, nonzeros, bytes: arena.bytes };
    return { summary, solve: (b, x) => solveBand({ band, b, x }) };
  }
  arena.dispose();
  return undefined;
}
