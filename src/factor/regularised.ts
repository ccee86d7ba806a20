// The last resort, for a matrix that is singular to working precision in a way that pivots do not
// reveal, so that elimination gives a huge x whose rounding errors swamp the residual. With B the
// matrix with its rows scaled, [δI B; Bᵀ -δI] [s; x] = [b; 0] gives the x that minimises
// ‖b - B x‖² + δ² ‖x‖² (Saunders, 1995), and its condition number is only about 1/δ.

import { type Arena, HeapArray, type Vector } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import type { HeapCsr } from '../sparse/csr.js';
import type { Solver } from './factors.js';
import { identity } from './record.js';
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
 * A solver for f64 vectors, from those that `factor` makes. A huge x is right when the unknowns have
 * very different units, which only b can tell. So it solves both ways, and keeps the better x.
 */
export function regularise(arena: Arena, csr: HeapCsr, factor: (csr: HeapCsr) => Solver): Solver {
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
  const scaled = new ScaledMatrix(arena, kept, 'diagonal');
  const exact = factor(csr);
  const damped = arena.scoped((scratch) => factor(augment(scratch, scaled)));
  const places = identity(arena, n);
  const [both, exactX] = [arena.zeros('f64', 2 * n), arena.zeros('f64', n)];
  // The first half of the augmented solution is of no use, and takes the residuals.
  const dampedX = new HeapArray('f64', both.at(n), n);
  return {
    nonzeros: exact.nonzeros + damped.nonzeros,
    nullPivots: exact.nullPivots,
    solve(b: Vector, x: Vector) {
      exact.solve(b, exactX);
      dampedX.view().fill(0);
      scaled.loadRightSide(b, places, both);
      damped.solve(both, both);
      const exactWins = scaled.misfit(b, exactX, both) <= scaled.misfit(b, dampedX, both);
      x.view().set((exactWins ? exactX : dampedX).view());
    },
  };
}
