// The automatic choice: which methods to try on an operator, from the fastest to the sturdiest.
import type { Accelerator } from '../../accelerators/accelerator.js';
import { nesterov } from '../../accelerators/nesterov.js';
import { asIteration } from '../../iterations/custom.js';
import { direct } from '../../iterations/direct.js';
import { ilu } from '../../iterations/ilu.js';
import type { Iteration } from '../../iterations/iteration.js';
import { algebraicMultigrid } from '../../iterations/multigrid/algebraic/index.js';
import { blackBoxMultigrid } from '../../iterations/multigrid/black-box/index.js';
import { geometricMultigrid } from '../../iterations/multigrid/geometric/index.js';
import { richardson } from '../../iterations/richardson.js';
import { DiffusionOperator } from '../../operators/grid/diffusion-operator.js';
import { GridOperator } from '../../operators/grid/grid-operator.js';
import { isUniform } from '../../operators/grid/problem.js';
import type { Operator } from '../../operators/operator.js';
import { SparseMatrix } from '../../operators/sparse/matrix.js';
import { type Survey, withSurvey } from '../../operators/sparse/survey.js';
import type { Context } from '../../runtime/context.js';
import { cgOrGmres, gmresFirst, restartedGmres } from '../default-accelerators.js';
import { isDistributed } from '../distributed.js';
import type { SolverOptions } from '../options.js';
import type { Ending } from '../run/driver.js';
import { DirectCost } from './direct-cost.js';

/** How the method before ended. */
export interface Failed {
  readonly accelerator: string;
  readonly ending: Ending['kind'];
}

/** A method that a solver may try. */
export interface Candidate {
  readonly iteration: Iteration;
  readonly accelerator: Accelerator;
  readonly reason: string;
  /** Whether it carries the user's own settings, so that its refusal is theirs to hear. */
  readonly asked?: boolean;
  /** Whether all later methods need more memory, so that none is tried if this one lacks it. */
  readonly leanest?: boolean;
  /** Whether it is worth trying after this failure, or with none before it. */
  readonly follows?: (failed: Failed | undefined) => boolean;
  /** Whether it beats this many steps of a slow method. If absent, it never replaces one. */
  readonly beats?: (steps: number, accelerator: string) => boolean;
}

export interface Plan {
  readonly candidates: readonly Candidate[];
  /** Writes the entries of x that are known from b alone. CG relies on it: see `Survey.fixedRows`. */
  readonly presolve?: (b: Float64Array, x: Float64Array) => void;
}

/** Costs, in multigrid steps. */
const MULTIGRID_COST = 80;
const ILU_COST = 400;
/** Multigrid is at its best where few couplings have the diagonal's sign. */
const MOST_POSITIVE_SHARE = 0.1;

/** An iteration, and then the same under GMRES in case CG finds the matrix indefinite. */
function withFallback(
  iteration: Iteration,
  reason: string,
  accelerator = cgOrGmres(),
): Candidate[] {
  return [
    { iteration, accelerator, reason },
    {
      iteration,
      accelerator: restartedGmres(),
      reason,
      follows: (failed) => failed?.accelerator !== 'gmres',
    },
  ];
}

function namedCandidates(iteration: Iteration, reason = 'as asked'): Candidate[] {
  if (iteration.name === 'direct') return [{ iteration, accelerator: restartedGmres(), reason }];
  return withFallback(iteration, reason, iteration.name === 'geometric' ? nesterov() : undefined);
}

function factorisations(cost: DirectCost, reason: string): Candidate[] {
  const incomplete = {
    iteration: ilu({ dropTolerance: 1e-3, fill: 10 }),
    accelerator: restartedGmres(),
  };
  return [
    {
      ...incomplete,
      reason: `${reason}, and a full factorisation would be large`,
      follows: (failed) =>
        !(failed?.ending === 'slow' && failed.accelerator === 'cg') && cost.steps > 3 * ILU_COST,
      // Where CG runs, however slowly, it is unlikely to be faster.
      beats: (steps, accelerator) =>
        accelerator !== 'cg' && steps > ILU_COST && cost.steps > 3 * ILU_COST,
    },
    {
      iteration: direct(),
      accelerator: restartedGmres(),
      reason,
      beats: (steps) => cost.beats(steps),
    },
  ];
}

function matrixCandidates(survey: Survey, cost: DirectCost, options: SolverOptions): Candidate[] {
  const { nearNullSpace, coordinates, blockSize } = options;
  const multigrid = algebraicMultigrid({ nearNullSpace, coordinates, blockSize });
  const guided = (nearNullSpace ?? coordinates ?? blockSize) !== undefined;
  if (survey.diagonal === 'zero') return factorisations(cost, 'the diagonal has zeros');
  if (survey.diagonal === 'mixed' && survey.dominance > 1.01) {
    return factorisations(cost, 'the diagonal has both signs');
  }
  const likeDiffusion = survey.symmetric && survey.positiveShare < MOST_POSITIVE_SHARE;
  if (!guided && cost.isCheap(likeDiffusion)) {
    return [
      { iteration: direct(), accelerator: restartedGmres(), reason: 'a factorisation is cheap' },
      // Rounding may hide a singular matrix from a factorisation, and then ruin it.
      { iteration: multigrid, accelerator: restartedGmres(), reason: 'the factorisation failed' },
    ];
  }
  const accelerator = survey.symmetric ? cgOrGmres() : gmresFirst();
  const reason = `a ${survey.symmetric ? 'symmetric' : 'nonsymmetric'} matrix with no zero on its diagonal`;
  return [
    { iteration: multigrid, accelerator, reason, asked: guided },
    {
      iteration: multigrid,
      accelerator: restartedGmres(),
      // If they are few, the last level's factorisation deals with them.
      reason: 'a symmetric matrix with some negative eigenvalues',
      follows: (failed) => failed?.accelerator === 'cg' && failed.ending === 'breakdown',
      asked: guided,
    },
    ...factorisations(cost, 'multigrid did not suit the matrix'),
  ];
}

function gridCandidates(grid: GridOperator, cost: DirectCost): Candidate[] {
  const uniform = grid instanceof DiffusionOperator && isUniform(grid.problem);
  const geometric = {
    iteration: geometricMultigrid(),
    accelerator: nesterov(),
    reason: 'a grid with constant coefficients',
    leanest: true,
  };
  const blackBox = {
    iteration: blackBoxMultigrid(),
    accelerator: cgOrGmres(),
    reason: uniform ? 'geometric multigrid did not suit the grid' : 'a grid with a stored stencil',
    leanest: true,
    beats: (steps: number) => steps > MULTIGRID_COST,
  };
  const algebraic = {
    iteration: algebraicMultigrid(),
    accelerator: cgOrGmres(),
    reason: 'the grid methods did not suit the coefficients',
    beats: (steps: number) => steps > MULTIGRID_COST,
  };
  return [
    ...(uniform ? [geometric] : []),
    blackBox,
    algebraic,
    ...factorisations(cost, 'multigrid did not suit the grid'),
  ];
}

function candidatesFor(
  operator: Operator,
  options: SolverOptions,
  context: Context,
  survey?: Survey,
): Candidate[] {
  if (options.iteration !== undefined)
    return namedCandidates(asIteration(options.iteration)).map((candidate) => ({
      ...candidate,
      asked: true,
    }));
  const cost = new DirectCost(operator, context);
  if (survey) return matrixCandidates(survey, cost, options);
  if (operator instanceof GridOperator) return gridCandidates(operator, cost);
  return withFallback(richardson(), 'the entries of A are not known, so nothing preconditions it');
}

/** Every candidate with the user's accelerator, less those that then repeat the one before. */
function withAccelerator(
  candidates: Candidate[],
  accelerator: Accelerator | undefined,
): Candidate[] {
  if (!accelerator) return candidates;
  return candidates
    .filter((candidate, rung) => candidate.iteration !== candidates[rung - 1]?.iteration)
    .map((candidate) => ({ ...candidate, accelerator }));
}

/** Calls `use` with the plan. A setup inside it takes over the heap copy that the survey made. */
export function withPlan<Value>(
  operator: Operator,
  options: SolverOptions,
  context: Context,
  use: (plan: Plan) => Value,
): Value {
  if (isDistributed(operator)) {
    const { methods, presolve } = operator.distribute(options);
    const named = methods
      .flatMap(({ iteration, reason }) => namedCandidates(iteration, reason))
      .map((each) => ({ ...each, asked: true }));
    return use({ candidates: withAccelerator(named, options.accelerator), presolve });
  }
  const planned = (survey?: Survey): Value => {
    const candidates = withAccelerator(
      candidatesFor(operator, options, context, survey),
      options.accelerator,
    );
    if (!survey?.fixedRows.length) return use({ candidates });
    const { fixedRows, fixedDiagonal } = survey;
    const presolve: Plan['presolve'] = (b, x) => {
      for (let k = 0; k < fixedRows.length; k++)
        x[fixedRows[k]] = b[fixedRows[k]] / fixedDiagonal[k];
    };
    return use({ candidates, presolve });
  };
  return operator instanceof SparseMatrix ? withSurvey(operator, context, planned) : planned();
}
