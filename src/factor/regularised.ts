// The last resort, for a matrix that is singular to working precision in a way that pivots do not
// reveal, so that elimination gives a huge x whose rounding errors swamp the residual. With B the
// matrix with its rows scaled, [δI B; Bᵀ -δI] [s; x] = [b; 0] gives the x that minimises
// ‖b - B x‖² + δ² ‖x‖² (Saunders, 1995), and its condition number is only about 1/δ.

import type { Arena, HeapArray, Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import type { HeapCsr } from '../sparse/csr.js';
import type { Steps } from '../steps.js';
import { identity } from './arrays.js';
import type { Inverse } from './factors.js';
import { ScaledMatrix } from './scaling.js';

/** Well below the tolerances in use, and well above rounding. */
const DELTA = 2 ** -40;

function augment(arena: Arena, scaled: ScaledMatrix): HeapCsr {
  const rows = 2 * scaled.csr.rows;
  const nonzeros = 2 * scaled.csr.nonzeros + rows;
  const augmented = {
    rows,
    columns: rows,
    nonzeros,
    indptr: arena.zeros('i32', rows + 1),
    indices: arena.uninitialized('i32', nonzeros),
    data: arena.uninitialized('f64', nonzeros),
  };
  kernels('scaling').buildAugmented({ scaled: scaled.record, delta: DELTA, target: augmented });
  return augmented;
}

/**
 * A solver for f64 vectors, from those that `factor` makes. A huge x is right when the unknowns
 * have very different units, which only b can tell. So it solves both ways, and keeps the better x.
 */
export function* regularise(
  context: Context,
  csr: HeapCsr,
  factor: (csr: HeapCsr) => Steps<Inverse>,
): Steps<Inverse> {
  const { arena } = context;
  const n = csr.rows;
  const copy = <T extends 'i32' | 'f64'>(array: HeapArray<T>) => {
    const kept = arena.uninitialized(array.type, array.length);
    kept.view().set(array.view());
    return kept;
  };
  const kept = {
    ...csr,
    indptr: copy(csr.indptr),
    indices: copy(csr.indices),
    data: copy(csr.data),
  };
  const scaled = new ScaledMatrix(context, kept, 'diagonal');
  const exact = yield* factor(csr);
  const damped = yield* arena.scopedSteps((scratch) => factor(augment(scratch, scaled)));
  const [both, exactX] = [arena.zeros('f64', 2 * n), arena.zeros('f64', n)];
  const [upper, lower] = [both.subarray(0, n), both.subarray(n)];
  const rows = { places: identity(arena, n), placed: upper, width: 1 };
  const { transposedResidual } = kernels('scaling');

  function solve(b: Vector, x: Vector, transposed = false): void {
    exact.solve(b, exactX, transposed);
    both.view().fill(0);
    // With the right side in the lower half instead, the upper half solves Bᵀ s = b.
    if (transposed) lower.view().set(b.view());
    else scaled.loadRightSides([b], rows);
    damped.solve(both, both);
    if (transposed) scaled.storeSolutions(rows, [lower], true);
    const misfit = (y: HeapArray<'f64'>) =>
      transposed
        ? transposedResidual({ matrix: kept, b: b.as('f64'), x: y, r: upper })
        : scaled.misfit(b, y, upper);
    x.view().set((misfit(exactX) <= misfit(lower) ? exactX : lower).view());
  }

  return {
    nonzeros: exact.nonzeros + damped.nonzeros,
    flops: exact.flops + damped.flops,
    nullPivots: exact.nullPivots,
    solve,
    solveMany(bs, xs, transposed) {
      for (const [k, b] of bs.entries()) solve(b, xs[k], transposed);
    },
  };
}
