// A block preconditioner for [K Bᵀ; B -C] (Elman, Silvester and Wathen, 2014), with a cycle of multigrid for K.

import type { Operator } from '../../operators/operator.js';
import { loadRows } from '../../operators/sparse/load.js';
import { asSparse } from '../../operators/sparse/matrix.js';
import type { Steps } from '../../steps.js';
import { checkOptions } from '../../validation.js';
import {
  type Corrector,
  type Iteration,
  type SetupContext,
  StepwiseIteration,
} from '../iteration.js';
import { blockOf, findBlocks, putBlock, subtractProduct, takeBlock } from './blocks.js';
import { setUpSchurInverse } from './schur.js';

/**
 * A block preconditioner for saddle points, such as incompressible flow, or a solid that multipliers
 * hold. It finds the constraints from the diagonal, and runs algebraic multigrid on the other unknowns.
 */
export function saddlePoint(options: Record<string, never> = {}): Iteration {
  checkOptions('saddlePoint', options, []);
  return new SaddlePoint();
}

class SaddlePoint extends StepwiseIteration {
  readonly name = 'saddle-point';

  *setUpInSteps(operator: Operator, context: SetupContext): Steps<Corrector> {
    const { arena } = context;
    const { system, csr: A, release } = loadRows(asSparse(operator, 'saddlePoint'), context);
    // MINRES needs a definite M, so there the blocks are solved apart, which takes twice the steps.
    const isDefinite = context.accelerator === 'cg';
    const blocks = findBlocks(context, A);
    const { primal, dual } = blocks;
    const coupling = blockOf(context, A, primal, dual).csr;
    const schur = yield* setUpSchurInverse(context, {
      symmetric: system.symmetric,
      A,
      blocks,
      coupling,
      isDefinite,
    });
    release();
    const { primalCycle, dualCycle } = schur;
    const [u, p, rest] = [primal, dual, dual].map(({ rows }) => arena.zeros('f64', rows.length));
    return {
      system,
      precision: 'f64',
      hasSingleParts: [primalCycle, dualCycle].some((block) => block?.cycle.precision === 'f32'),
      symmetric: isDefinite,
      parameters: {
        constraints: p.length,
        blocks: isDefinite ? 'diagonal' : 'triangular',
        schur: schur.name,
      },
      hierarchy: primalCycle.cycle.hierarchy,
      apply(r, e) {
        takeBlock(context, dual, r.as('f64'), rest);
        schur.apply(rest, p);
        takeBlock(context, primal, r.as('f64'), u);
        if (!isDefinite) subtractProduct(context, u, coupling, p, u);
        primalCycle.apply(u, u);
        putBlock(context, primal, u, e.as('f64'));
        putBlock(context, dual, p, e.as('f64'));
      },
    };
  }
}
