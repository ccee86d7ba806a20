import { InputError } from '../../../errors.js';
import type { Operator } from '../../../operators/operator.js';
import { asSparse, type SparseMatrix } from '../../../operators/sparse/matrix.js';
import type { MatrixLike } from '../../../sparse/foreign.js';
import type { Steps } from '../../../steps.js';
import { setting, terms } from '../../../terms.js';
import { checkChoice, checkOptions, type NumberArray, show } from '../../../validation.js';
import {
  type Corrector,
  type Iteration,
  type SetupContext,
  StepwiseIteration,
} from '../../iteration.js';
import { CYCLE_OPTIONS, type CycleOptions, checkCycleOptions } from '../options.js';
import { AlgebraicCorrector } from './corrector.js';
import { describeUnknowns, type Hints, readHints } from './hints.js';
import type { AlgebraicSettings } from './rules.js';

/** The options of `algebraicMultigrid`. */
export interface AlgebraicMultigridOptions extends CycleOptions {
  /** Smoothed aggregation, or classical coarsening. By default it is chosen from the matrix. */
  coarsening?: 'aggregation' | 'classical';
  /** Vectors that A nearly annihilates, such as rigid-body modes. Each has a value for every unknown. */
  nearNullSpace?: readonly NumberArray[];
  /** For elasticity, or with `gradient`: the nodes' positions in 2D or 3D, as an array of points or interleaved. */
  coordinates?: NumberArray | readonly NumberArray[];
  /** For edge elements: a row for each edge and a column for each node, with -1 and 1 at the edge's ends. */
  gradient?: SparseMatrix | MatrixLike;
  /** The unknowns of a node, which must be consecutive. By default it is found from the pattern. */
  blockSize?: number;
  /** A coupling is strong if it exceeds this share of its row's strongest. From 0 to below 1. */
  strength?: number;
}

const PLACE = 'algebraicMultigrid';
const HINTS = ['nearNullSpace', 'coordinates', 'blockSize', 'gradient'] as const;

/** @internal */
export class AlgebraicMultigrid extends StepwiseIteration {
  readonly name = 'algebraic';

  constructor(
    readonly settings: AlgebraicSettings,
    readonly hints: Hints,
  ) {
    super();
  }

  setUpInSteps(operator: Operator, context: SetupContext): Steps<Corrector> {
    const { settings, hints } = this;
    const matrix = asSparse(operator, PLACE);
    const unknowns =
      settings.coarsening === 'classical' ? { blockSize: 1 } : describeUnknowns(matrix, hints);
    return new AlgebraicCorrector(matrix, context, settings, unknowns).setUp();
  }
}

/**
 * Algebraic multigrid, for any sparse matrix that behaves like diffusion or elasticity. It builds
 * its coarse levels from the entries alone.
 */
export function algebraicMultigrid(options: AlgebraicMultigridOptions = {}): Iteration {
  checkOptions(PLACE, options, ['coarsening', ...HINTS, 'strength', ...CYCLE_OPTIONS]);
  checkCycleOptions(PLACE, options);
  const { coarsening, strength, smoother, sweeps, cycle } = options;
  if (coarsening !== undefined) {
    checkChoice(setting(PLACE, 'coarsening'), coarsening, ['aggregation', 'classical']);
  }
  if (strength !== undefined && !(typeof strength === 'number' && strength >= 0 && strength < 1)) {
    throw new InputError(
      `${setting(PLACE, 'strength')} must be from 0 to below 1, got ${show(strength)}`,
    );
  }
  const hint = HINTS.find((name) => options[name] !== undefined);
  if (coarsening === 'classical' && hint) {
    throw new InputError(
      `${terms.method(PLACE)}: classical coarsening takes no ${terms.option(hint)}; use ${terms.option('coarsening', "'aggregation'")}`,
    );
  }
  const hints = readHints(options);
  return new AlgebraicMultigrid({ coarsening, strength, smoother, sweeps, cycle }, hints);
}

/** @internal The same with no options, for one solve of a second-order problem. */
export function briefMultigrid(): Iteration {
  return new AlgebraicMultigrid({ isBrief: true }, {});
}
