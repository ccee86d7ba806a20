// Smoothers alone, as the automatic choice runs them.

import type { Operator } from '../operators/operator.js';
import { loadRows, loadSparse, loadTransposed } from '../operators/sparse/load.js';
import { asSparse } from '../operators/sparse/matrix.js';
import { SINGLE_ROWS } from '../operators/sparse/nodes.js';
import { roundedToSingle } from '../operators/sparse/sliced.js';
import type { SparseSystem } from '../operators/sparse/system.js';
import { gainsFromTiles, TiledSystem } from '../operators/sparse/tiled.js';
import type { Precision } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import { BLOCK_ENTRIES, rowGrain } from '../sparse/csr.js';
import { incompleteSweeper } from './incomplete-sweeper.js';
import { type Corrector, Iteration, type SetupContext } from './iteration.js';

/** Jacobi on the rows as they were uploaded, for a matrix that needs too few steps to repay any setup. */
export class LightJacobi extends Iteration {
  readonly name = 'jacobi';

  setUp(operator: Operator, context: SetupContext): Corrector {
    const { arena, team } = context;
    const { system } = loadRows(asSparse(operator, this.name), context);
    const { invertRowDiagonal, scaleRows } = kernels('rows');
    const { csr: A } = system;
    const weights = arena.uninitialized('f64', A.rows);
    team.run(invertRowDiagonal, A.rows, rowGrain(A), { A, weights });
    return {
      system: gainsFromTiles(A) ? new TiledSystem(context, system) : system,
      precision: 'f64',
      symmetric: true,
      parameters: { damping: 1 },
      transposed: (matrix, own) => this.setUp(matrix, own),
      apply: (r, e) =>
        team.run(scaleRows, A.rows, BLOCK_ENTRIES, { weights, x: r.as('f64'), out: e.as('f64') }),
    };
  }
}

/** ILU(0) as multigrid smooths with it, in f32 where that is safe. It needs a diagonal with no zero. */
export class LightIlu extends Iteration {
  readonly name = 'ilu';

  setUp(operator: Operator, context: SetupContext): Corrector {
    const options = {
      ordering: 'wavefront',
      precision: context.precision,
      nodes: SINGLE_ROWS,
    } as const;
    const { system, survey, release } = loadSparse(asSparse(operator, this.name), context, options);
    release();
    return this.over(system, survey.needsDouble ? 'f64' : context.precision, context);
  }

  private over(system: SparseSystem, precision: Precision, context: SetupContext): Corrector {
    const matrix = precision === 'f32' ? roundedToSingle(system.matrix, context) : system.matrix;
    const { sweep, parameters } = incompleteSweeper(matrix, context, 'alone');
    return {
      system,
      precision,
      symmetric: true,
      parameters,
      apply: (r, e) => sweep(r, e, true, false),
      transposed: (other, own) => this.over(loadTransposed(system, other, own), precision, own),
    };
  }
}
