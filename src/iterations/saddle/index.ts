// A block preconditioner for [K Bᵀ; B -C] (Elman, Silvester and Wathen, 2014), with a cycle of multigrid for K.
//
// With Ŝ = -C - B D⁻¹ Bᵀ, the Schur complement is near Ŝ's diagonal where K is like a Laplacian, as
// in Stokes flow, and near Ŝ / λ where D⁻¹K has no eigenvalue below λ, as in Darcy flow or a short
// time step. The sum of the two inverses serves both (Cahouet and Chabard, 1988).

import type { Operator } from '../../operators/operator.js';
import { loadRows } from '../../operators/sparse/load.js';
import { asSparse } from '../../operators/sparse/matrix.js';
import { sampleRowSums } from '../../operators/sparse/row-sums.js';
import type { HeapArray, Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { LocalSpace } from '../../runtime/vector-space.js';
import { BLOCK_ENTRIES, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import type { Steps } from '../../steps.js';
import { checkOptions } from '../../validation.js';
import {
  type Corrector,
  type Iteration,
  type SetupContext,
  StepwiseIteration,
} from '../iteration.js';
import { setUpBlock } from '../multigrid/algebraic/setup.js';
import { blockOf, findBlocks, schurComplement } from './blocks.js';

/** A λ below this adds nothing on any mesh that fits. */
const LEAST_MASS = 1e-5;
/** D⁻¹ takes no account of neighbours, so Ŝ's diagonal is about this share of the true one. */
const DIAGONAL_SHARE = 0.5;

/**
 * A block preconditioner for saddle points, such as Stokes or Darcy flow. It finds the constraints
 * from the diagonal, and runs algebraic multigrid on the other unknowns.
 */
export function saddlePoint(options: Record<string, never> = {}): Iteration {
  checkOptions('saddlePoint', options, []);
  return new SaddlePoint();
}

/**
 * Writes `share` over Ŝ's diagonal. A multiplier that constrains only other multipliers, as one for
 * the mean pressure does, has none, and gets that of its own Schur complement.
 */
function invertDiagonal({ arena, team }: Context, S: HeapCsr, share: number, positive: boolean) {
  const weights = arena.uninitialized('f64', S.rows);
  team.run(kernels('rows').invertRowDiagonal, S.rows, rowGrain(S), { A: S, weights });
  const [indptr, indices, data, inverses] = [
    S.indptr.view(),
    S.indices.view(),
    S.data.view(),
    weights.view(),
  ];
  let isComplete = true;
  const completed = inverses.map((inverse, row) => {
    if (inverse !== 0) return inverse;
    isComplete &&= indptr[row] === indptr[row + 1];
    let sum = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) sum -= data[k] ** 2 * inverses[indices[k]];
    return sum === 0 ? 0 : 1 / sum;
  });
  inverses.set(completed.map((inverse) => share * (positive ? Math.abs(inverse) : inverse)));
  return { weights, isComplete };
}

class SaddlePoint extends StepwiseIteration {
  readonly name = 'saddle-point';

  *setUpInSteps(operator: Operator, context: SetupContext): Steps<Corrector> {
    const { arena, team } = context;
    const { system, csr: A, release } = loadRows(asSparse(operator, 'saddlePoint'), context);
    // MINRES needs a definite M, so there the blocks are solved apart, which takes twice the steps.
    const symmetric = context.accelerator === 'cg';
    const blocks = findBlocks(context, A);
    const { primal, dual } = blocks;
    const K = blockOf(context, A, primal, primal);
    const mass = Math.min(1, 2 * sampleRowSums(K.csr).imbalance);
    const coupling = symmetric ? undefined : blockOf(context, A, primal, dual).csr;
    const S = schurComplement(context, A, blocks);
    release();
    yield;
    const { weights, isComplete } = invertDiagonal(
      context,
      S.csr,
      DIAGONAL_SHARE * (1 - 0.9 * mass),
      symmetric,
    );
    const dualCycle = mass > LEAST_MASS && isComplete ? yield* setUpBlock(S, context) : undefined;
    S.arena.dispose();
    const primalCycle = yield* setUpBlock(K, context);
    const [u, p, rest] = [primal, dual, dual].map(({ rows }) => arena.zeros('f64', rows.length));
    const { moveIn, moveOut } = kernels('saddle', 'f64');
    const take = (source: Vector, from: HeapArray<'i32'>, target: HeapArray<'f64'>) =>
      team.run(moveIn, from.length, BLOCK_ENTRIES, { from, source: source.as('f64'), target });
    const put = (source: HeapArray<'f64'>, to: HeapArray<'i32'>, target: Vector) =>
      team.run(moveOut, to.length, BLOCK_ENTRIES, {
        factor: 1,
        source,
        to,
        target: target.as('f64'),
      });
    const dualSpace = new LocalSpace(context, p.length);
    const dualSign = symmetric ? Math.sign(dualCycle?.cycle.system.scale ?? 1) : 1;

    return {
      system,
      precision: 'f64',
      hasSingleParts: primalCycle.cycle.precision === 'f32' || dualCycle?.cycle.precision === 'f32',
      symmetric,
      parameters: { constraints: p.length, blocks: symmetric ? 'diagonal' : 'triangular' },
      hierarchy: primalCycle.cycle.hierarchy,
      apply(r, e) {
        take(r, dual.rows, rest);
        team.run(kernels('rows').scaleRows, p.length, BLOCK_ENTRIES, { weights, x: rest, out: p });
        if (dualCycle) {
          dualCycle.apply(rest, rest, dualSign * mass);
          dualSpace.add(1, rest, p);
        }
        take(r, primal.rows, u);
        if (coupling) {
          team.run(kernels('rows').residualRows, u.length, rowGrain(coupling), {
            A: coupling,
            b: u,
            x: p,
            r: u,
          });
        }
        primalCycle.apply(u, u);
        put(u, primal.rows, e);
        put(p, dual.rows, e);
      },
    };
  }
}
